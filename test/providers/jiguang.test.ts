import { pauses } from '../support/noWaiting';
import { sum } from 'es-toolkit';
import { systemClock } from '../../nodes/core/clock';
import { locator } from '../../tools/launcher/workflows';
import { runNode } from '../support/engine';
import { introduce } from '../support/log';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { phones, sandbox, sendRequests } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const vendor = () => sandbox.simulators.jiguang;
const send = (options = {}, more = {}) => sendThrough('jiguang', options, more);
const number = (index: number) => phone('jiguang', index);
const act = (resource: string, operation: string, more = {}, rows?: object[]) =>
	runNode({ provider: 'jiguang', resource, operation, ...more }, { rows });

beforeEach(() => introduce('jiguang'));

describe('a template send', () => {
	test('of 1,500 rows takes two requests and one template read, and skips an opt-out', async () => {
		const rows = rowsFor('jiguang', 1500);
		rows[700].phone = number(9997);
		const { sms } = await runNode(send(), { rows });
		expect(vendor().requests.map(({ isSend }) => isSend)).toEqual([false, true, true]);
		expect(sms[700]).toMatchObject({
			status: 'skipped',
			reason: 'opted_out',
			providerCode: '50024',
		});
		expect(verdicts(sms).filter((verdict) => verdict === 'accepted')).toHaveLength(1499);
	});

	test('shows the text and segments that the phone gets, given the signature', async () => {
		const rows = [47, 48, 49, 50, 51, 52, 53, 116, 117, 118].map((length, index) => ({
			phone: number(index),
			name: `一\n${'x'.repeat(length)}`,
		}));
		const options = { signatureId: '2', sendAt: '2099-01-05 12:00 Asia/Shanghai' };
		const { sms } = await runNode(send(options, { templateId: locator('2002') }), {
			rows,
		});
		expect(sms[0].text).toMatch(/^【Acme】一\nx+，新品到店。拒收请回复R$/);
		expect(new Set(sms.map(({ segments }) => segments))).toEqual(new Set([1, 2, 3]));
		for (const { messageId, text, segments } of sms)
			expect(vendor().messages.find(({ id }) => id === messageId)).toMatchObject({
				text,
				segments,
			});
	});

	test('says that the count is an estimate without the signature', async () => {
		const { sms, hints } = await runNode(send({ dryRun: true }), { rows: rowsFor('jiguang', 1) });
		expect(sms[0].detail).toMatch(/estimate/);
		expect(hints[0].message).toMatch(/An estimated 1 segment/);
	});

	test('keeps each refusal on its row, and does not repeat a recipient limit', async () => {
		const row = { name: 'A', balance: 1 };
		const rows = [number(9996), number(9998), '+233245550101', number(1)].map((to) => ({
			...row,
			phone: to,
		}));
		const { sms } = await runNode(send(), {
			rows: [
				...rows,
				{ ...row, phone: number(2), name: '【x】' },
				{ ...row, phone: number(3), name: 'x'.repeat(500) },
			],
		});
		expect(verdicts(sms)).toEqual([
			'failed rate_limited',
			'failed invalid_number',
			'failed country_not_allowed',
			'accepted',
			'failed content_rejected',
			'failed too_long',
		]);
		expect(sendRequests(vendor())).toHaveLength(1);
	});

	test('reads a reply that lists only the failures', async () => {
		vendor().batchReplyShape = 'failuresOnly';
		const { sms } = await runNode(send(), {
			rows: [...rowsFor('jiguang', 2), { phone: number(9998), name: 'A', balance: 1 }],
		});
		expect(verdicts(sms)).toEqual(['accepted', 'accepted', 'failed invalid_number']);
	});

	test.each([
		['2003', /still in review/],
		['2004', /rejected the template/],
		['404', /no template with this ID/],
		['abc', /not a Jiguang ID/],
	])('with template %s turns the node red before sending', async (id, message) => {
		expect(
			(await runNode(send({}, { templateId: locator(id) }), { rows: rowsFor('jiguang', 2) })).error
				?.message,
		).toMatch(message);
		expect(sendRequests(vendor())).toEqual([]);
	});

	test('without variables sends none, and a shared short reference is the tag', async () => {
		await runNode(send({ reference: 'december' }, { templateId: locator('2005') }), {
			rows: rowsFor('jiguang', 2),
		});
		expect(JSON.parse(sendRequests(vendor())[0].body)).toEqual({
			temp_id: 2005,
			tag: 'december',
			recipients: [{ mobile: number(1).slice(3) }, { mobile: number(2).slice(3) }],
		});
	});
});

describe('a schedule', () => {
	const day = inHours(48).slice(0, 10);
	const schedule = () =>
		runNode(send({ sendAt: `${day}T09:00` }), {
			rows: rowsFor('jiguang', 2),
			timezone: 'Africa/Lagos',
		});
	const byId = { scheduleId: '{$sms.scheduleId}' };

	test('for 09:00 in Lagos is 16:00 at Jiguang, and its events join back to the rows', async () => {
		const trigger = await serveTrigger('jiguang');
		vendor().callbackUrl = trigger.url;
		const { sms } = await schedule();
		expect(JSON.parse(sendRequests(vendor())[0].body).send_time).toBe(`${day} 16:00:00`);
		vendor().advanceClock(72 * 3_600_000);
		await vendor().callbacksSettled();
		expect(
			trigger
				.events()
				.map(({ messageId, to }) => `${messageId} ${to}`)
				.sort(),
		).toEqual(sms.map(({ messageId, to }) => `${messageId} ${to}`).sort());
	});

	test('stays scheduled when its ids cannot be read back', async () => {
		vendor().otherFaults = [null, ...Array(4).fill('badGatewayBefore')];
		const { sms, hints } = await schedule();
		expect(sms).toMatchObject([
			{ status: 'scheduled', messageId: null, scheduleId: expect.any(String) },
			{ status: 'scheduled' },
		]);
		expect(hints[1].message).toMatch(/IDs could not be read/);
	});

	test('is read, updated and cancelled from the rows of its send', async () => {
		const { json } = await schedule();
		expect((await act('scheduledMessage', 'get', byId, json)).sms).toMatchObject(
			[1, 2].map((index) => ({
				sendAt: `${day}T08:00:00.000Z`,
				templateId: '2001',
				recipients: [{ to: number(index) }],
			})),
		);
		const sendAt = inHours(100);
		const updated = await act(
			'scheduledMessage',
			'update',
			{
				...byId,
				updateFields: { sendAt },
				variables: { values: [{ name: 'balance', value: '99' }] },
			},
			json,
		);
		expect(updated.sms[1]).toMatchObject({
			status: 'done',
			sendAt,
			recipients: [{ to: number(2), variables: { name: 'N2', balance: '99' } }],
		});
		expect(verdicts((await act('scheduledMessage', 'cancel', byId, json)).sms)).toEqual([
			'done',
			'done',
		]);
		vendor().advanceClock(200 * 3_600_000);
		expect(vendor().messages.filter(({ state }) => state !== 'cancelled')).toEqual([]);
	});

	test("is not updated with one row's values for everyone", async () => {
		const { json } = await schedule();
		const variables = { values: [{ name: 'balance', value: '{$key}' }] };
		const { error } = await act('scheduledMessage', 'update', { ...byId, variables }, json);
		expect(error?.message).toMatch(/different values for one schedule/);
		expect(vendor().requests.filter(({ method }) => method === 'PUT')).toEqual([]);
	});

	test('whose cancel loses its reply is unknown, not failed', async () => {
		const { json } = await schedule();
		vendor().otherFaults = ['resetAfter'];
		expect(verdicts((await act('scheduledMessage', 'cancel', byId, json)).sms)).toEqual([
			'unknown no_reply',
			'unknown no_reply',
		]);
	});
});

describe('a code', () => {
	const verify = (rows: object[]) =>
		act('verificationCode', 'verify', { messageId: '{$sms.messageId}', code: '{$code}' }, rows);

	test.each([
		['text', 'sms'],
		['voice', 'voice'],
	])(
		'by %s is refused when wrong, verified once, and refused the second time',
		async (channel, resultChannel) => {
			vendor().nextCode = '012345';
			const { json, sms } = await act('verificationCode', 'send', {
				channel,
				to: '138 1000 0001',
				templateId: locator('1'),
			});
			expect(sms[0]).toMatchObject({ status: 'accepted', channel: resultChannel });
			const [code] = /\d{6}/.exec(vendor().messages[0].text)!;
			const checked = await verify(
				['999999', code, code].map((entered) => ({ ...json[0], code: entered })),
			);
			expect(checked.sms).toMatchObject([
				{ verified: false, reason: 'wrong_code' },
				{ verified: true, reason: null },
				{ verified: false, reason: 'code_used' },
			]);
		},
	);

	test('of our own is spoken, and expires', async () => {
		const { json } = await act('verificationCode', 'send', {
			channel: 'voice',
			to: number(1),
			options: { code: '0042', language: 'english', ttl: 30 },
		});
		expect(JSON.parse(sendRequests(vendor())[0].body)).toMatchObject({
			code: '0042',
			voice_lang: 1,
			ttl: 30,
		});
		vendor().advanceClock(31_000);
		expect((await verify([{ ...json[0], code: '0042' }])).sms).toMatchObject([
			{ status: 'done', verified: false, reason: 'code_expired' },
		]);
	});
});

describe('polling', () => {
	const fillQueue = () => runNode(send(), { rows: rowsFor('jiguang', 600) });

	test('keeps to one call in 5 seconds, and returns what was read when a later page fails', async () => {
		await fillQueue();
		// Only pauses move the clock, so that a slow machine shortens none.
		const clock = jest.spyOn(systemClock, 'monotonicMs').mockImplementation(() => sum(pauses));
		const { json, hints } = await act('message', 'getReport').finally(() => clock.mockRestore());
		// No time passes for the simulator here, so it refuses the second page.
		expect(json).toHaveLength(500);
		expect(Math.max(...pauses)).toBeGreaterThan(5000);
		expect(hints[0].message).toMatch(/stopped after 500/);
		vendor().advanceClock(5000);
		expect((await act('message', 'getReport')).json).toHaveLength(100);
	});

	test('gives the events of the trigger, with the same ids', async () => {
		await vendor().fire('reply', { text: 'R', to: number(1) });
		await vendor().fire('report:4003', { to: number(1) });
		const polled = [
			...(await act('message', 'getReplies')).json,
			...(await act('message', 'getReport')).json,
		];
		expect(polled).toMatchObject([
			{ type: 'reply', from: number(1), optOut: true },
			{ type: 'delivery', status: 'failed', reason: 'undeliverable' },
		]);

		const trigger = await serveTrigger('jiguang');
		for (const [index, type] of ['SMS_REPLY', 'SMS_REPORT'].entries()) {
			const callback = vendor().buildCallback('reply');
			const form = new URLSearchParams({
				...Object.fromEntries(new URLSearchParams(callback.body)),
				type,
				data: JSON.stringify(polled[index].raw),
			});
			await trigger.post({ ...callback, body: form.toString() });
		}
		expect(trigger.events()).toEqual(
			polled.map((event) => ({
				...event,
				...(event.type === 'reply' && { choice: null }),
				message: null,
				receivedAt: expect.any(String),
			})),
		);
	});

	test('says why it is refused while callbacks are on', async () => {
		vendor().callbackUrl = 'http://127.0.0.1:9/hook';
		expect((await act('message', 'getReplies')).error?.message).toMatch(/while callbacks are on/);
	});
});

test('a template is created, read, updated once rejected, sent and deleted', async () => {
	const created = await act('template', 'create', {
		text: '{{name}}，你好',
		templateType: 'notification',
		remark: 'greeting',
	});
	const id = { templateId: locator(String(created.sms[0].templateId)) };
	expect((await act('template', 'get', id)).sms[0]).toMatchObject({
		reviewStatus: 'in_review',
		variables: ['name'],
		type: 'notification',
	});
	const update = () =>
		act('template', 'update', { ...id, updateFields: { text: '{{name}}，您好' } });
	expect((await update()).error?.message).toMatch(/only a rejected template/);
	vendor().review('template', String(created.sms[0].templateId), false);
	await update();
	vendor().review('template', String(created.sms[0].templateId), true);
	await runNode(send({}, id), { rows: rowsFor('jiguang', 1) });
	expect(phones(vendor())).toEqual([`${number(1)} 【极光商店】N1，您好`]);
	await act('template', 'delete', id);
	expect((await act('template', 'get', id)).error?.message).toMatch(/no template/);
});

test('a signature is read and deleted, but not the default one', async () => {
	expect((await act('signature', 'get', { signatureId: locator('2') })).sms[0]).toMatchObject({
		name: 'Acme',
		reviewStatus: 'approved',
	});
	const { sms } = await act('signature', 'delete', { signatureId: locator('{$id}') }, [
		{ id: 1 },
		{ id: 2 },
	]);
	expect(verdicts(sms)).toEqual(['failed not_allowed', 'done']);
});

test("an app without a quota gives the account's balance, or says what it needs", async () => {
	Object.assign(vendor(), { appHasQuota: false, balance: 77 });
	const balance = { provider: 'jiguang', resource: 'account', operation: 'getBalance' };
	expect((await runNode(balance)).sms[0]).toMatchObject({ amount: 77, unit: 'messages' });
	expect(
		(await runNode(balance, { credentials: { devKey: '', apiDevSecret: '' } })).error?.message,
	).toMatch(/Developer Key/);
});
