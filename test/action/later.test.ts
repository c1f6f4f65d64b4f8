// Messages that wait: who holds them, when they go, and what takes them back.
import '../support/noWaiting';
import { readFileSync } from 'node:fs';
import { systemClock } from '../../nodes/core/clock';
import { closeLogs } from '../../nodes/store';
import { findLocation } from '../../nodes/store/database/location';
import { PROVIDERS } from '../../nodes/providers/registry';
import { onBothDatabases } from '../log/support';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { gateway } from '../support/gateway';
import { callBack, loggedRows, loggedStates, loggedTotals } from '../support/log';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough, TWILIO_SERVICE } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { published } from '../support/trigger';
import { locator } from '../../tools/launcher/workflows';

const GH = 'smsOnlineGh';
const BY_N8N = { heldBy: 'n8n' };
const inMinutes = (minutes: number) =>
	new Date(Math.ceil(systemClock.now() / 60_000 + minutes) * 60_000).toISOString();
const PLAIN_NUMBER = { sender: locator('+14155550100') };
const parametersOf = (provider: string, options = {}, more = {}) =>
	sendThrough(provider, options, { ...(provider === 'twilio' && PLAIN_NUMBER), ...more });
const send = async (provider: string, options = {}, more = {}, rows = rowsFor(provider, 1)) =>
	(await runNode(parametersOf(provider, { splitOutputs: true, ...options }, more), { rows })).sms;
const later = (provider: string, options = {}, more = {}, rows?) =>
	send(provider, { sendAt: inMinutes(30), ...options }, more, rows);
const act = (provider: string, resource: string, operation: string, more = {}) =>
	runNode({ provider, resource, operation, ...more });
const live = (provider: string) =>
	sandbox.simulators[provider].messages.filter(({ state }) => state !== 'cancelled');
const texts = (provider: string) => live(provider).map(({ text }) => text);
const failures = (trigger) => trigger.events().filter(({ status }) => status === 'failed');
const stopThrough = (provider: string, to: string) =>
	callBack(provider, sandbox.simulators[provider].replyKind!, { to, text: 'STOP' });

async function after(minutes: number, trigger) {
	minutesPass(minutes);
	await trigger.tick();
	await trigger.tick();
}

test('rows that each cancel a number share one rewrite of the schedule, and count a person once', async () => {
	const rows = rowsFor(GH, 5);
	await later(GH, {}, {}, rows);
	const { requests } = sandbox.simulators[GH];
	const cancel = async (...cells: string[]) => {
		requests.length = 0;
		const { json } = await runNode(
			{ provider: GH, resource: 'log', operation: 'cancel', to: '{$phone}' },
			{ rows: cells.map((phone) => ({ phone })) },
		);
		return { counts: json.map(({ cancelled }) => cancelled), requests: requests.length };
	};
	const [a, b, c, d] = rows.map(({ phone }) => phone);
	const alone = await cancel(a);
	expect(await cancel(b, `${b}, ${c}, ${d}`, a)).toEqual({ ...alone, counts: [1, 2, 0] });
	expect(live(GH)).toHaveLength(1);
});

describe('who holds a message', () => {
	const service = { sender: locator(TWILIO_SERVICE) };

	test.each([
		['twilio', {}, {}, 'n8n'],
		['twilio', {}, service, 'provider'],
		['twilio', { sendAt: inMinutes(5) }, service, 'n8n'],
		['twilio', BY_N8N, service, 'n8n'],
		[GH, {}, {}, 'provider'],
		['engageLabSms', {}, {}, 'n8n'],
		['engageLabSms', { heldBy: 'provider' }, {}, 'provider'],
		['kannel', {}, {}, 'n8n'],
	])('%s with %j %j: %s', async (provider, options, more, heldBy) => {
		await published(provider);
		const [preview] = await later(provider, { ...options, dryRun: true }, more);
		expect(preview).toMatchObject({ status: 'preview', heldBy });
		expect(await later(provider, options, more)).toMatchObject([
			{ status: 'scheduled', heldBy, scheduleId: expect.any(String) },
		]);
		expect(live(provider)).toHaveLength(heldBy === 'n8n' ? 0 : 1);
	});

	test('without a trigger, only a provider can', async () => {
		expect(await later('engageLabSms')).toMatchObject([{ heldBy: 'provider' }]);
		for (const refused of [await later('twilio'), await later(GH, BY_N8N)]) {
			expect(refused).toMatchObject([
				{ reason: 'cannot_schedule', detail: expect.stringContaining('publish a workflow') },
			]);
		}
	});

	test("nor can it where another account's trigger could hear a STOP", async () => {
		await published('twilio');
		expect(await later(GH)).toMatchObject([
			{ reason: 'cannot_schedule', detail: expect.stringMatching(/publish.*'Held By'/) },
		]);
		expect(verdicts(await later(GH, { heldBy: 'provider' }))).toEqual(['scheduled']);
	});
});

onBothDatabases(() => {
	test('each held message goes at its own time, once, and its report settles it', async () => {
		const [trigger, second] = [await published('twilio'), await published('twilio')];
		const rows = rowsFor('twilio', 2).map((row, at) => ({ ...row, when: inMinutes(at ? 120 : 1) }));
		const sms = await send('twilio', { sendAt: '{$when}' }, { campaign: 'May' }, rows);
		expect(await loggedRows('twilio', { state: 'scheduled' })).toHaveLength(2);
		expect(await loggedRows('twilio', { state: 'pending' })).toHaveLength(2);
		await after(0.9, trigger);
		expect(texts('twilio')).toEqual([]);
		minutesPass(1.2);
		await Promise.all([trigger.tick(), second.tick()]);
		expect(texts('twilio')).toEqual([sms[0].text]);
		await after(119, trigger);
		await after(6, trigger);
		expect(texts('twilio')).toEqual(sms.map(({ text }) => text));
		expect(await loggedRows('twilio')).toMatchObject(
			sms.map(({ logId }) => ({ sms: { logId, state: 'delivered', campaign: 'May' } })),
		);
	});

	test('after an outage it is overdue, and past its delay it expires with an event', async () => {
		const trigger = await published(GH);
		await later(GH, { ...BY_N8N, maxDelayMinutes: 20 });
		await later(GH, BY_N8N, {}, rowsFor(GH, 2).slice(1));
		minutesPass(60);
		expect(await loggedTotals()).toMatchObject({
			...{ pending: 2, scheduled: 2, overdue: 2 },
			text: expect.stringContaining('should have gone by now'),
		});
		await after(0, trigger);
		expect(live(GH)).toMatchObject([{ to: expect.stringContaining(phone(GH, 2).slice(1)) }]);
		expect(failures(trigger)).toMatchObject([
			{ reason: 'expired', to: phone(GH, 1), message: { row: { name: 'N1' } } },
		]);
		expect(await loggedRows(GH, { state: 'not_sent' })).toMatchObject([
			{ sms: { reason: 'expired' } },
		]);
	});

	test('a row with the same key replaces its waiting message, and an unchanged one is skipped', async () => {
		const trigger = await published('twilio');
		const remind = (sendAt: string) =>
			send('twilio', { sendAt, sendOnceKey: '{$key}' }, { campaign: 'Clinic' });
		const [early, late] = [inMinutes(30), inMinutes(90)];
		await remind(early);
		const [{ scheduleId }] = await remind(late);
		expect(await remind(late)).toMatchObject([{ reason: 'already_sent', scheduleId }]);
		expect(await remind('soon')).toMatchObject([
			{ status: 'skipped', detail: expect.stringMatching(/soon.*will still go/) },
		]);
		await after(60, trigger);
		expect(texts('twilio')).toEqual([]);
		await after(32, trigger);
		expect(verdicts(await remind(inMinutes(30)))).toEqual(['skipped already_sent']);
		expect([texts('twilio').length, (await loggedRows('twilio')).length]).toEqual([1, 1]);
	});

	test('it outlasts retention, whose days count from its time', async () => {
		const credentials = { logDays: 1 };
		const trigger = await published('twilio', { credentials });
		const parameters = parametersOf('twilio', { sendAt: inMinutes(3 * 24 * 60) });
		await runNode(parameters, { rows: rowsFor('twilio', 1), credentials });
		await after(2 * 24 * 60, trigger);
		expect(await loggedStates('twilio', credentials)).toEqual(['pending']);
		await after(24 * 60 + 2, trigger);
		expect(texts('twilio')).toHaveLength(1);
		await after(25 * 60, trigger);
		expect(await loggedStates('twilio', credentials)).toEqual([]);
	});
});

const SENDERS = PROVIDERS.filter(({ account }) =>
	account?.operations.some(({ kind, resource }) => kind === 'send' && resource === 'message'),
).map(({ id }) => id);

test.each(SENDERS)('%s sends the held text as it was previewed', async (provider) => {
	const trigger = await published(provider);
	const rows = rowsFor(provider, 3);
	await send(provider, {}, {}, rows);
	const atOnce = texts(provider);
	await later(provider, BY_N8N, {}, rows);
	await after(32, trigger);
	expect(texts(provider).slice(3).sort()).toEqual(atOnce.sort());
});

describe('a STOP through another account takes a waiting message back', () => {
	const cases = [
		...SENDERS.map((provider) => [provider, 'n8n', {}] as const),
		[GH, 'provider', {}] as const,
		['jiguang', 'provider', {}] as const,
		['twilio', 'provider', { sender: locator(TWILIO_SERVICE) }] as const,
	];

	test.each(cases)('from %s, held by %s', async (provider, heldBy, more) => {
		const trigger = await published(provider);
		await later(provider, { heldBy }, more, rowsFor(provider, 2));
		await stopThrough(provider === 'twilio' ? 'engageLabSms' : 'twilio', phone(provider, 1));
		await trigger.tick();
		await after(32, trigger);
		expect(live(provider)).toMatchObject([
			{ to: expect.stringContaining(phone(provider, 2).slice(-8)) },
		]);
		expect(await loggedRows(provider, { state: 'not_sent' })).toMatchObject([
			{ sms: { to: phone(provider, 1), reason: 'opted_out' } },
		]);
	});

	test('or gives one alert, where the provider cannot cancel', async () => {
		const trigger = await published('engageLabSms');
		const [{ scheduleId, to }] = await later('engageLabSms', { heldBy: 'provider' });
		await stopThrough('twilio', to!);
		await after(1, trigger);
		await after(1, trigger);
		expect(trigger.events().filter(({ type }) => type === 'alert')).toMatchObject([
			{ subject: 'not_taken_back', detail: expect.stringContaining(scheduleId!) },
		]);
	});

	test('but not one that ignores opt-outs', async () => {
		const trigger = await published('kannel');
		const [{ to }] = await later('kannel', { ignoreOptOuts: true });
		await stopThrough('twilio', to!);
		await after(32, trigger);
		expect(texts('kannel')).toHaveLength(1);
	});
});

describe.each(['n8n', 'provider'])('held by %s', (heldBy) => {
	const schedule = async (count: number, options = {}, campaign = 'May') =>
		await later(GH, { heldBy, ...options }, { campaign }, rowsFor(GH, count));
	let trigger;
	beforeEach(async () => void (trigger = await published(GH)));
	const sentInTheEnd = () => after(120, trigger).then(() => texts(GH));

	test.each([
		['optOut', 'add'],
		['log', 'erase'],
	])('%s %s takes it back', async (resource, operation) => {
		const [{ to }, other] = await schedule(2);
		expect((await act(GH, resource, operation, { to })).sms).toMatchObject([{ status: 'done' }]);
		await trigger.unpublish();
		await trigger.publish();
		expect(await sentInTheEnd()).toEqual([other.text]);
	});

	test('log cancel takes back a whole campaign, or one number in it, and needs one of them', async () => {
		const [{ to }] = await schedule(70);
		const [kept] = await schedule(1, { sendAt: inMinutes(40) }, 'June');
		const cancel = (more) => act(GH, 'log', 'cancel', more);
		expect((await cancel({})).error?.message).toMatch(/Nothing was cancelled/);
		expect((await cancel({ campaign: 'may', to })).json).toMatchObject([{ cancelled: 1 }]);
		expect((await cancel({ campaign: 'May' })).json).toMatchObject([
			{ cancelled: 69, notTakenBack: [] },
		]);
		expect(await loggedTotals('May')).toMatchObject({ notSent: 70, scheduled: 0 });
		expect(await sentInTheEnd()).toEqual([kept.text]);
	});

	test("a changed row replaces only its own message, also beside a sibling's", async () => {
		const options = { heldBy, sendAt: inMinutes(30), sendOnceKey: '{$key}' };
		const rows = rowsFor(GH, 2).map((row) => ({ ...row, phone: phone(GH, 1) }));
		const [, sibling] = await send(GH, options, { campaign: 'May' }, rows);
		rows[0].balance = 77;
		const again = await send(GH, options, { campaign: 'May' }, rows);
		expect(again).toMatchObject([
			{ status: 'scheduled' },
			{ status: 'skipped', scheduleId: sibling.scheduleId, heldBy },
		]);
		expect((await sentInTheEnd()).sort()).toEqual([again[0].text, sibling.text].sort());
		expect(await loggedTotals('May')).toMatchObject({ total: 2 });
	});
});

test('a replacement that the provider refuses says that the earlier message is gone', async () => {
	await later(GH, { sendOnceKey: '{$key}' });
	sandbox.simulators[GH].faults = Array(4).fill('throttle');
	expect(await later(GH, { sendOnceKey: '{$key}', sendAt: inMinutes(60) })).toMatchObject([
		{ status: 'failed', detail: expect.stringContaining('already cancelled') },
	]);
	expect(live(GH)).toEqual([]);
});

test('a message that the provider will not take back is not replaced', async () => {
	const options = { heldBy: 'provider', sendOnceKey: '{$key}' };
	await later('engageLabSms', options);
	expect(await later('engageLabSms', { ...options, sendAt: inMinutes(60) })).toMatchObject([
		{ reason: 'already_sent', detail: expect.stringContaining('will still go') },
	]);
	expect(live('engageLabSms')).toHaveLength(1);
});

describe('at its time', () => {
	test('no credit gives a failed event for each, from which a second try can go', async () => {
		const trigger = await published(GH);
		await later(GH, { ...BY_N8N, batchSize: 1, concurrency: 1 }, {}, rowsFor(GH, 3));
		sandbox.simulators[GH].balance = 0;
		await after(32, trigger);
		expect(failures(trigger).map(({ reason }) => reason)).toEqual(Array(3).fill('no_credit'));
		const again = { to: '{$to}', text: '{$message.text}' };
		expect(verdicts(await send('twilio', {}, again, failures(trigger)))).toEqual(
			Array(3).fill('accepted'),
		);
	});

	test('a lost answer gives one alert, which names no message that a run has shown', async () => {
		const trigger = await published('kannel', { events: ['alert'], baseUrl: '' });
		await later('kannel', {}, {}, rowsFor('kannel', 2));
		sandbox.simulators.kannel.faults = ['resetAfter', 'resetAfter'];
		expect(verdicts(await send('kannel', {}, { text: 'Now' }))).toEqual(['unknown no_reply']);
		await after(32, trigger);
		expect(trigger.events()).toEqual([]);
		await after(11, trigger);
		await after(11, trigger);
		expect(trigger.events()).toMatchObject([{ subject: 'send_unconfirmed', value: 1 }]);
	});

	test('it waits out a provider that is throttling', async () => {
		const trigger = await published('twilio');
		await later('twilio');
		sandbox.simulators.twilio.faults = Array(4).fill('throttle');
		await after(32, trigger);
		expect([texts('twilio'), failures(trigger)]).toEqual([[], []]);
		expect(trigger.logged).toEqual([expect.stringContaining('overdue')]);
		await after(1, trigger);
		expect(texts('twilio')).toHaveLength(1);
	});

	test('a cancel while it is being throttled holds', async () => {
		let cancelled: Promise<unknown> | undefined;
		const credentials = await gateway(sandbox.simulators[GH], async (response) => {
			const cancel = { provider: GH, resource: 'log', operation: 'cancel', campaign: 'May' };
			await (cancelled ??= runNode(cancel, { credentials }));
			response.writeHead(429).end();
		});
		const trigger = await published(GH, { credentials });
		const options = { ...BY_N8N, sendAt: inMinutes(1) };
		await runNode(parametersOf(GH, options, { campaign: 'May' }), {
			rows: rowsFor(GH, 1),
			credentials,
		});
		await after(3, trigger);
		expect(await loggedStates(GH, credentials)).toEqual(['not_sent']);
	});

	test('quiet hours that an outage has brought are kept', async () => {
		const trigger = await published('twilio');
		const quietHours = [inMinutes(40), inMinutes(100)].map((at) => at.slice(11, 16)).join('-');
		await later('twilio', { quietHours, timeZone: 'UTC' });
		await after(50, trigger);
		expect(texts('twilio')).toEqual([]);
		await after(52, trigger);
		expect(texts('twilio')).toHaveLength(1);
	});

	test('the daily limit counts then, and not when it was held', async () => {
		const trigger = await published('twilio');
		const options = { maxSegmentsPerDay: 2 };
		const sms = await later('twilio', options, {}, rowsFor('twilio', 3));
		expect(verdicts(sms)).toEqual(Array(3).fill('scheduled'));
		await after(32, trigger);
		expect([texts('twilio').length, failures(trigger)]).toMatchObject([
			2,
			[{ reason: 'over_limit' }],
		]);
	});
});

describe('waiting for a daily limit', () => {
	test.each([
		[{ maxSegmentsPerDay: 2 }, rowsFor('twilio', 5)],
		[
			{ maxPerNumberPerDay: 2 },
			rowsFor('twilio', 5).map((row) => ({ ...row, phone: phone('twilio', 1) })),
		],
	])('%j spreads a run over days', async (limit, rows) => {
		const trigger = await published('twilio');
		const sms = await send('twilio', { ...limit, overLimit: 'wait' }, {}, rows);
		expect(verdicts(sms)).toEqual(['accepted', 'accepted', ...Array(3).fill('scheduled')]);
		const counts: number[] = [];
		for (const hours of [23, 1.1, 23, 1.1]) {
			await after(hours * 60, trigger);
			counts.push(texts('twilio').length);
		}
		expect(counts).toEqual([2, 4, 4, 5]);
	});

	test('needs a trigger', async () => {
		expect(await send('twilio', { overLimit: 'wait' })).toMatchObject([
			{ reason: 'run_stopped', detail: expect.stringContaining('publish a workflow') },
		]);
	});
});

test('the outbox has no secret, and without Keep Texts and Rows its text goes when it has left', async () => {
	const { callbackSecret, password } = sandbox.simulators.kannel.credentials;
	const trigger = await published('kannel');
	const callbackUrl = `${trigger.url}?token=${callbackSecret}`;
	await later('kannel', { keepContent: false, callbackUrl }, { text: 'Scan results' });
	const stored = () =>
		closeLogs().then(() => readFileSync(findLocation(process.env).file, 'latin1'));
	const found = async () => {
		const bytes = await stored();
		return ['Scan results', callbackSecret, password].map((text) => bytes.includes(text));
	};
	expect(await found()).toEqual([true, false, false]);
	await after(32, trigger);
	expect([texts('kannel'), await found()]).toEqual([['Scan results'], [false, false, false]]);
});

test('a question for later is held too, and the execution waits from then', async () => {
	const trigger = await published('twilio');
	const sendAt = inMinutes(30);
	const question = parametersOf('twilio', { sendAt }, { operation: 'sendAndWait', waitMinutes: 5 });
	const { waitTill } = await runNode(question, { rows: rowsFor('twilio', 1) });
	expect(waitTill!.getTime()).toBeGreaterThanOrEqual(Date.parse(sendAt) + 5 * 60_000);
	await after(32, trigger);
	expect(texts('twilio')).toHaveLength(1);
});

describe('a STOP that came while n8n was down', () => {
	async function outage(provider: string, holder: string) {
		const triggers = await Promise.all([...new Set([holder, provider])].map((id) => published(id)));
		const rows = rowsFor(provider, 2);
		await send(provider, {}, {}, rows);
		minutesPass(6);
		for (const trigger of triggers) await trigger.tick();
		expect(verdicts(await later(holder, BY_N8N, {}, rows))).toEqual(['scheduled', 'scheduled']);
		for (const trigger of triggers) await trigger.unpublish();
		minutesPass(10);
		const vendor = sandbox.simulators[provider];
		await vendor.fire(vendor.replyKind!, { to: phone(provider, 1), text: 'Stop texting me' });
		minutesPass(25);
		vendor.messages.length = 0;
		return triggers;
	}

	test.each(['twilio', 'jiguang'])('is fetched from %s before overdue messages go', async (id) => {
		const [trigger] = await outage(id, id);
		await trigger.publish();
		await after(0, trigger);
		expect(live(id)).toMatchObject([{ to: phone(id, 2) }]);
	});

	test("is waited for by another account's messages", async () => {
		const [holder, hearer] = await outage('twilio', 'kannel');
		for (const trigger of [holder, hearer]) await trigger.publish();
		for (const trigger of [holder, hearer, holder]) await trigger.tick();
		expect(live('kannel')).toMatchObject([{ to: phone('twilio', 2) }]);
	});

	test('but for two minutes only, since its trigger may stay off', async () => {
		const [holder] = await outage('twilio', 'kannel');
		await holder.publish();
		await after(2.1, holder);
		expect(live('kannel')).toHaveLength(2);
	});
});

test.each([
	[{ sendAt: '2099-01-20 2:30' }, 'failed invalid_time'],
	[{ sendAt: '2099-01-20', atTime: '2:30' }, 'failed invalid_time'],
	[{ sendAt: '2099-01-20 2:30', atTime: '9:00' }, 'scheduled'],
	[{ sendAt: '2099-01-20 2:30 pm' }, 'scheduled'],
	[{ sendAt: '2099-01-20 02:30' }, 'scheduled'],
])('a time that could be at night or in the afternoon: %j is %s', async (options, verdict) => {
	expect(verdicts(await send(GH, options))).toEqual([verdict]);
});
