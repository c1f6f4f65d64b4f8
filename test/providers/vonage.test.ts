// Vonage's own library judges our requests and the signatures.
import { createHash, createHmac } from 'node:crypto';
import { SMS } from '@vonage/sms';
import { formCallback, getCallback, jsonCallback } from '../../tools/simulators/core/table';
import { verdicts } from '../support/results';
import { sandbox, sendRequests } from '../support/sandbox';
import { answerSendsWith, readLog, sendText } from '../support/scripted';
import { serveTrigger } from '../support/trigger';

const TO = '+14152010001';
const AWKWARD = 'Kɔfi & Co: 1+1=2, 100% 👍\n"ok"';
const vendor = () => sandbox.simulators.vonage;
const official = () => new SMS(vendor().credentials, { restHost: vendor().url });
const send = (text?: string) => sendText('vonage', [TO], text);
const fieldsIn = (query: string) => Object.fromEntries(new URLSearchParams(query));

async function listen(credentials = {}) {
	const trigger = await serveTrigger('vonage', { credentials });
	await vendor().registerCallback(trigger.url);
	return trigger;
}

test("our request has the fields of the library's, which the simulator takes", async () => {
	const [{ messageId }] = await send(AWKWARD);
	const asked = {
		from: 'ACME',
		to: TO.slice(1),
		text: AWKWARD,
		type: 'unicode',
		clientRef: messageId,
	};
	await official().send(asked as never);
	const [ours, theirs] = sendRequests(vendor());
	expect(fieldsIn(ours.body)).toEqual(JSON.parse(theirs.body));
	expect([ours.path, ours.headers.authorization]).toEqual([
		theirs.path,
		theirs.headers.authorization,
	]);
	expect(vendor().messages.map(({ text }) => text)).toEqual([AWKWARD, AWKWARD]);
});

test.each([
	['0 0', 'accepted'],
	['15', 'failed sender_rejected'],
	['9 9', 'failed no_credit'],
	['0 9', 'unknown no_credit'],
	['1 0', 'unknown rate_limited'],
	['5', 'unknown provider_error'],
	['77', 'unknown provider_error'],
])('the statuses %s inside HTTP 200 are %s, after one request', async (statuses, verdict) => {
	const messages = statuses.split(' ').map((status) => ({ status }));
	answerSendsWith('vonage', { 'message-count': String(messages.length), messages });
	expect(verdicts(await send())).toEqual([verdict]);
	expect(sendRequests(vendor())).toHaveLength(1);
});

test.each([
	{ 'message-count': '2', messages: [{ status: '9' }] },
	{ 'message-count': '1', messages: [{}] },
	{ 'message-count': '0', messages: [] },
	'OK',
])('the answer %j is unknown', async (body) => {
	answerSendsWith('vonage', body);
	expect(await send()).toMatchObject([{ status: 'unknown' }]);
});

test.each([
	[
		1,
		[
			{ status: 'sent' },
			{ status: 'sent' },
			{ status: 'delivered', cost: expect.closeTo(0.0999), currency: 'EUR' },
		],
	],
	[9999, [{ status: 'failed', providerCode: '3', cost: null }]],
])('the reports of three parts to number %i give one final event', async (ending, events) => {
	const trigger = await listen();
	const to = `+1415201${String(ending).padStart(4, '0')}`;
	const [{ messageId }] = await sendText('vonage', [to], 'x'.repeat(400));
	await vendor().callbacksSettled();
	expect(trigger.events()).toMatchObject(
		events.map((event) => ({ ...event, messageId, to, from: 'ACME' })),
	);
});

test('a report settles a send whose answer was lost', async () => {
	await listen();
	answerSendsWith('vonage', '', 502);
	vendor().callbackMode = 'off';
	const [{ status, messageId }] = await send();
	await vendor().fire('Delivered', { messageId });
	expect([status, await readLog('vonage')]).toMatchObject(['unknown', [{ state: 'delivered' }]]);
});

test('a report with code 9 opts the number out', async () => {
	await listen();
	const [{ messageId }] = await send();
	await vendor().fire('Not delivered: opted out', { messageId });
	expect(verdicts(await send('Again'))).toEqual(['skipped opted_out']);
});

test('a long reply is one event, though its pieces come last first', async () => {
	const trigger = await listen();
	const text = `${'x'.repeat(152)} stop by at five ${'y'.repeat(160)}`;
	await vendor().typeReply(TO, text);
	await vendor().callbacksSettled();
	expect(vendor().callbackLog).toHaveLength(3);
	expect(trigger.events()).toMatchObject([{ type: 'reply', from: TO, text, optOut: false }]);
});

describe('signatures', () => {
	function reply() {
		const { token, sig, ...fields } = fieldsIn(
			vendor().buildCallback('reply', { text: AWKWARD }).query,
		);
		return { token, sig, fields };
	}

	async function post(trigger, callback) {
		const query = [`token=${reply().token}`, callback.query].filter(Boolean).join('&');
		return (await trigger.post({ ...callback, query })).status;
	}

	test.each(['md5hash', 'md5', 'sha1', 'sha256', 'sha512'])(
		'%s passes the library and the trigger',
		async (method) => {
			const [trigger, { fields }] = [await listen(), reply()];
			const secret = vendor().credentials.signatureSecret;
			const text = Object.entries(fields)
				.sort(([a], [b]) => (a < b ? -1 : 1))
				.map(([name, value]) => `&${name}=${value.replace(/[&=]/g, '_')}`)
				.join('');
			const hash =
				method === 'md5hash'
					? createHash('md5').update(text + secret)
					: createHmac(method, secret).update(text);
			const sig = hash.digest('hex');
			const algorithm = method === 'md5hash' ? 'MD5HASH' : `${method.toUpperCase()}HMAC`;
			expect(official().verifySignature(sig, fields, secret, algorithm as never)).toBe(true);
			expect(await post(trigger, getCallback({ ...fields, sig }))).toBe(200);
		},
	);

	test.each([getCallback, formCallback, jsonCallback])(
		'%p is read, unless it was changed or is unsigned',
		async (write) => {
			const [trigger, { sig, fields }] = [await listen(), reply()];
			expect(await post(trigger, write({ ...fields, sig, text: 'START' }))).toBe(401);
			expect(await post(trigger, write(fields))).toBe(401);
			expect(await post(trigger, write({ ...fields, sig }))).toBe(200);
			expect(trigger.events()).toMatchObject([{ text: AWKWARD }]);
		},
	);

	test('without a Signature Secret, the token is enough, and is needed', async () => {
		const [trigger, { fields }] = [await listen({ signatureSecret: '' }), reply()];
		expect((await trigger.post(getCallback(fields))).status).toBe(401);
		expect(await post(trigger, getCallback(fields))).toBe(200);
	});
});
