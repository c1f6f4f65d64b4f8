import { waitFor } from '../../tools/launcher/processes';
import { sandbox } from '../support/sandbox';
import { published, serveTrigger } from '../support/trigger';

const otp = () => sandbox.simulators.engageLabOtp;
const jiguang = () => sandbox.simulators.jiguang;
const signed = (body: unknown) => ({
	...otp().buildCallback('sent'),
	body: typeof body === 'string' ? body : JSON.stringify(body),
});
const statusRow = (status: string, more = {}) => ({
	message_id: '1',
	to: '12025550143',
	channel: 'sms',
	itime: 1790000000,
	status: { message_status: status },
	...more,
});

describe('published signatures', () => {
	const options = { maxAgeHours: 1_000_000 };

	test.each([
		[
			'dev_sample_appKey',
			'dev_sample_appMasterSecret',
			'9078159024943867327',
			'1559050046277',
			'b2224c3307287bd354dc9761ceaaaa666eaeea2a',
		],
		[
			'dev_sample_appKey',
			'dev_sample_appMasterSecret',
			'7659972084945889195',
			'1492150740274',
			'57858e063e5a802e09f7e87169b587701537d4d9',
		],
		[
			'a'.repeat(24),
			'b'.repeat(24),
			'9007199254740993',
			'1700000000000',
			'4a0c495bc523732188b9caa545709445f19acb18',
		],
		[
			'a'.repeat(24),
			'b'.repeat(24),
			'-4611686018427387905',
			'1700000000000',
			'd7579097e4a26f403f49b1e71cd8d183deba75fd',
		],
	])('Jiguang %s %s nonce %s', async (appKey, masterSecret, nonce, timestamp, signature) => {
		const trigger = await serveTrigger('jiguang', {
			credentials: { appKey, masterSecret },
			options,
		});
		const post = (used: string) =>
			trigger.post({
				body: `nonce=${used}&timestamp=${timestamp}&signature=${signature}&type=SMS_REPLY&data=%7B%7D`,
			});
		expect([(await post(nonce)).status, (await post(String(Number(nonce)))).status]).toEqual([
			200, 401,
		]);
	});

	test.each([
		['demo-user', '', 200],
		['another-user', '', 401],
		['demo-user', 'Bearer configured', 401],
	])(
		'EngageLab with username %s and Authorization %j gives %i',
		async (callbackUsername, callbackAuthorization, status) => {
			const trigger = await serveTrigger('engageLabOtp', {
				credentials: { callbackSecret: 'demo-secret', callbackUsername, callbackAuthorization },
				options,
			});
			const header =
				'timestamp=1790000000;nonce=482913775;username=demo-user;signature=233c8bdf41d6e331fff6c3ebb10c1b833bb6b25841d89264cf7484787b479f3f';
			expect(
				(await trigger.post({ headers: { 'x-callback-id': header }, body: '{"rows":[1]}' })).status,
			).toBe(status);
		},
	);
});

describe('URL checks', () => {
	test('an echo is plain text, and bounded', async () => {
		const trigger = await serveTrigger('engageLabPush');
		expect(await trigger.post({ body: '{"echostr":"<b>k3</b>"}' })).toEqual({
			status: 200,
			type: 'text/plain; charset=utf-8',
			body: '<b>k3</b>',
		});
		expect(
			(await trigger.post({ body: JSON.stringify({ echostr: 'x'.repeat(129) }) })).status,
		).toBe(400);
	});

	test('a body with both an echo and rows has to be verified', async () => {
		const trigger = await serveTrigger('engageLabOtp');
		expect(
			(await trigger.post({ body: JSON.stringify({ echostr: 'k3', rows: [statusRow('sent')] }) }))
				.status,
		).toBe(401);
		expect(trigger.executions).toEqual([]);
	});
});

describe('reading', () => {
	const text = '1+1=2 & 50% 好';

	test("a Jiguang reply arrives unchanged, escaped or not, and only Jiguang's R opts out", async () => {
		const trigger = await serveTrigger('jiguang', { options: { dropDuplicates: false } });
		const callback = jiguang().buildCallback('reply', { text });
		const data = new URLSearchParams(callback.body).get('data')!;
		await trigger.post(callback);
		const { body } = jiguang().buildCallback('reply');
		await trigger.post({ body: body.replace(/data=[^&]*/, () => `data=${data}`) });
		expect(trigger.events().map((event) => event.text)).toEqual([text, text]);

		const other = await serveTrigger('engageLabOtp', {
			options: { optOutKeywords: 'basta, no more' },
		});
		for (const reply of ['R', 'No more!'])
			await other.post(otp().buildCallback('uplink_message', { text: reply }));
		expect(other.events().map(({ optOut }) => optOut)).toEqual([false, true]);
	});

	test('odd rows lose no neighbour, and long ids keep their digits', async () => {
		const trigger = await serveTrigger('engageLabOtp');
		const rows = [
			null,
			statusRow('read'),
			{ new_kind: {} },
			7,
			{ status: 'odd' },
			statusRow('sent_fail', { message_id: 'ID', itime: 1e30 }),
		];
		await trigger.post(signed(JSON.stringify({ rows }).replace('"ID"', '2001000000000000201')));
		expect(trigger.executions).toHaveLength(1);
		expect(trigger.events()).toMatchObject([
			{ type: 'other', raw: null },
			{ type: 'delivery', status: 'unknown', final: false, to: '+12025550143' },
			{ type: 'other', raw: { new_kind: {} } },
			{ type: 'other' },
			{ type: 'other' },
			{ status: 'failed', final: true, messageId: '2001000000000000201', occurredAt: null },
		]);
	});

	test('each EngageLab kind has its meaning, whichever EngageLab product is chosen', async () => {
		const { callbackUsername, callbackSecret } = otp().credentials;
		const trigger = await serveTrigger('engageLabPush', {
			credentials: { callbackUsername, callbackSecret, callbackAuthorization: '' },
		});
		for (const kind of otp().eventKinds) await trigger.post(otp().buildCallback(kind));
		const meanings = trigger
			.events()
			.map(({ type, subject, status }) => [type, subject, status].filter(Boolean).join(' '));
		expect(
			Object.fromEntries(otp().eventKinds.map((kind, index) => [kind, meanings[index]])),
		).toEqual({
			plan: 'delivery pending',
			target_valid: 'delivery pending',
			target_invalid: 'delivery failed',
			sent: 'delivery sent',
			sent_failed: 'delivery failed',
			sent_fail: 'delivery failed',
			delivered: 'delivery delivered',
			delivered_failed: 'delivery failed',
			verified: 'verification verified',
			verified_failed: 'verification failed',
			verified_timeout: 'verification expired',
			insufficient_balance: 'alert low_balance',
			insufficient_verification_rate: 'alert low_verification_rate',
			template_audit_result: 'audit template approved',
			uplink_message: 'reply',
			account_login: 'audit login',
			key_manage: 'audit key',
			template_manage: 'audit template',
			api_call: 'audit api_call',
			msg_history: 'audit message_history',
		});
	});

	test('a push keeps its registration id, channel, loss and error', async () => {
		const trigger = await serveTrigger('engageLabOtp');
		const status = {
			message_status: 'delivered_failed',
			error_code: 7,
			error_detail: { message: 'gone' },
			loss: { loss_step: 3, loss_source: 'vivo' },
		};
		await trigger.post(
			signed({
				rows: [
					statusRow('', { server: 'WebPush', channel: 'FCM', custom_args: { a: 1 }, status }),
					statusRow('click'),
					statusRow('no_click'),
				],
			}),
		);
		expect(trigger.events()).toMatchObject([
			{
				to: '12025550143',
				service: 'WebPush',
				channel: 'FCM',
				lossStep: 3,
				lossSource: 'vivo',
				providerCode: '7',
				customArgs: { a: 1 },
				detail: expect.stringContaining('gone'),
			},
			{ status: 'clicked' },
			{ status: 'not_clicked' },
		]);
	});

	test('API keys are masked wherever they stand', async () => {
		const trigger = await serveTrigger('engageLabOtp');
		const key = 'a-key-that-we-do-not-hold-1234';
		const data = {
			operator: { api_key: key },
			key_manage: { action: 'create', api_key: 'short', description: `for ${key}` },
		};
		await trigger.post(
			signed({
				rows: [
					{ system_event: { event: 'key_manage', data } },
					{ system_event: { event: 'new_kind', data } },
				],
			}),
		);
		expect(trigger.events()).toMatchObject([
			{ actor: '****1234', subjectId: '****', detail: 'for ****' },
			{ type: 'other' },
		]);
		expect(JSON.stringify(trigger.events())).not.toMatch(/do-not-hold|short/);
	});

	test.each([
		['a body over 5 MB', JSON.stringify({ rows: ['x'.repeat(5 * 1024 * 1024)] }), 413, /5 MB/],
		['10,001 events', JSON.stringify({ rows: Array(10_001).fill(1) }), 413, /10,000 events/],
		['65 levels', '['.repeat(65) + ']'.repeat(65), 413, /64 levels/],
		['100,000 levels', '['.repeat(100_000) + ']'.repeat(100_000), 413, /64 levels/],
		['broken JSON', '{"rows":[', 400, /not valid JSON/],
	])('%s is refused by name', async (_, body, status, message) => {
		const trigger = await serveTrigger('engageLabOtp');
		expect(await trigger.post(signed(body))).toMatchObject({
			status,
			body: expect.stringMatching(message),
		});
		expect(trigger.executions).toEqual([]);
	});

	test.each([
		['<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', 400, /DOCTYPE/],
		['<a>'.repeat(500) + '</a>'.repeat(500), 413, /64 levels/],
		['<a><b></a>', 400, /not valid XML/],
	])('bad XML %#', async (body, status, message) => {
		const trigger = await serveTrigger('smsOnlineGh');
		const { query } = sandbox.simulators.smsOnlineGh.buildCallback('DS_DELIVERED');
		expect(await trigger.post({ query, body })).toMatchObject({
			status,
			body: expect.stringMatching(message),
		});
	});
});

describe('options', () => {
	const mixed = () =>
		signed({ rows: [statusRow('sent'), statusRow('delivered'), statusRow('verified'), null] });

	test('filters, split outputs and raw', async () => {
		const trigger = await serveTrigger('engageLabOtp', {
			events: ['verification', 'reply', 'delivery'],
			options: { deliveryStatuses: ['delivered'], splitOutputs: true, includeRaw: false },
		});
		await trigger.post(mixed());
		expect((await trigger.post(signed({ rows: [statusRow('plan')] }))).status).toBe(200);
		expect(trigger.executions).toMatchObject([
			[[{ status: 'delivered', raw: null }], [], [], [{ status: 'verified' }], [], []],
		]);
	});

	test.each([
		['127.0.0.0/8', 200],
		['203.0.113.7, ::1', 401],
	])('allowed IPs %s give %i', async (allowedIps, status) => {
		expect(
			(await (await serveTrigger('engageLabOtp', { options: { allowedIps } })).post(mixed()))
				.status,
		).toBe(status);
	});

	test('an allowed IP that is none is refused at activation', async () => {
		await expect(
			(await serveTrigger('engageLabOtp', { options: { allowedIps: '10.0.0.1/33' } })).activate(),
		).rejects.toThrow(/not an address/);
	});

	test('one body per signature lets a repeat through, but not another body', async () => {
		const trigger = await serveTrigger('engageLabOtp', { options: { oneBodyPerSignature: true } });
		const callback = mixed();
		const statuses = [
			await trigger.post(callback),
			await trigger.post(callback),
			await trigger.post({ ...callback, body: '{"rows":[1]}' }),
		];
		expect(statuses.map(({ status }) => status)).toEqual([200, 200, 401]);
	});
});

describe('repeats', () => {
	test('a status is the same event at a later time, but not on another channel', async () => {
		const trigger = await serveTrigger('engageLabOtp');
		await trigger.post(signed({ rows: [statusRow('sent'), statusRow('sent')] }));
		await trigger.post(
			signed({
				rows: [statusRow('sent', { itime: 1790000999 }), statusRow('sent', { channel: 'voice' })],
			}),
		);
		expect(trigger.events().map(({ channel }) => channel)).toEqual(['sms', 'voice']);
	});

	/** n8n hangs on the first execution until `fail` is called, and stores the later ones. */
	function failingOnce() {
		const first = {
			fail: undefined as (() => void) | undefined,
			store: () =>
				first.fail ? Promise.resolve() : new Promise<void>((_, reject) => (first.fail = reject)),
		};
		return first;
	}

	test.each([
		['a verified', false],
		['an unverified', true],
	])(
		'%s one that arrives early waits, and takes over if the first is not stored',
		async (_, allowUnverified) => {
			const n8n = failingOnce();
			const options = { allowUnverified };
			const trigger = await serveTrigger('engageLabOtp', { store: n8n.store, options });
			const built = otp().buildCallback('sent');
			const callback = allowUnverified ? { body: built.body } : built;
			const first = trigger.post(callback);
			await waitFor('the first', () => n8n.fail);
			const responses = Promise.all([first, trigger.post(callback), trigger.post(callback)]);
			await new Promise((resolve) => setTimeout(resolve, 50));
			n8n.fail!();
			expect((await responses).map(({ status }) => status).sort()).toEqual([200, 200, 500]);
			expect(trigger.events()).toMatchObject([{ verified: !allowUnverified }]);
		},
	);

	test('an unverified one that was not stored still starts the workflow after a turn of the worker', async () => {
		const n8n = failingOnce();
		const options = { allowUnverified: true };
		const trigger = await published('engageLabOtp', { store: n8n.store, options });
		const callback = { body: otp().buildCallback('sent').body };
		const first = trigger.post(callback);
		(await waitFor('the first', () => n8n.fail))();
		expect((await first).status).toBe(500);
		await trigger.tick();
		await trigger.post(callback);
		expect(trigger.events()).toMatchObject([{ verified: false }]);
	});

	test('a burst starts the workflow once for each event, also if an execution is not stored', async () => {
		let calls = 0;
		const store = async () => void (++calls === 1 && (await Promise.reject(new Error('down'))));
		const trigger = await published('engageLabOtp', { store });
		const callbacks = Array.from({ length: 40 }, () => otp().buildCallback('sent'));
		const answers = await Promise.all([...callbacks, ...callbacks].map(trigger.post));
		expect(answers.filter(({ status }) => status !== 200)).toHaveLength(1);
		await trigger.tick();
		expect(new Set(trigger.events().map(({ eventId }) => eventId)).size).toBe(40);
		expect(trigger.events()).toHaveLength(40);
		expect(trigger.executions.length).toBeLessThan(20);
	});

	test('they are kept while testing in the editor, and by another workflow', async () => {
		const callback = otp().buildCallback('sent');
		const triggers = [
			await serveTrigger('engageLabOtp', { mode: 'manual' }),
			await serveTrigger('engageLabOtp'),
			await serveTrigger('engageLabOtp'),
		];
		for (const trigger of [...triggers, ...triggers]) await trigger.post(callback);
		expect(triggers.map(({ executions }) => executions.length)).toEqual([2, 1, 1]);
	});
});

test('a changed secret takes effect once the last reading is a second old', async () => {
	const credentials = {};
	const trigger = await serveTrigger('engageLabSms', { credentials });
	const post = async () =>
		(await trigger.post(sandbox.simulators.engageLabSms.buildCallback('sent'))).status;
	expect(await post()).toBe(200);
	Object.assign(credentials, { callbackSecret: 'another-secret' });
	const now = performance.now.bind(performance);
	const clock = jest.spyOn(performance, 'now').mockImplementation(() => now() + 1100);
	expect(await post().finally(() => clock.mockRestore())).toBe(401);
});

test.each([
	['template:approved', 1],
	['sign:approved', 1],
	['template:rejected', 2],
	['sign:rejected', 2],
])("Jiguang's %s, repeated and then signed anew, gives %d", async (kind, count) => {
	const trigger = await serveTrigger('jiguang');
	const [earlier, later] = [60_000, 0].map((ageMs) =>
		sandbox.simulators.jiguang.buildCallback(kind, { signedAt: Date.now() - ageMs }),
	);
	for (const callback of [earlier, earlier, later]) await trigger.post(callback);
	expect(trigger.events()).toHaveLength(count);
});
