import { createHmac } from 'node:crypto';
import { Client, validateSignature, validateV3Signature } from 'plivo';
import type { SendOperation } from '../../nodes/providers/common/contract';
import { plivo } from '../../nodes/providers/plivo';
import { pacingFor } from '../../nodes/send/queuePace';
import { eventIdOf } from '../../nodes/sms/events';
import { answering, logOf, sendOne } from '../support/oddities';
import { verdicts } from '../support/results';
import { phone } from '../support/samples';
import { sandbox, sendRequests } from '../support/sandbox';
import { postCallback, serveTrigger } from '../support/trigger';

const ID = 'plivo';
const vendor = () => sandbox.simulators[ID];

describe("Plivo's own SDK", () => {
	test('writes the same request', async () => {
		const { authId, authToken, baseUrl } = vendor().credentials;
		const { text } = await sendOne(ID);
		const client = new Client(authId, authToken, { url: `${baseUrl}/v1/Account/${authId}` });
		await client.messages.create({ src: '+14155550100', dst: phone(ID, 1), text } as never);
		const [ours, theirs] = sendRequests(vendor()).map(({ path, headers, body }) => [
			path,
			headers.authorization,
			JSON.parse(body),
		]);
		expect(ours).toEqual(theirs);
	});

	test("takes the simulator's V2 signature", () => {
		const url = 'https://n8n.example.com/webhook/1/webhook?token=a';
		const headers = vendor().buildCallback('reply').headersFor(url);
		const [signature, nonce] = ['', '-nonce'].map((end) => headers[`x-plivo-signature-v2${end}`]);
		expect(validateSignature(url, nonce, signature, vendor().credentials.authToken)).toBe(true);
	});

	test.each([
		['STOP é', true],
		['START', false],
	])('agrees on a V3 signature, for the text "%s"', async (text, isValid) => {
		const { authToken, callbackSecret } = vendor().credentials;
		const url = `${(await serveTrigger(ID)).url}?token=${callbackSecret}`;
		const signed = `${url}.From14152010001MessageUUIDm1TextSTOP é.77`;
		const signature = `another,${createHmac('sha256', authToken).update(signed).digest('base64')}`;
		const form = { Text: text, From: '14152010001', MessageUUID: 'm1' };
		const { status } = await postCallback(url, {
			headers: { 'x-plivo-signature-v3': signature, 'x-plivo-signature-v3-nonce': '77' },
			body: new URLSearchParams(form).toString(),
		});
		const theirs = validateV3Signature('POST', url, '77', authToken, signature, form);
		expect([theirs, status === 200]).toEqual([isValid, isValid]);
	});
});

test.each(['authToken', 'callbackSecret'])('a callback needs the right %s', async (field) => {
	const trigger = await serveTrigger(ID, { credentials: { [field]: 'another-secret' } });
	expect((await trigger.post(vendor().buildCallback('reply'))).status).toBe(401);
});

test.each([
	[202, { message_uuid: [], invalid_number: ['14152010001'] }, 'failed invalid_number'],
	[202, { message: 'message(s) queued' }, 'unknown provider_error'],
	[400, { error: 'src and dst cannot overlap' }, 'failed invalid_number'],
	[400, { error: { src: ['is not valid'] } }, 'failed sender_rejected'],
	[400, { error: 'Something new' }, 'failed provider_error'],
	[500, { error: 'Insufficient Credit' }, 'unknown provider_error'],
	[429, { error: 'too many requests' }, 'failed rate_limited'],
])('HTTP %i with %j is %s', async (status, body, verdict) => {
	const credentials = await answering(status, body);
	expect(verdicts([await sendOne(ID, { credentials })])).toEqual([verdict]);
});

test('a long text is delivered with its last part, at the price of all', async () => {
	const trigger = await serveTrigger(ID);
	await sendOne(ID, { row: { name: 'x'.repeat(200) }, options: { callbackUrl: trigger.url } });
	await vendor().callbacksSettled();
	expect(trigger.events().filter(({ status }) => status === 'delivered')).toHaveLength(1);
	expect(await logOf(ID)).toMatchObject([{ state: 'delivered', cost: 0.014, currency: 'USD' }]);
});

test('a poll finds that Plivo blocked a message for a STOP, which then holds', async () => {
	const { messageId } = await sendOne(ID);
	await vendor().sendEvent('Not sent: the person wrote STOP', { messageId });
	expect(await logOf(ID, true)).toMatchObject([{ state: 'not_sent', reason: 'opted_out' }]);
	expect(verdicts([await sendOne(ID, { row: { name: 'Other' } })])).toEqual(['skipped opted_out']);
});

test('a long text that is both polled and called back has one ID as delivered', async () => {
	const trigger = await serveTrigger(ID);
	const { messageId } = await sendOne(ID, {
		row: { name: 'x'.repeat(200) },
		options: { callbackUrl: trigger.url },
	});
	await vendor().callbacksSettled();
	const polled = eventIdOf([ID, 'delivery', [messageId, 'delivered']]);
	expect(trigger.events().filter(({ final }) => final)).toMatchObject([{ eventId: polled }]);
});

test.each([
	[50_000, 0, 0],
	[50_001, 0, 5],
	[50_001, 40, 40],
])('%i messages with Requests per Second at %i go at %i', (messages, requestsPerSecond, rate) => {
	const warn = jest.fn();
	const [send] = plivo.account.operations as SendOperation[];
	const pacing = pacingFor({ requestsPerSecond, timeoutMs: 1000 }, send, messages, warn);
	expect(pacing.requestsPerSecond).toBe(rate);
	expect(warn).toHaveBeenCalledTimes(rate === requestsPerSecond ? 0 : 1);
});
