import { call, field, useSandbox } from './support';
import type { Answer } from './support';

const { sandbox, receiver } = useSandbox();
const SEND = 'message/sms/send';
const ID = '00000000-0000-4000-8000-000000000001';
const PLAIN = { text: 'Open at 9', type: 0, sender: 'ACME', destinations: ['233200000001'] };
const XML = { 'content-type': 'application/xml' };

function post(path: string, body?: unknown, headers: Record<string, string> = {}): Promise<Answer> {
	const { baseUrl, apiKey } = sandbox.simulators.smsOnlineGh.credentials;
	return call(`${baseUrl}/v5/${path}`, {
		method: 'POST',
		headers: {
			authorization: `key ${apiKey}`,
			accept: 'application/json',
			'content-type': 'application/json',
			...headers,
		},
		body: typeof body === 'string' ? body : JSON.stringify(body),
	});
}

function xml(text: string, rest: string): string {
	return `<?xml version="1.0"?><request><text>${text}</text><type>0</type><sender>ACME</sender>${rest}</request>`;
}

function texts(): string[] {
	return sandbox.simulators.smsOnlineGh.messages.map(({ text }) => text);
}

function statuses({ text }: Answer): number[] {
	return Array.from(text.matchAll(/"id":(21\d\d),/g), (match) => Number(match[1])).sort();
}

test('a wrong path gives an empty 200', async () => {
	expect(await post('sms/send', PLAIN)).toMatchObject({ status: 200, text: '' });
});

test.each<[number, unknown, Record<string, string>]>([
	[1101, PLAIN, { accept: '*/*' }],
	[1102, PLAIN, { 'content-type': 'text/plain' }],
	[1203, PLAIN, { authorization: 'key wrong' }],
	[1305, { ...PLAIN, text: '' }, {}],
	[1307, { ...PLAIN, sender: undefined }, {}],
	[1312, { ...PLAIN, schedule: { dateTime: '2099-02-30 08:00' } }, {}],
	[1314, { ...PLAIN, schedule: { dateTime: '2001-01-01 08:00' } }, {}],
	[1402, xml('A & B', ''), XML],
	[1402, xml('A&nbsp;B', ''), XML],
	[1402, xml('A\u0007B', ''), XML],
	[1402, xml('<b>', ''), XML],
])('handshake %i comes with HTTP 200 (case %#)', async (id, body, headers) => {
	expect(await post(SEND, body, headers)).toMatchObject({
		status: 200,
		json: { handshake: { id }, data: null },
	});
	expect(texts()).toEqual([]);
});

test('an unapproved sender passes the handshake and fails each destination', async () => {
	const answer = await post(SEND, { ...PLAIN, sender: 'Other' });
	expect(answer.json).toMatchObject({ handshake: { id: 0 } });
	expect(statuses(answer)).toEqual([2128]);
});

test('destinations come back in another order, in international form', async () => {
	const { json } = await post(SEND, { ...PLAIN, destinations: ['0200000001', '+233200000002'] });
	expect(json).toMatchObject({
		data: { destinations: [{ to: '233200000002' }, { to: '233200000001' }] },
	});
});

test('repeats, bad numbers and the end of the credit fail one by one', async () => {
	sandbox.simulators.smsOnlineGh.balance = 1;
	const destinations = ['233200000001', '0200000001', '233200009998', '233200000002'];
	expect(statuses(await post(SEND, { ...PLAIN, destinations }))).toEqual([2105, 2119, 2120, 2121]);
	expect(texts()).toHaveLength(1);
});

test('values bind by position, and one that looks like a variable is mangled', async () => {
	const valueLists = [['{$bb}', 'x'], ['{$bb}', 'x'], ['a', ''], ['a'], []];
	const destinations = valueLists.map((values) => ({ number: '233200000001', values }));
	expect(statuses(await post(SEND, { ...PLAIN, text: '{$aa}-{$bb}', destinations }))).toEqual([
		2105, 2115, 2116, 2117, 2118,
	]);
	expect(texts()).toEqual(['x-{$bb}']);
});

test('literal text stays as written, but only a Unicode type keeps every character', async () => {
	await post(SEND, { ...PLAIN, text: '{$aa} €₵`', personalise: false });
	await post(SEND, { ...PLAIN, text: '₵', type: 3 });
	expect(sandbox.simulators.smsOnlineGh.messages).toMatchObject([
		{ text: '{$aa} €??' },
		{ text: '₵', encoding: 'unicode', flash: true },
	]);
});

test('XML values are trimmed, form values are split, and Accept alone picks the reply', async () => {
	const to = `<to><number>233200000001</number><id>${ID}</id><values><value> A &amp; &#66; </value></values></to>`;
	expect(
		field(
			(await post(SEND, xml('Hi {$aa}', `<destinations>${to}</destinations>`), XML)).text,
			'batch',
		),
	).toHaveLength(32);
	const form = new URLSearchParams({
		text: '{$aa}/{$bb}',
		type: '0',
		sender: 'ACME',
		to: `${ID}@233200000001,233200000002`,
		values: 'a__@b__#c__@d',
	});
	const { text } = await post(SEND, form.toString(), {
		'content-type': 'application/x-www-form-urlencoded',
		accept: 'application/xml',
	});
	expect(text).toContain(`<item><id>${ID}</id><to>233200000001</to>`);
	expect(texts()).toEqual(['Hi A & B', 'a/b', 'c/d']);
});

test.each([true, false])(
	'honoursJsonIds %s decides whether a JSON id is adopted',
	async (honours) => {
		sandbox.simulators.smsOnlineGh.honoursJsonIds = honours;
		const { text } = await post(SEND, {
			...PLAIN,
			destinations: [{ number: '233200000001', id: ID }],
		});
		expect(text.includes(ID)).toBe(honours);
	},
);

test('a scheduled batch can be loaded and updated, and then goes out with a push', async () => {
	const vendor = sandbox.simulators.smsOnlineGh;
	const sent = await post(SEND, {
		...PLAIN,
		destinations: [{ number: '233200000001', id: ID }],
		schedule: { dateTime: '2099-01-01 10:00', offset: '+02:00' },
		callback: { url: receiver.url, accept: 'application/json' },
	});
	const batch = field(sent.text, 'batch');
	const list = await post('message/scheduled/load', { category: 1 }, { accept: 'application/xml' });
	expect(list.text).toContain(`<data><message><batch>${batch}</batch>`);
	expect(list.text).toContain(`<url>${receiver.url}</url>`);

	const edits = `<destinations><add><to>233200009999</to></add><delete><to><id>${ID}</id></to></delete></destinations>`;
	const callback = `<callback><url>${receiver.url}</url><accept>application/json</accept></callback>`;
	expect(
		statuses(
			await post(`message/scheduled/update/${batch}`, xml('Open at 10', edits + callback), XML),
		),
	).toEqual([2103, 2104]);
	expect(statuses(await post(`message/scheduled/destinations/load/${batch}`))).toEqual([2104]);

	const sendAt = Date.UTC(2099, 0, 1, 8);
	vendor.advanceClock(sendAt - Date.now() + 1);
	await vendor.callbacksSettled();
	expect(vendor.messages).toMatchObject([
		{ state: 'cancelled' },
		{ state: 'undelivered', text: 'Open at 10', sendAt },
	]);
	expect(receiver.received.map(({ body }) => body)).toEqual([
		expect.stringContaining('DS_UNDELIVERED'),
	]);
	expect(statuses(await post(`report/message/delivery/${batch}`))).toEqual([2103, 2112]);
	const chosen = `<request><destinations><id>${ID}</id></destinations></request>`;
	expect(
		statuses(await post(`report/message/delivery/destinations/${batch}`, chosen, XML)),
	).toEqual([2103]);
	expect((await post(`message/scheduled/cancel/${batch}`)).json).toMatchObject({
		handshake: { id: 1801 },
	});
});

test('auth lists sender names only when asked for settings', async () => {
	const authorization = `key ${sandbox.simulators.smsOnlineGh.credentials.apiKey}   ls`;
	expect(
		(await post('auth', undefined, { authorization, accept: 'application/xml' })).text,
	).toContain('<sms><sender><name>ACME</name>');
	expect((await post('auth')).text).not.toContain('ACME');
});

test('a fired push carries the token in its URL', async () => {
	const vendor = sandbox.simulators.smsOnlineGh;
	vendor.callbackUrl = receiver.url;
	expect(await vendor.fire('DS_EXPIRED')).toBe(200);
	expect(receiver.received).toMatchObject([
		{ url: `/hook?token=${vendor.credentials.callbackSecret}` },
	]);
});
