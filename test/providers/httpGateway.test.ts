import '../support/noWaiting';
import { text as textOfStream } from 'node:stream/consumers';
import { XMLParser } from 'fast-xml-parser';
import { editorMethods } from '../../nodes/SmsDispatch/editorMethods';
import { waitFor } from '../../tools/launcher/processes';
import { locator } from '../../tools/launcher/workflows';
import { TABLES } from '../../tools/simulators';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { gateway } from '../support/gateway';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const ID = 'httpGateway';
const { secret: SECRET, callbackSecret: TOKEN } = TABLES[ID].keys;
const QUEUED = '{"result":"queued","id":"m1"}';
const vendor = () => sandbox.simulators[ID];

/** Sends through a server that notes each request, and always gives the same answer. */
async function send(
	description: object,
	{ texts = ['Hi'], sender = '', options = {}, status = 200, answer = QUEUED } = {},
) {
	const requests: Array<{ url: URL; headers; body: string }> = [];
	const { baseUrl } = await gateway(vendor(), async (response, request) => {
		const url = new URL(`http://gateway${request.url}`);
		requests.push({ url, headers: request.headers, body: await textOfStream(request) });
		response.writeHead(status).end(answer);
	});
	const result = await runNode(
		sendThrough(
			ID,
			{ concurrency: 1, replaceLookalikes: false, splitOutputs: true, ...options },
			{ text: '{$name}', sender: locator(sender) },
		),
		{
			rows: rowsFor(ID, texts.length).map((row, at) => ({ ...row, name: texts[at] })),
			credentials: { baseUrl, ...description },
		},
	);
	return { ...result, requests };
}

describe('the request', () => {
	const TEXTS = [
		`a & b=c "d" 'e' <f> 100% %41 +1 \\n #?/`,
		'two\nlines\tand 😀 你好',
		'{$secret} {$to} {$callbackUrl} {$unicode:a/b} $& $1',
		'&amp; ]]> ]] > <![CDATA[ ]',
	];
	const xml = new XMLParser({ ignoreAttributes: false, htmlEntities: true, trimValues: false });
	const inQuery = ({ url }) => url.searchParams.get('text');
	const inForm = ({ body }) => new URLSearchParams(body).get('text');
	const inXml = ({ body }) => xml.parse(body).sms;

	test.each([
		['GET', { method: 'GET', body: 'to={$to}\ntext={$text}' }, inQuery],
		['a pasted address', { method: 'GET', body: '', path: 's?to={$to}&text={$text}' }, inQuery],
		['a query', { format: 'query', path: '/s?to={$to}', body: 'text={$text}' }, inQuery],
		[
			'a path',
			{ method: 'GET', body: '', path: '{$text}/{$to}' },
			({ url }) => decodeURIComponent(url.pathname.split('/')[1]),
		],
		['a form', { format: 'form', body: 'to = {$to}\ntext = {$text}' }, inForm],
		['a form on mixed lines', { format: 'form', body: 'a=1\nto={$to}&text={$text}' }, inForm],
		['a form on one line', { format: 'form', body: 'to={$to}&text={$text}' }, inForm],
		['JSON', {}, ({ body }) => JSON.parse(body).text],
		['JSON without quotes', { body: '[{$to}, {$text}]' }, ({ body }) => JSON.parse(body)[1]],
		['XML', { format: 'xml', path: '/{$to}', body: '<sms>{$text}</sms>' }, inXml],
		['CDATA', { format: 'xml', path: '/{$to}', body: '<sms><![CDATA[{$text}]]></sms>' }, inXml],
		[
			'an attribute',
			{ format: 'xml', body: `<sms to="{$to}" text='{$text}'/>` },
			(request) => inXml(request)['@_text'],
		],
	])('carries every text unchanged in %s', async (_, description, textIn) => {
		const { requests } = await send(description, { texts: TEXTS });
		expect(requests.map(textIn)).toEqual(TEXTS);
	});

	test('has each value, and no field for a sender or callback URL that there is not', async () => {
		const body = `{"a": "{$to}", "b": {$toDigits}, "c": "{$toLocal}", "d": {$unicode}, "e": {$unicode:8/0},
			"f": 12345678901234567890, "from": "{$sender}", "url": "{$callbackUrl}&a=1", "t": "{$text}"}`;
		const headers = 'X-From: {$sender}\ncontent-type: application/vnd.sms+json';
		const { requests } = await send({ body, headers, country: 'us', login: 'bearer' });
		expect(requests[0].body).toBe(
			'{"a":"+14152010001","b":14152010001,"c":"4152010001","d":false,"e":0,"f":12345678901234567890,"t":"Hi"}',
		);
		expect(requests[0].headers).not.toHaveProperty('x-from');
		expect(requests[0].headers).toMatchObject({
			authorization: `Bearer ${SECRET}`,
			'content-type': 'application/vnd.sms+json',
		});
	});

	test.each([
		[{ headers: 'X-From: {$sender}' }, { sender: 'A\r\nX-Admin: 1' }, 'invalid_value'],
		[{ headers: 'X-Text: {$text}' }, { texts: ['a\nX-Admin: 1'] }, 'invalid_value'],
		[{ path: '/a/{$sender}/b' }, { sender: '..' }, 'invalid_value'],
		[{ path: '/{$toLocal}', country: 'GH' }, {}, 'country_not_allowed'],
		[{ body: '["{$to}", "{$text}"]' }, { sender: 'ACME' }, 'invalid_setting'],
	])('with %j is not sent for %j', async (description, setup, reason) => {
		const { sms, requests } = await send(description, setup);
		expect([verdicts(sms), requests]).toEqual([[`failed ${reason}`], []]);
	});

	test('stays on its host, whatever starts the path', async () => {
		const { requests } = await send({ path: '{$sender}' }, { sender: '@localhost:1/' });
		expect(requests.map(({ url }) => url.pathname)).toEqual(['/%40localhost%3A1%2F']);
	});

	test('is shown by a dry run without any secret, even a short one', async () => {
		const login = { login: 'basic', username: 'me', secret: 'p9z', secondSecret: 'q8y' };
		const options = { dryRun: true, callbackUrl: 'https://n8n.example/hook' };
		const { sms, requests } = await send({ ...login, path: '/s?k={$secondSecret}' }, { options });
		expect(requests).toEqual([]);
		expect(sms[0].detail).toContain('/s?k=****\nAuthorization: Basic ****\nX-Api-Key: ****\n');
		expect(sms[0].detail).toContain('"text":"Hi","notify":"https://n8n.example/hook?token=****');
		expect(JSON.stringify(sms)).not.toMatch(new RegExp(`p9z|q8y|${TOKEN}`));
	});

	test("gives the published trigger's address by itself", async () => {
		const trigger = await serveTrigger(ID);
		await trigger.publish();
		await trigger.tick();
		await runNode(sendThrough(ID), { rows: rowsFor(ID, 1) });
		await waitFor('the report', () => trigger.events().length > 0);
		expect(trigger.events()).toMatchObject([{ status: 'delivered', to: phone(ID, 1) }]);
	});
});

describe('the answer', () => {
	const parts = { acceptedWhen: 'parts.code is 0', refusedWhen: 'parts.code is 3' };
	const plain = { acceptedWhen: 'answer starts with OK', refusedWhen: 'answer contains ERR' };

	test.each([
		[200, '{"result":"refused","cause":"No route"}', {}, 'failed provider_error', 'No route'],
		[200, '{"result":"refused"}', { acceptedWhen: 'HTTP is 200' }, 'failed provider_error', '200'],
		[
			200,
			'{"error":13}',
			{ acceptedWhen: 'HTTP is 200' },
			'unknown provider_error',
			'no message ID',
		],
		[200, '{"result":"held"}', {}, 'unknown provider_error', '{"result":"held"}'],
		[404, '<html>No</html>', {}, 'unknown provider_error', 'HTTP 404: <html>No'],
		[500, '{"result":"refused"}', {}, 'unknown provider_error', 'HTTP 500'],
		[400, QUEUED, {}, 'unknown provider_error', 'fits no rule'],
		[200, '', { refusedWhen: 'result is not queued' }, 'unknown provider_error', '(empty)'],
		[200, '{"parts":[{"code":0},{"code":3}]}', parts, 'unknown provider_error', 'fits no rule'],
		[200, '{"parts":[{"code":3},{"code":3}]}', parts, 'failed provider_error', 'refused'],
		[200, '{"id":"m', { refusedWhen: 'id is empty' }, 'unknown provider_error', 'no rule'],
		[200, '<html>Hi</html>', { acceptedWhen: 'e is empty' }, 'unknown provider_error', 'no rule'],
		[200, 'OK: error report sent', plain, 'unknown provider_error', 'fits both'],
		[200, '{"result":1}', { optedOutWhen: 'result = 1' }, 'skipped opted_out', 'opted out'],
		[200, `Bad key ${SECRET}`, {}, 'unknown provider_error', 'Bad key ****'],
	])('%i %s under %j is %s', async (status, answer, rules, verdict, shown) => {
		const { sms, requests } = await send(rules, { status, answer });
		expect([verdicts(sms), requests.length]).toEqual([[verdict], 1]);
		expect(sms[0].detail).toContain(shown);
	});

	test.each([
		['{"ok":true,"ids":[12345678901234567890]}', 'ok is true', 'ids[0]', '12345678901234567890'],
		['[{"id":7,"error":null}]', 'HTTP is 200 and error is empty and id is filled', 'id', '7'],
		['<r><s>Sent</s><id>007</id></r>', 'r.s == "sent"', 'id', '007'],
		['code=0&id=a1\n', 'code is 0', 'id', 'a1'],
		['OK ID: a-1\n', 'result is 0\nanswer starts with OK', 'after ID:', 'a-1'],
	])('%s is accepted by its rule, with its ID', async (answer, acceptedWhen, answerIdField, id) => {
		const { sms } = await send({ acceptedWhen, answerIdField }, { answer });
		expect(sms).toMatchObject([{ status: 'accepted', messageId: id }]);
	});
});

describe('a mistake in the description', () => {
	const pressTest = (description: object) =>
		editorMethods!.credentialTest!.testConnection.call({ helpers: {} } as never, {
			...{ id: '1', name: 'test', type: 'smsDispatchHttpGatewayApi' },
			data: { ...vendor().credentials, ...description },
		});

	test.each([
		[{ body: '{"to": "{$to}" "text": "{$text}"}' }, /'Request' .* not valid JSON.* Check its/],
		[{ format: 'xml', body: '<a>{$to}{$text}</b>' }, /'Request' .* not valid XML.* Correct/],
		[{ format: 'form', body: 'to={$to}\n{$text}' }, /no name and = in line 2\. Write/],
		[{ body: '["{$phone}", "{$text}"]' }, /unknown placeholder "\{\$phone\}"\. Use one of/],
		[{ body: '["{$to}", "{{text}}"]' }, /unknown placeholder "\{\{text\}\}"/],
		[{ body: '["{$to}", "Hello"]' }, /has no \{\$text\}\. Write/],
		[{ body: '["{$text}"]' }, /has no number\. Write/],
		[{ body: 'curl -d to={$to} -d text={$text}' }, /whole curl command\. Keep/],
		[{ format: 'form' }, /the request is JSON or XML\. Choose/],
		[{ method: 'GET' }, /GET, which cannot carry JSON.* Choose POST/],
		[{ baseUrl: 'http://{$sender}.localhost' }, /'Base URL'/],
		[{ path: 'https://api.example/sms' }, /'Path' .* whole address.* Keep only/],
		[{ headers: 'Host: {$sender}' }, /has Host.* Delete/],
		[{ headers: '{$sender}: 1' }, /no name and colon in line 1\. Write/],
		[{ headers: 'Authorization: Bearer abc' }, /cannot be kept secret\. Move/],
		[{ path: '/s?api_key=abc&b={$id}' }, /"api_key", where it cannot be kept secret/],
		[{ secondSecret: '' }, /'Second Secret' .* is blank.* Fill/],
		[{ path: '/{$toLocal}' }, /'Country of Local Numbers' .* is blank/],
		[{ acceptedWhen: '' }, /'Accepted When' .* is blank\. Say/],
		[{ refusedWhen: '' }, /'Refused When' .* is blank\. Say/],
		[{ acceptedWhen: 'OK' }, /"OK", which is not a rule\. Write/],
		[{ acceptedWhen: 'a is 1 or b is 2' }, /"or"\. Write/],
		[{ replyFromField: '{$from}' }, /"\{\$from\}" as the name of a field\. Write/],
		[{ replyTextField: '' }, /'Reply: Text Field' .* is blank/],
		[{ reportIdField: '', reportToField: '' }, /no report could find its message\. Fill/],
	])('%j is named by the test button, and stops a send', async (description, message) => {
		expect(await pressTest(description)).toEqual({
			status: 'Error',
			message: expect.stringMatching(message),
		});
		const { sms, error, requests } = await send(description);
		expect([error?.message ?? sms[0].detail, requests]).toEqual([
			expect.stringMatching(message),
			[],
		]);
	});

	test('the test button asks the gateway nothing, and says so', async () => {
		expect(await pressTest({})).toEqual({
			status: 'OK',
			message: expect.stringContaining('was not asked'),
		});
		expect(vendor().requests).toEqual([]);
	});
});

describe('a callback', () => {
	async function eventsOf(bodies: string[], credentials = {}) {
		const trigger = await serveTrigger(ID, { credentials });
		for (const body of bodies) await trigger.post({ body, query: `token=${TOKEN}` });
		return trigger.events();
	}

	test.each([
		'{"events":[{"id":"1","state":"delivrd"},{"id":"2","phone":"0245550101","text":"STOP"}]}',
		'[{"id":"1","state":"DELIVRD"},{"id":"2","phone":233245550101,"text":"STOP"}]',
		'<r><events><id>1</id><state>DELIVRD</state></events><events><phone>+233245550101</phone><text>STOP</text></events></r>',
	])('may be the list %s', async (body) => {
		expect(await eventsOf([body], { country: 'GH' })).toMatchObject([
			{ type: 'delivery', messageId: '1', status: 'delivered' },
			{ type: 'reply', from: '+233245550101', optOut: true },
		]);
	});

	test('that fits no rule is shown, without secrets', async () => {
		const events = await eventsOf([`who=1&key=${SECRET}`, 'id=1&state=LOST']);
		expect(events).toMatchObject([
			{ type: 'other', raw: { who: '1', key: '****' } },
			{ subject: 'callbacks_unread', detail: expect.stringContaining('fits none') },
			{ status: 'unknown', detail: expect.stringMatching(/"LOST" is in none.* Add it/) },
			{ subject: 'callbacks_unread', detail: expect.stringContaining('a status') },
		]);
		expect(JSON.stringify(events)).not.toContain(TOKEN);
	});

	test('that repeats the sent text is a report, and drops that text', async () => {
		const body = 'id=1&state=DELIVRD&phone=14152010001&text=Code+987654.+Reply+STOP+to+opt+out';
		const events = await eventsOf([body], { replyWhen: 'state is empty' });
		expect(events).toMatchObject([{ type: 'delivery' }]);
		expect(JSON.stringify(events)).not.toContain('987654');
	});

	test.each([
		['Please stop', { type: 'reply', optOut: true }],
		['Sale! Reply STOP to opt out', { type: 'delivery' }],
	])('that could be a report or the reply %j asks for a rule', async (text, event) => {
		expect(await eventsOf([`id=1&state=DELIVRD&phone=14152010001&text=${text}`])).toMatchObject([
			event,
			{ subject: 'callbacks_unread', detail: expect.stringContaining('Reply: Only When') },
		]);
	});

	test('that fits no rule warns on sends for a day, whatever the trigger is set to', async () => {
		const trigger = await serveTrigger(ID, { events: ['reply'] });
		const post = (body: string) => trigger.post({ body, query: `token=${TOKEN}` });
		const warnings = async () =>
			JSON.stringify((await runNode(sendThrough(ID), { rows: rowsFor(ID, 1) })).hints);
		await post('');
		expect(await warnings()).not.toContain('may be missed');
		for (const body of ['who=1', 'who=2', 'id=1&state=DELIVRD']) await post(body);
		expect(trigger.logged).toEqual([expect.stringContaining('STOPs may be missed')]);
		expect(await warnings()).toContain('STOPs may be missed');
		minutesPass(24 * 60 + 1);
		expect(await warnings()).not.toContain('may be missed');
	});

	test('gets the answer that the gateway wants, also when it is a repeat', async () => {
		const trigger = await serveTrigger(ID, { credentials: { callbackAnswer: 'OK' } });
		const post = () => trigger.post({ body: 'id=1&state=DELIVRD', query: `token=${TOKEN}` });
		expect([(await post()).body, (await post()).body]).toEqual(['OK', 'OK']);
	});

	test("is a reply in spite of its status, if the user's rule says so", async () => {
		const body = 'kind=in&state=DELIVRD&phone=14152010001&text=STOP';
		expect(await eventsOf([body], { replyWhen: 'kind is in' })).toMatchObject([{ optOut: true }]);
	});

	test.each([
		['2027-01-02+09:30:05', 1],
		[String(Math.floor(Date.now() / 1000)), 1],
		[String(Date.now()), 1],
		['2027-01-02+09:30:00', 2],
		['4711', 2],
	])('without an ID, sent twice with the value %s, counts %i times', async (value, times) => {
		const body = `phone=14152010001&text=1&at=${value}`;
		expect(await eventsOf([body, body])).toHaveLength(times);
	});

	test('without an ID counts each time, so that a second STOP holds', async () => {
		const bodies = ['STOP', 'START', 'STOP'].map((text) => `phone=14152010001&text=${text}`);
		expect(await eventsOf(bodies)).toHaveLength(3);
		const { sms } = await runNode(sendThrough(ID), { rows: rowsFor(ID, 1) });
		expect(verdicts(sms)).toEqual(['skipped opted_out']);
	});
});
