import '../support/noWaiting';
import { getExpectedTwilioSignature } from 'twilio';
import { signatureOf } from '../../tools/simulators/twilio/callbacks';
import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const vendor = () => sandbox.simulators.twilio;
const [ESI, LOST] = [phone('twilio', 1), phone('twilio', 9999)];
const list = () =>
	rowsFor('twilio', 2).map((row, index) => ({ ...row, phone: [ESI, LOST][index] }));
const send = (options = {}, version = 1) =>
	runNode(sendThrough('twilio', options), { rows: list(), version });
const ask = (resource: string, operation: string, more = {}, setup = {}) =>
	runNode({ provider: 'twilio', resource, operation, ...more }, setup);

/** A callback with exactly these fields. */
function signed(form: Record<string, string>) {
	return {
		body: String(new URLSearchParams(form)),
		headersFor: (url: string) => ({ 'x-twilio-signature': signatureOf(url, form) }),
	};
}

describe('polling', () => {
	test('gives the events of the callbacks, with the same ids, and the price too', async () => {
		const trigger = await serveTrigger('twilio');
		vendor().callbackUrl = trigger.url;
		await send({ callbackUrl: trigger.url, concurrency: 1 });
		await vendor().callbacksSettled();
		await vendor().fire('reply', { to: ESI, text: 'Yes, 1+1 & 100% 👍' });
		vendor().maxPageSize = 2;
		const polled = [
			...(await ask('message', 'getReport')).json,
			...(await ask('message', 'getReplies')).json,
		];
		expect(polled).toMatchObject([
			{ to: ESI, status: 'delivered', cost: 0.0083, currency: 'USD', segments: 1 },
			{ to: LOST, status: 'failed', reason: 'undeliverable', providerCode: '30003' },
			{ from: ESI, to: '+14155550100', text: 'Yes, 1+1 & 100% 👍', optOut: false },
		]);
		const essence = ({ eventId, status, messageId, to, from, text, reason }) =>
			JSON.stringify([eventId, status, messageId, to, from, text, reason]);
		const pushed = trigger.events().filter(({ type, final }) => final || type === 'reply');
		expect(pushed.map(essence as never).sort()).toEqual(polled.map(essence as never).sort());
	});

	test('a report does not repeat the text, which may be a code', async () => {
		await send();
		const { json } = await ask('message', 'getReport');
		expect(json).toMatchObject([{ raw: { body: null } }, { raw: { body: null } }]);
	});

	test('a report by id belongs to its row, and a blank id does not fetch them all', async () => {
		const { json } = await send();
		const { items } = await ask(
			'message',
			'getReport',
			{ messageId: '{$sms.messageId}' },
			{ rows: [json[1], { sms: { messageId: null } }], node: { onError: 'continueRegularOutput' } },
		);
		expect(items).toMatchObject([
			{ json: { to: LOST, status: 'failed' }, pairedItem: { item: 0 } },
			{ json: { sms: { reason: 'missing_value' } } },
		]);
	});

	test('looks back 96 hours, or as far as it is told', async () => {
		for (const hours of [100, 50, 1]) {
			vendor().clock.reset();
			vendor().advanceClock(-hours * 3_600_000);
			await vendor().fire('reply', { text: `${hours}` });
		}
		const texts = async (options = {}) =>
			(await ask('message', 'getReplies', { options })).json.map(({ text }) => text);
		expect(await texts()).toEqual(['50', '1']);
		expect(await texts({ lookBackHours: 1.5 })).toEqual(['1']);
	});

	test('reads every page', async () => {
		for (let index = 1; index <= 25; index++) await vendor().fire('reply', { text: `${index}` });
		vendor().maxPageSize = 1;
		const { json } = await ask('message', 'getReplies');
		expect([json.length, json[0].text, json[24].text]).toEqual([25, '1', '25']);
	});

	test('keeps the log with no callback: states, cost, replies and STOP', async () => {
		await send({}, 2);
		await vendor().fire('reply', { to: ESI, text: 'please stop texting me' });
		for (let time = 0; time < 2; time++) {
			expect((await ask('log', 'summarise')).json).toMatchObject([
				{ delivered: 1, undelivered: 1, replies: 1, optOuts: 1, cost: 0.0166, currency: 'USD' },
			]);
		}
		expect(verdicts((await send({}, 2)).sms)[0]).toBe('skipped opted_out');
	});

	test('settles a message whose answer was lost', async () => {
		vendor().faults = ['resetAfter'];
		expect(verdicts((await send({ concurrency: 1 }, 2)).sms)[0]).toBe('unknown no_reply');
		expect((await ask('log', 'summarise')).json).toMatchObject([{ delivered: 1, unknown: 0 }]);
	});
});

describe('callbacks', () => {
	const PUBLIC = 'https://sms.example.com';
	const forwarded = { 'x-forwarded-host': 'sms.example.com, inner.example.com' };

	test.each([
		[200, "n8n's public address", `${PUBLIC}/n8n/webhook?a=b%20c`, {}],
		[200, 'that address with its usual port', `${PUBLIC}:443/n8n/webhook?a=b%20c`, {}],
		[200, 'a forwarded host', `${PUBLIC}/webhook?a=b%20c`, forwarded],
		[200, 'a prefix', `${PUBLIC}/x/webhook?a=b%20c`, { ...forwarded, 'x-forwarded-prefix': '/x' }],
		[401, 'a host that nothing names', 'https://other.example.com/webhook?a=b%20c', {}],
		[401, 'another path', `${PUBLIC}/other?a=b%20c`, forwarded],
		[401, 'another query', `${PUBLIC}/webhook?a=x`, forwarded],
	])('behind a proxy, %i for a signature of %s', async (status, _, url, headers) => {
		const trigger = await serveTrigger('twilio', { publicUrl: `${PUBLIC}/n8n/webhook/id/webhook` });
		const { body, headersFor } = vendor().buildCallback('reply');
		// The simulator leaves the port out, as Twilio mostly does.
		const signature = url.includes(':443')
			? getExpectedTwilioSignature(
					vendor().credentials.authToken,
					url,
					Object.fromEntries(new URLSearchParams(body)),
				)
			: headersFor!(url)['x-twilio-signature'];
		const answer = await trigger.post({
			body,
			query: 'a=b%20c',
			headers: { ...headers, 'x-twilio-signature': signature },
		});
		expect([answer.status, trigger.executions.length]).toEqual([status, status === 200 ? 1 : 0]);
		expect(answer.body.includes('set N8N_WEBHOOK_URL')).toBe(status === 401);
	});

	test('a changed text is refused', async () => {
		const trigger = await serveTrigger('twilio');
		const callback = vendor().buildCallback('reply', { text: 'START' });
		const body = callback.body.replace('START', 'STOP');
		expect((await trigger.post({ ...callback, body })).status).toBe(401);
	});

	test('a webhook that is set to GET works too', async () => {
		const trigger = await serveTrigger('twilio');
		const url = `${trigger.url}?${vendor().buildCallback('reply', { text: 'a b' }).body}`;
		await fetch(url, { headers: { 'x-twilio-signature': signatureOf(url, {}) } });
		expect(trigger.events()).toMatchObject([{ type: 'reply', text: 'a b', verified: true }]);
	});

	test('a report that n8n failed to store comes again', async () => {
		let failures = 2;
		const store = async () => (failures-- > 0 ? Promise.reject(new Error('busy')) : undefined);
		const trigger = await serveTrigger('twilio', { store });
		await send({ callbackUrl: trigger.url });
		await vendor().callbacksSettled();
		expect(trigger.events()).toHaveLength(6);
	});

	test.each([
		[{ SmsStatus: 'received', Body: 'BASTA YA', OptOutType: 'STOP' }, { optOut: true }],
		[
			{ SmsStatus: 'received', Body: 'Yes', OptOutType: 'START' },
			{ optOut: false, optIn: true },
		],
		[
			{ SmsStatus: 'received', Body: 'Yes' },
			{ optOut: false, optIn: false },
		],
		[
			{ SmsStatus: 'received', Body: '', NumMedia: '1' },
			{ type: 'reply', text: '' },
		],
		[{ SmsStatus: 'received', To: 'whatsapp:+14155550100' }, { type: 'other' }],
		[
			{ MessageStatus: 'read', To: `rcs:${ESI}` },
			{ status: 'delivered', to: ESI },
		],
		[{ MessageStatus: 'brand_new' }, { status: 'unknown', final: false }],
		[
			{ MessageStatus: 'failed', ErrorCode: '1' },
			{ reason: 'undeliverable', providerCode: '1' },
		],
	])('%j is read as %j', async (fields, event) => {
		const trigger = await serveTrigger('twilio');
		await trigger.post(signed({ MessageSid: 'SM1', From: ESI, To: '+14155550100', ...fields }));
		expect(trigger.events()).toMatchObject([event]);
	});
});

test('a reply that Twilio marks as START lifts a STOP, whatever its words', async () => {
	const trigger = await serveTrigger('twilio');
	const reply = (MessageSid: string, Body: string, OptOutType: string) =>
		trigger.post(
			signed({
				MessageSid,
				SmsStatus: 'received',
				From: ESI,
				To: '+14155550100',
				Body,
				OptOutType,
			}),
		);
	const sendToEsi = async () =>
		(await runNode(sendThrough('twilio'), { rows: list().slice(0, 1) })).sms[0].status;
	await reply('SM1', 'STOP', 'STOP');
	expect(await sendToEsi()).toBe('skipped');
	await reply('SM2', 'Yes', 'START');
	expect(await sendToEsi()).toBe('accepted');
});
