// What is right with no option set.
import '../support/noWaiting';
import { systemClock } from '../../nodes/core/clock';
import { openLog } from '../../nodes/store';
import { locator } from '../../tools/launcher/workflows';
import { account, onBothDatabases } from '../log/support';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { callBack, loggedRows } from '../support/log';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { published } from '../support/trigger';

const GH = 'smsOnlineGh';
const LAGOS = '+2348021000001';
const DAY = 24 * 60;
const inMinutes = (minutes: number) =>
	new Date(Math.ceil(systemClock.now() / 60_000 + minutes) * 60_000).toISOString();
const span = (from: number, to: number) =>
	[from, to].map((minutes) => inMinutes(minutes).slice(11, 16)).join('-');
const send = (options = {}, rows: object[] = rowsFor(GH, 1), more = {}, setup = {}) =>
	runNode(sendThrough(GH, { splitOutputs: true, ...options }, more), { rows, ...setup });
const live = () => sandbox.simulators[GH].messages.filter(({ state }) => state !== 'cancelled');

describe('a second try keeps the guards of the first', () => {
	const second = (rows: object[], options = {}, to = '{$sms.to}') =>
		runNode(sendThrough('engageLabSms', { splitOutputs: true, ...options }, { to }), { rows });

	test.each(['{$sms.to}', '{$phone}'])('Allowed Countries, with To %s', async (to) => {
		const { json } = await send({ allowedCountries: ['GH'] }, rowsFor('engageLabSms', 1));
		expect(verdicts((await second(json, {}, to)).sms)).toEqual(['failed country_not_allowed']);
		expect(verdicts((await second(json, { allowedCountries: ['NG'] }, to)).sms)).toEqual([
			'accepted',
		]);
	});

	test('Max Segments per Message', async () => {
		const rows = [{ ...rowsFor(GH, 1)[0], name: 'x'.repeat(200) }];
		const { json } = await send({ maxSegments: 1 }, rows);
		expect(verdicts((await second(json)).sms)).toEqual(['failed too_long']);
	});

	test('Max Messages per Number per Day, and Keep Texts and Rows', async () => {
		await send({}, rowsFor(GH, 1), { text: 'Earlier' });
		sandbox.simulators[GH].balance = 0;
		const { json } = await send({ maxPerNumberPerDay: 2, keepContent: false });
		sandbox.simulators[GH].balance = 100;
		await send({}, rowsFor(GH, 1), { text: 'Meanwhile' });
		expect(verdicts((await second(json)).sms)).toEqual(['skipped over_limit']);
		expect(await loggedRows('engageLabSms')).toMatchObject([{ sms: { text: null } }]);
	});

	test('Quiet Hours, after a failed delivery, but not for a note to someone else', async () => {
		const [end, quietHours] = [inMinutes(180), span(60, 180)];
		const [{ messageId, to }] = (await send({ quietHours })).sms;
		minutesPass(90);
		const events = await callBack(GH, 'DS_UNDELIVERED', { messageId, to } as never);
		const rows = events.map((event) => ({ ...event, name: 'N1', balance: 0 }));
		expect((await second(rows, {}, '{$to}')).sms).toMatchObject([{ sendAt: end }]);
		expect(verdicts((await second(rows, {}, LAGOS)).sms)).toEqual(['accepted']);
	});

	test("a country that only the first provider cannot reach is the second's to send", async () => {
		const first = sendThrough('jiguang', { splitOutputs: true });
		const { json } = await runNode(first, { rows: rowsFor('engageLabSms', 1) });
		expect(verdicts((await second(json)).sms)).toEqual(['accepted']);
	});
});

test.each([
	[phone(GH, 2), /Do Not Send To/],
	[phone(GH, 2).slice(0, -1), /Do Not Send To/],
	[LAGOS, /^Updated/],
])("with %s in the send's Do Not Send To, adding a number gives %s", async (entry, detail) => {
	const options = { sendAt: inMinutes(30), doNotSendTo: `+14152010001, ${entry}` };
	const rows = [{ phone: '+233209876543' }];
	const [{ scheduleId }] = (await send(options, rows, { text: 'We open at 9.' })).sms;
	const destinations = { add: [{ to: phone(GH, 2) }] };
	const update = { resource: 'scheduledMessage', operation: 'update', scheduleId, destinations };
	const [result] = (await runNode(update)).sms;
	expect(result.status === 'done' ? 'Updated' : result.detail).toMatch(detail);
});

describe.each(['n8n', 'provider'])('a list of appointments that %s holds', (heldBy) => {
	const options = { heldBy, sendAt: '{$when}', daysBefore: 1, sendOnceKey: '{$key}' };
	const remind = async (rows: object[], more = {}) =>
		verdicts((await send({ ...options, ...more }, rows, { campaign: 'Clinic' })).sms);
	const list = () => rowsFor(GH, 2).map((row) => ({ ...row, when: inMinutes(DAY + 30) }));
	const waiting = async () =>
		(await loggedRows(GH, { state: 'scheduled' })).map(({ sms }) => sms!['to']).sort();
	const phones = (...indexes: number[]) => indexes.map((index) => phone(GH, index));
	let trigger;
	beforeEach(async () => void (trigger = await published(GH)));

	test('reminds once more of one that is moved after its reminder went', async () => {
		const rows = list();
		await remind(rows);
		minutesPass(32);
		await trigger.tick();
		expect(await remind([{ ...rows[0], when: inMinutes(DAY + 60) }])).toEqual([
			'skipped already_sent',
		]);
		rows[0].when = inMinutes(3 * DAY);
		expect(await remind(rows, { daysBefore: undefined })).toEqual(
			Array(2).fill('skipped already_sent'),
		);
		expect(await remind(rows)).toEqual(['scheduled', 'skipped already_sent']);
		expect(await remind(rows)).toEqual(Array(2).fill('skipped already_sent'));
		minutesPass(2 * DAY + 2);
		await trigger.tick();
		expect(live()).toHaveLength(3);
	});

	test.each([{ daysBefore: 1 }, { atTime: '23:59' }, { timeZone: 'Pacific/Honolulu' }])(
		'reminds nobody again when only the settings change, to %j',
		async (change) => {
			const rows = list().map((row) => ({ ...row, when: inMinutes(3 * DAY + 30) }));
			await remind(rows, { daysBefore: 3 });
			minutesPass(32);
			await trigger.tick();
			const again = await remind(rows, { daysBefore: 2, ...change });
			expect(again).toEqual(Array(2).fill('skipped already_sent'));
		},
	);

	test('takes back the message to a number that was changed', async () => {
		const [same, changed] = list();
		await remind([same, changed]);
		await remind([same, { ...changed, phone: phone(GH, 3) }]);
		expect(await waiting()).toEqual(phones(1, 3));
	});

	test.each([
		['a second number in the row', (a, b) => [a, { ...b, phone: phones(2, 3).join() }], {}],
		['a second row with the key', (a, b) => [a, b, { ...b, phone: phone(GH, 3) }], {}],
		['the old number in another column', (a, b) => [a, { ...b, phone: phone(GH, 3), b }], {}],
		['someone else with the key', (a, b) => [a, { ...b, phone: phone(GH, 3), name: 'Yaa' }], {}],
		['a run of the one row', (_, b) => [{ ...b, phone: phone(GH, 3) }], {}],
		['one key for all', (a, b) => [a, { ...b, phone: phone(GH, 3) }], { sendOnceKey: 'May' }],
	])('takes nothing back for %s', async (_, change, more) => {
		const [a, b] = list();
		await remind([a, b], more);
		await remind(change(a, b), more);
		expect(await waiting()).toEqual(phones(1, 2, 3));
	});

	test('takes nothing back where two lists share their keys', async () => {
		const mothers = list();
		const fathers = mothers.map((row, index) => ({ ...row, phone: phone(GH, index + 3) }));
		for (const rows of [mothers, fathers.slice(0, 1), fathers]) await remind(rows);
		expect(await waiting()).toEqual(phones(1, 2, 3, 4));
	});
});

describe('where a stranger or a model chooses the number', () => {
	const tool = { node: { type: 'smsDispatchTool' } };
	const rows = [phone(GH, 1), LAGOS].map((phone) => ({ phone }));
	const code = { resource: 'verificationCode', operation: 'send', text: 'Use {$code}' };
	const asAgent = async (text: string, options = {}) =>
		verdicts((await send(options, rows.slice(0, 1), { text }, tool)).sms)[0];

	describe.each([
		['a code', code, {}],
		["an agent's text", { text: 'Hi' }, tool],
	])('%s', (_, more, setup) => {
		test.each([
			[{}, {}, 'failed country_not_allowed'],
			[{ allowedCountries: ['GH', 'NG'] }, {}, 'accepted'],
			[{ allowedCountries: [] }, {}, 'failed country_not_allowed'],
			[{}, { defaultCountry: '' }, 'accepted'],
			[{}, { to: LAGOS }, 'accepted'],
		])('to another country with %j %j is %s', async (options, to, verdict) => {
			const { sms } = await send(options, rows.slice(1), { ...more, ...to }, setup);
			expect(verdicts(sms)).toEqual([verdict]);
		});
	});

	test('an agent sends a person 20 texts a day, and 30 segments in a call', async () => {
		for (let count = 0; count < 20; count++) expect(await asAgent(`Hi ${count}`)).toBe('accepted');
		expect(await asAgent('More')).toBe('skipped over_limit');
		expect(await asAgent('More', { maxPerNumberPerDay: 50 })).toBe('accepted');
		const many = [
			{
				phone: rowsFor(GH, 32)
					.slice(1)
					.map((row) => row.phone),
			},
		];
		const { sms } = await send({}, many, { text: 'Hi' }, tool);
		expect(new Set(verdicts(sms))).toEqual(new Set(['skipped over_budget']));
	});

	test('an agent sends a person no more codes a day than anyone else may', async () => {
		const results: string[] = [];
		for (let count = 0; count < 6; count++)
			results.push(
				...verdicts((await send({ resendSeconds: 0 }, rows.slice(0, 1), code, tool)).sms),
			);
		expect(results).toEqual([...Array(5).fill('accepted'), 'skipped over_limit']);
	});

	test('a typed key lets an agent text a person once, however it words the text', async () => {
		const options = { sendOnceKey: 'chat', repeatWindow: 0 };
		const results: string[] = [];
		for (const text of ['One', 'Two']) results.push(await asAgent(text, options));
		expect(results).toEqual(['accepted', 'skipped already_sent']);
	});
});

describe('an amount without a format', () => {
	test.each([
		['{$Balance}', { Balance: 12.5 }, '12.50'],
		['={{ $json.school_fees }}', { school_fees: '12,5' }, '12,50'],
		['GHS {$due}', { due: 12.5 }, 'GHS 12.50'],
		['={{ $json.due * 1 }} €', { due: -0.5 }, '-0.50 €'],
		['${$due:0.0} {$Balance}', { due: 12.5, Balance: 12 }, '$12.5 12'],
		['{$total} kg, room {$room}', { total: 12.5, room: '2.1' }, '12.5 kg, room 2.1'],
	])('in %s, of %j, reads %s', async (text, cells, expected) => {
		const { sms } = await send({ dryRun: true }, [{ phone: LAGOS, ...cells }], { text });
		expect(sms[0].text).toBe(expected);
	});

	test('has its cents in a template too, and not in a key or a reference', async () => {
		const rows = [{ ...rowsFor('jiguang', 1)[0], balance: 12.5 }];
		const more = { templateId: locator('2001') };
		const parameters = sendThrough('jiguang', { reference: '${$balance}' }, more);
		expect((await runNode(parameters, { rows })).sms).toMatchObject([
			{ text: expect.stringContaining('12.50元'), reference: '$12.5' },
		]);
	});
});

test.each([
	['trigger', {}, 1],
	['trigger', { splitOutputs: true }, 0],
	['manual', {}, 0],
] as const)(
	'runs of mode %s with %j and a failed row raise %i alert',
	async (mode, options, count) => {
		const trigger = await published(GH);
		const rows = [...rowsFor(GH, 1), { phone: '12', name: 'N', balance: 1 }];
		for (let turn = 0; turn < 2; turn++)
			await runNode(sendThrough(GH, { ...options, repeatWindow: 0 }), { rows, mode });
		await trigger.tick();
		expect(trigger.events().filter(({ type }) => type === 'alert')).toMatchObject(
			Array(count).fill({
				subject: 'rows_not_sent',
				detail: expect.stringMatching(/Failed: row 2/),
			}),
		);
	},
);

onBothDatabases(() => {
	test.each(['n8n', 'provider'])("a send's settings go once %s holds nothing", async (heldBy) => {
		const trigger = await published(GH);
		const storedSettings = async () => {
			const log = await openLog(account(), { now: () => systemClock.now() });
			await log.purge();
			const state = log.read(({ session }) =>
				session.db.selectFrom('sms_account_state').select('name').execute(),
			);
			return (await state).filter(({ name }) => name.startsWith('send settings'));
		};
		await send({ heldBy, sendAt: inMinutes(30), maxSegments: 2 });
		await send({ heldBy, sendAt: inMinutes(5 * DAY), maxSegments: 3 });
		minutesPass(32);
		await trigger.tick();
		minutesPass(2 * DAY);
		await trigger.tick();
		expect(await storedSettings()).toHaveLength(1);
		minutesPass(3 * DAY);
		await trigger.tick();
		expect(live()).toHaveLength(2);
		minutesPass(2 * DAY);
		await trigger.tick();
		expect(await storedSettings()).toEqual([]);
	});
});
