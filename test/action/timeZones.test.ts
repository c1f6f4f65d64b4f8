// Times are on the right clock with nothing set, and a blank never sends a text early.
import { DateTime } from 'luxon';
import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { inHours, rowsFor, sendThrough } from '../support/samples';
import { locator } from '../../tools/launcher/workflows';

const DAY = DateTime.utc().plus({ days: 5 }).toISODate();
const [ACCRA, LAGOS, US, BRAZIL] = [
	'+233241000001',
	'+2348021000001',
	'+14152010001',
	'+5511961234567',
];
const SHANGHAI = '+8613810000001';

const at = (time: string, zone: string) =>
	DateTime.fromISO(`${DAY}T${time}`, { zone }).toUTC().toISO();

/** A dry run in a workflow without a time zone, unless one is given. */
async function preview(
	options: object,
	rows: object[],
	{ text = 'Hi', timezone = null as string | null } = {},
) {
	const parameters = sendThrough('smsOnlineGh', options, { text, dryRun: true });
	return (await runNode(parameters, { rows, timezone })).sms;
}

const rowsTo = (...phones: string[]) => phones.map((phone) => ({ phone }));

afterEach(() => delete process.env.GENERIC_TIMEZONE);

describe('a blank', () => {
	const rows = [
		{ phone: ACCRA, date: DAY, time: '09:00', when: `${DAY} 09:00` },
		{ phone: LAGOS, date: DAY, time: ' ', when: '' },
		{ phone: SHANGHAI, date: DAY, time: null, when: null },
	];

	test.each([
		'{$when}',
		'={{ $json.when }}',
		"={{ $('Rows').item.json.when }}",
		'={{ $json.when?.trim() }}',
		"={{ $json.when || '' }}",
		"={{ $json.date }} {{ $json.time ?? '' }}",
	])('in Send At %s fails its row', async (sendAt) => {
		expect(verdicts(await preview({ sendAt }, rows))).toEqual([
			'preview',
			'failed missing_value',
			'failed missing_value',
		]);
	});

	test('in Send At means at once only with an empty fallback', async () => {
		const sms = await preview({ sendAt: '{$when|}' }, rows);
		expect(sms.map(({ status, sendAt }) => [status, sendAt ?? null])).toEqual([
			['preview', at('09:00', 'Africa/Accra')],
			['preview', null],
			['preview', null],
		]);
	});

	test.each(['timeZone', 'quietHoursZone'])('in %s fails its row', async (name) => {
		const options = {
			sendAt: `${DAY} 12:00`,
			quietHours: '21:00-08:00',
			[name]: '={{ $json.zone }}',
		};
		const [result] = await preview(options, [{ phone: ACCRA, zone: '' }]);
		expect(result).toMatchObject({ status: 'failed', detail: expect.stringMatching(/is blank/) });
	});

	test.each([
		['quietHours', ''],
		['allowedCountries', ' '],
		['allowedCountries', []],
	])('from the expression in %s does not turn that guard off (%j)', async (name, value) => {
		const [result] = await preview({ [name]: '={{ $json.value }}' }, [{ phone: ACCRA, value }]);
		expect(result).toMatchObject({ reason: 'run_stopped', detail: expect.stringMatching(/blank/) });
	});
});

describe('where nobody chose a time zone', () => {
	const sendAt = `${DAY} 09:00`;

	test("Send At is on the number's clock", async () => {
		const sms = await preview({ sendAt }, rowsTo(ACCRA, LAGOS, SHANGHAI));
		expect(sms.map((result) => result.sendAt)).toEqual(
			['Africa/Accra', 'Africa/Lagos', 'Asia/Shanghai'].map((zone) => at('09:00', zone)),
		);
	});

	test('a row fails with the remedy if its country has several zones', async () => {
		const sms = await preview({ sendAt }, rowsTo(BRAZIL, US, '+14165550123', '12'));
		expect(verdicts(sms)).toEqual([
			...Array(3).fill('failed invalid_time'),
			'failed invalid_number',
		]);
		expect(sms[0].detail).toMatch(/^Brazil has several time zones.*workflow's settings/);
	});

	test.each([{}, { sendAt: inHours(30) }, { sendAt: '={{ $now.plus({ hours: 30 }) }}' }])(
		'such a row needs no zone with %j',
		async (options) => {
			expect(verdicts(await preview(options, rowsTo(BRAZIL)))).toEqual(['preview']);
		},
	);

	test("quiet hours are the number's own", async () => {
		const options = { sendAt: `${DAY}T06:00:00Z`, quietHours: '21:00-08:00' };
		const sms = await preview(options, rowsTo(ACCRA, SHANGHAI));
		expect(sms.map((result) => result.sendAt)).toEqual([at('08:00', 'UTC'), at('06:00', 'UTC')]);
	});

	test.each(['$now', '$today'])("%s is on the number's clock too", async (name) => {
		const options = { sendAt: `={{ ${name}.plus({ days: 5 }).set({ hour: 9 }).startOf('hour') }}` };
		const [result] = await preview(options, rowsTo(ACCRA));
		expect(result.sendAt).toBe(at('09:00', 'Africa/Accra'));
	});

	test("New York's counts once the workflow or n8n's settings name it", async () => {
		const [ofWorkflow] = await preview({ sendAt }, rowsTo(ACCRA), { timezone: 'America/New_York' });
		process.env.GENERIC_TIMEZONE = 'America/New_York';
		const [ofN8n] = await preview({ sendAt }, rowsTo(ACCRA));
		expect([ofWorkflow.sendAt, ofN8n.sendAt]).toEqual(
			Array(2).fill(at('09:00', 'America/New_York')),
		);
	});

	test("Since is on the clock of the provider's country", async () => {
		const rows = [{ phone: ACCRA, name: 'Esi', balance: 1 }];
		await runNode(sendThrough('smsOnlineGh'), { rows });
		const since = DateTime.utc().minus({ hours: 1 }).toFormat('yyyy-MM-dd HH:mm');
		const list = { resource: 'log', operation: 'getAll', filters: { since } };
		expect((await runNode(list, { timezone: null })).sms).toMatchObject([{ to: ACCRA }]);
	});

	async function moved(provider: string, phones: string[], time: string) {
		const rows = phones.map((phone) => ({ phone, name: 'Esi', balance: 1 }));
		const { sms } = await runNode(sendThrough(provider, { sendAt: inHours(30) }), {
			rows,
			timezone: null,
		});
		const schedule = { provider, resource: 'scheduledMessage', scheduleId: sms[0].scheduleId };
		const update = { ...schedule, operation: 'update', updateFields: { sendAt: time } };
		const node = { onError: 'continueRegularOutput' as const };
		return (await runNode(update, { timezone: null, node })).sms[0];
	}

	test.each([
		['smsOnlineGh', LAGOS, 'Africa/Lagos'],
		['jiguang', SHANGHAI, 'Asia/Shanghai'],
	])("an update through %s is on the clock of the schedule's recipients", async (id, to, zone) => {
		expect((await moved(id, [to], `${DAY} 11:30`)).sendAt).toBe(at('11:30', zone));
	});

	test.each([
		[[ACCRA, LAGOS], `${DAY} 11:30`, /different time zones/],
		[[ACCRA], DAY!, /no time of day/],
		[[ACCRA], "={{ '' }}", /is blank/],
	])('an update for %j to %s is refused', async (phones, time, detail) => {
		expect(await moved('smsOnlineGh', phones, time)).toMatchObject({
			status: 'failed',
			detail: expect.stringMatching(detail),
		});
	});
});

test('a bare date sends nobody a text at midnight', async () => {
	const timeWith = async (options: object) => {
		const [result] = await preview({ sendAt: DAY, ...options }, rowsTo(ACCRA));
		return result.status === 'failed' ? result.detail : result.sendAt;
	};
	expect(await timeWith({})).toMatch(/has no time of day/);
	expect(await timeWith({ daysBefore: 1 })).toMatch(/has no time of day/);
	expect(await timeWith({ sendAt: `${DAY}T00:00:00.000Z`, daysBefore: 1 })).toMatch(
		/no time of day/,
	);
	expect(await timeWith({ atTime: '09:00' })).toBe(at('09:00', 'UTC'));
	expect(await timeWith({ quietHours: '21:00-08:00' })).toBe(at('08:00', 'UTC'));
	expect(await timeWith({ sendAt: `${DAY} 00:00` })).toBe(at('00:00', 'UTC'));
});

describe('a time in the text', () => {
	const BOTH = '{$a:date} {$a:time}';
	const [NEW_YORK, LOS_ANGELES] = ['America/New_York', 'America/Los_Angeles'];

	test.each([
		['2027-01-06T01:00:00Z', BOTH, ACCRA, NEW_YORK, LOS_ANGELES, '5 Jan 2027 17:00'],
		['2027-01-06T01:00:00Z', BOTH, ACCRA, NEW_YORK, '{$zone}', '6 Jan 2027 10:00'],
		['2027-01-06T01:00:00Z', BOTH, LAGOS, NEW_YORK, 'recipient', '6 Jan 2027 2:00'],
		['2027-01-06T01:00:00Z', BOTH, LAGOS, NEW_YORK, undefined, '5 Jan 2027 20:00'],
		['2027-01-06T01:00:00Z', BOTH, LAGOS, null, undefined, '6 Jan 2027 2:00'],
		['2027-01-06T01:00:00+00:00', BOTH, LAGOS, null, undefined, '6 Jan 2027 2:00'],
		['2027-01-06T00:00:00.000Z', BOTH, US, null, LOS_ANGELES, '5 Jan 2027 16:00'],
		['2027-01-06T00:00:00.000Z', '{$a:date}', US, null, LOS_ANGELES, '6 Jan 2027'],
		['2027-01-05T20:00:00-05:00', BOTH, US, null, LOS_ANGELES, '5 Jan 2027 17:00'],
		['2027-01-05T09:00:00-08:00', BOTH, US, null, undefined, '5 Jan 2027 9:00'],
		['2027-01-05 09:00', BOTH, BRAZIL, null, undefined, '5 Jan 2027 9:00'],
	])(
		'%s as %s, to %s, in a workflow in %s with the Time Zone %s, is %s',
		async (a, text, phone, timezone, timeZone, expected) => {
			const rows = [{ phone, a, zone: 'Asia/Tokyo' }];
			expect((await preview({ timeZone }, rows, { text, timezone }))[0].text).toBe(expected);
		},
	);

	test.each([BRAZIL, `${ACCRA}, ${LAGOS}`])(
		'fails for %s, whose zone is unknown',
		async (phone) => {
			const sms = await preview({}, [{ phone, a: '2027-01-06T01:00:00Z' }], { text: BOTH });
			expect(new Set(verdicts(sms))).toEqual(new Set(['failed invalid_time']));
		},
	);
});

describe('quiet hours', () => {
	const night = { sendAt: `${DAY}T06:00:00Z`, quietHours: '21:00-08:00' };

	test.each([
		[US, null, {}, 'Pacific/Honolulu'],
		[US, 'Europe/Berlin', {}, 'Pacific/Honolulu'],
		[US, 'America/Chicago', { quietHoursZone: 'recipient' }, 'Pacific/Honolulu'],
		[US, 'America/Chicago', {}, 'America/Chicago'],
		[BRAZIL, null, {}, 'America/Rio_Branco'],
		[ACCRA, 'Asia/Shanghai', {}, 'Africa/Accra'],
		[ACCRA, 'Asia/Shanghai', { timeZone: 'Africa/Lagos' }, 'Africa/Lagos'],
	])('for %s, in a workflow in %s with %j, end at 8 in %s', async (to, timezone, options, zone) => {
		const [result] = await preview({ ...night, ...options }, rowsTo(to), { timezone });
		expect(result.sendAt).toBe(at('08:00', zone));
	});

	test('that leave no hour in all zones fail the row', async () => {
		expect(await preview({ ...night, quietHours: '12:00-09:00' }, rowsTo(US))).toMatchObject([
			{ reason: 'invalid_time', detail: expect.stringContaining('Quiet Hours Time Zone') },
		]);
	});
});

describe("Jiguang's marketing hours", () => {
	const send = async (template: string, time: string) => {
		const more = { templateId: locator(template) };
		const parameters = sendThrough('jiguang', { sendAt: at(time, 'Asia/Shanghai') }, more);
		return (await runNode(parameters, { rows: rowsFor('jiguang', 1) })).sms[0];
	};

	test.each([
		['2002', '06:00', '08:00'],
		['2002', '20:59', '20:59'],
		['2001', '06:00', '06:00'],
	])('template %s for %s goes at %s', async (template, asked, sent) => {
		expect((await send(template, asked)).sendAt).toBe(at(sent, 'Asia/Shanghai'));
	});

	test('hold for an update', async () => {
		const { scheduleId } = await send('2002', '12:00');
		const updateFields = { sendAt: at('22:00', 'Asia/Shanghai') };
		const update = { resource: 'scheduledMessage', operation: 'update', scheduleId, updateFields };
		const { error } = await runNode({ provider: 'jiguang', ...update });
		expect(error?.message).toMatch(/only from 08:00 to 21:00/);
	});
});
