import { runInNewContext } from 'node:vm';
import { basicClient, call, field, useSandbox } from './support';

const { sandbox, receiver } = useSandbox();
const REFUSAL = { status: 401, body: '{"code":401,"message":"The signature is wrong."}' };

async function post(path: string, fields: object) {
	const body = JSON.stringify(fields);
	return (await call(`${sandbox.pageUrl}/api/${path}`, { method: 'POST', body })).json;
}

function answerUrlChecks() {
	receiver.respond = ({ url, body }) => ({
		status: 200,
		body: url.split('echostr=')[1] ?? field(body, 'echostr'),
	});
}

test.each(['smsOnlineGh', 'jiguang', 'engageLabSms', 'engageLabOtp', 'engageLabPush'])(
	'%s takes a callback URL, and says who answered its event',
	async (provider) => {
		answerUrlChecks();
		expect(await post('callback', { provider, url: ` ${receiver.url} ` })).toMatchObject({
			ok: true,
			text: expect.stringMatching(provider === 'smsOnlineGh' ? /no URL check/ : /check passed/),
		});
		const [kind] = sandbox.simulators[provider].eventKinds;
		expect(await post('fire', { provider, kind, messageId: 'message-7' })).toEqual({
			ok: true,
			status: 200,
			text: `HTTP 200 from ${receiver.url}.`,
		});
		expect(receiver.received.at(-1)!.body).toContain('message-7');
	},
);

test.each([
	[{ status: 200, body: 'OK' }, /did not repeat the provider's challenge/],
	[{ status: 404, body: '{"message":"Not registered.","hint":"Publish it."}' }, /404.*Publish it/],
])('a failed URL check keeps the old URL, and says why', async (answer, reason) => {
	sandbox.simulators.jiguang.callbackUrl = `${receiver.url}/old`;
	receiver.respond = () => answer;
	expect(await post('callback', { provider: 'jiguang', url: receiver.url })).toEqual({
		ok: false,
		text: expect.stringMatching(reason),
	});
	expect(sandbox.simulators.jiguang.callbackUrl).toBe(`${receiver.url}/old`);
});

test('what is no URL is not saved, even where the vendor makes no check', async () => {
	expect(await post('callback', { provider: 'smsOnlineGh', url: 'my trigger' })).toMatchObject({
		ok: false,
	});
	expect(sandbox.simulators.smsOnlineGh.callbackUrl).toBeNull();
});

test("a refused event shows the receiver's reason", async () => {
	sandbox.simulators.engageLabSms.callbackUrl = receiver.url;
	receiver.respond = () => REFUSAL;
	expect(await post('fire', { provider: 'engageLabSms', kind: 'sent' })).toMatchObject({
		ok: false,
		text: `HTTP 401 from ${receiver.url}: The signature is wrong.`,
	});
});

test("removing Jiguang's URL switches it to polling", async () => {
	sandbox.simulators.jiguang.callbackUrl = receiver.url;
	await post('callback', { provider: 'jiguang', url: '' });
	expect(await post('fire', { provider: 'jiguang', kind: 'reply' })).toMatchObject({
		text: expect.stringContaining('waits for polling'),
	});
	expect(sandbox.simulators.jiguang.store.replies.records).toHaveLength(1);
});

describe('a reply that is typed on a phone', () => {
	const reply = { provider: 'engageLabSms', from: '+1 202 555-0143', text: '<b>STOP</b>' };
	const repliesAt = async (provider: string) =>
		(await call(`${sandbox.pageUrl}/api/state`)).json![provider].replies;

	test('reaches the callback URL, and stays in the conversation', async () => {
		sandbox.simulators.engageLabSms.callbackUrl = `${receiver.url}?token=secret`;
		expect(await post('reply', reply)).toEqual({ ok: true, text: `It went to ${receiver.url}.` });
		expect(field(receiver.received[0].body, 'from')).toBe('+12025550143');
		expect(await repliesAt('engageLabSms')).toEqual([
			{ from: '+12025550143', text: reply.text, typedAt: expect.any(Number), state: 'taken' },
		]);
	});

	test.each([
		['engageLabSms', true, 'refused', /401.*signature is wrong/],
		['engageLabSms', false, 'lost', /callback URL first/],
		['twilio', false, 'kept', /waits for polling/],
	])(
		'through %s, with a URL that refuses it (%s), is %s',
		async (provider, hasUrl, state, words) => {
			sandbox.simulators[provider].callbackUrl = hasUrl ? receiver.url : null;
			receiver.respond = () => REFUSAL;
			expect(await post('reply', { ...reply, provider })).toMatchObject({
				ok: state === 'kept',
				text: expect.stringMatching(words),
			});
			expect(await repliesAt(provider)).toMatchObject([{ state }]);
		},
	);

	test('waits for polling only until it has been polled', async () => {
		const { url, credentials } = sandbox.simulators.jiguang;
		await post('reply', { ...reply, provider: 'jiguang', from: '+8613800138000' });
		expect(await repliesAt('jiguang')).toMatchObject([{ state: 'kept' }]);
		await basicClient(url, credentials.appKey, credentials.masterSecret)('GET', 'reply');
		expect(await repliesAt('jiguang')).toMatchObject([{ state: 'taken' }]);
	});

	test.each([{ provider: 'smsOnlineGh' }, { from: '0245550101' }, { text: ' ' }])(
		'is not sent with %j',
		async (change) => {
			const fields = { ...reply, ...change };
			sandbox.simulators[fields.provider].callbackUrl = receiver.url;
			expect(await post('reply', fields)).toMatchObject({ ok: false });
			expect([receiver.received, await repliesAt(fields.provider)]).toEqual([[], []]);
		},
	);
});

test('every provider has a name, and each of its events plain words of its own', async () => {
	const script = (await call(`${sandbox.pageUrl}/names.mjs`)).text.replaceAll('export ', '');
	const { VENDORS, eventName } = runInNewContext(`${script}; ({ VENDORS, eventName })`);
	expect(Object.keys(VENDORS)).toEqual(Object.keys(sandbox.simulators));
	for (const { eventKinds, replyKind } of Object.values(sandbox.simulators)) {
		const names = eventKinds.filter((kind) => kind !== replyKind).map<string>(eventName);
		expect(names.filter((name) => !/^[A-Z][^_\d]+$/.test(name))).toEqual([]);
		expect(new Set(names).size).toBe(names.length);
	}
});
