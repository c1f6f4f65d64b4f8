// Nobody is texted twice and every row comes back, judged by the simulators' own records.
import { resetClock } from '../support/noWaiting';
import { mapValues } from 'es-toolkit';
import fc from 'fast-check';
import { locator } from '../../tools/launcher/workflows';
import * as networkFaults from '../../nodes/providers/http/networkFaults';
import { Fault } from '../../nodes/core/fault';
import { closeLogs } from '../../nodes/store';
import { FAULTS, TABLES } from '../../tools/simulators';
import { useNewFolder } from '../support/emptyLog';
import { runNode } from '../support/engine';
import { cases } from '../support/length';
import {
	inHours,
	phone,
	sendThrough,
	TWILIO_SERVICE,
	SIMULATED_ACCOUNTS,
} from '../support/samples';
import { sandbox } from '../support/sandbox';

// Silence costs real time, so it is drawn less often.
const fault = fc.oneof(
	{ weight: 20, arbitrary: fc.constant(null) },
	{
		weight: 30,
		arbitrary: fc.constantFrom(...FAULTS.filter((name) => !name.startsWith('silence'))),
	},
	{ weight: 1, arbitrary: fc.constantFrom(...FAULTS.filter((name) => name.startsWith('silence'))) },
);
const rarely = fc.nat(7).map((roll) => roll === 7);

const schedules = fc.record({
	provider: fc.constantFrom(...SIMULATED_ACCOUNTS.map(({ id }) => id)),
	requestFormat: fc.constantFrom('xml', 'json', 'form'),
	faults: fc.array(fault, { maxLength: 6 }),
	otherFaults: fc.array(fault, { maxLength: 1 }),
	unreachable: fc.nat(19).map((roll) => roll === 19),
	balance: fc.constantFrom(1000, 1000, 1000, 0, 2),
	rows: fc.array(
		fc.record({
			number: fc.constantFrom(1, 2, 3, 4, 5, 9996, 9997, 9998, 9999, -1),
			name: fc.constantFrom('Esi', 'Kɔfi', 'a__@b', ''),
			hours: fc.constantFrom(0, 1, 2),
			variant: fc.constantFrom(0, 1),
		}),
		{ minLength: 1, maxLength: 7 },
	),
	options: fc.record({
		batchSize: fc.integer({ min: 1, max: 4 }),
		concurrency: fc.integer({ min: 1, max: 3 }),
		splitOutputs: fc.boolean(),
	}),
	scheduled: fc.boolean(),
	sendOnce: rarely,
	secondClick: rarely,
	errorColumn: rarely,
	node: fc.record({
		onError: fc.constantFrom('stopWorkflow', 'continueRegularOutput', 'continueErrorOutput'),
		retryOnFail: fc.boolean(),
	}),
});

/** Each provider's senders or templates, with exactly what the phone then shows. */
const VARIANTS = {
	smsOnlineGh: [
		['ACME', (name) => `ACME: Hello ${name}. You owe $5`],
		['Acme Shop', (name) => `Acme Shop: Hello ${name}. You owe $5`],
	],
	jiguang: [
		['2001', (name) => `【极光商店】${name}您好，您的余额为5元。`],
		['2000', (name) => `【极光商店】${name}，货已到店。`],
	],
	engageLabSms: [
		['2001000000000000011', (name) => `Hello ${name}. You owe 5.`],
		['2001000000000000014', (name) => `[Acme] Hi ${name}, your order has shipped.`],
	],
	engageLabOtp: [['balance_notice', (name) => `Hello ${name}. You owe 5.`]],
	twilio: [
		[TWILIO_SERVICE, (name) => `+14155550100: Hello ${name}. You owe $5`],
		['+14155550101', (name) => `+14155550101: Hello ${name}. You owe $5`],
	],
	...mapValues(TABLES, ({ sample: { senders } }) =>
		senders.length === 0
			? [['', (name) => `Hello ${name}. You owe $5`]]
			: senders.map((sender) => [sender, (name) => `${sender}: Hello ${name}. You owe $5`]),
	),
};

let runNumber = 0;

async function keepsThePromises(schedule) {
	const { provider, faults, otherFaults, balance } = schedule;
	sandbox.reset();
	resetClock();
	const vendor = Object.assign(sandbox.simulators[provider], {
		faults: [...faults],
		otherFaults: [...otherFaults],
		balance,
	});
	// A request that an earlier schedule gave up on must not count in this one.
	const tag = `r${++runNumber}x`;
	// An account's first write looks at every account in the log, so a crowded log is slow.
	if (runNumber % 10 === 0) await closeLogs().then(useNewFolder);
	const times = [null, inHours(1), inHours(2)];
	const canSchedule = schedule.scheduled && provider !== 'engageLabOtp' && !TABLES[provider];
	const rows = schedule.rows.map(({ number, name, hours, variant }, index) => {
		const [choice, shown] = VARIANTS[provider].at(-variant);
		const [to, when] = [
			number < 0 ? 'N/A' : phone(provider, number),
			canSchedule ? times[hours] : null,
		];
		return {
			index,
			phone: to,
			name: name && name + tag,
			balance: 5,
			when,
			choice,
			expected: `${to} ${when} ${shown(name + tag)}`,
			...(schedule.errorColumn && { error: 'a column' }),
		};
	});
	const options = {
		...schedule.options,
		...([...faults, ...otherFaults].some((name) => name?.startsWith('silence')) && {
			timeout: 100,
		}),
		sendAt: '{$when|}',
		...(schedule.sendOnce && { sendOnceKey: 'key {$name|}' }),
	};
	const hasSender =
		['smsOnlineGh', 'twilio'].includes(provider) || TABLES[provider]?.sample.senders.length > 0;
	const taken = () =>
		vendor.messages
			.filter(({ text }) => text.includes(tag))
			.map(({ to, sendAt, sender, text }) => {
				const from = hasSender ? `${sender}: ` : '';
				return `${to} ${sendAt && new Date(sendAt).toISOString()} ${from}${text}`;
			});
	const field = hasSender ? 'sender' : 'templateId';
	// A Log Name of its own keeps the opt-outs of earlier schedules away.
	const credentials = { requestFormat: schedule.requestFormat, logName: tag };
	const run = () =>
		runNode(sendThrough(provider, options, { [field]: locator('{$choice}') }), {
			rows,
			credentials,
			node: { ...schedule.node, waitBetweenTries: 1 },
		});

	if (schedule.unreachable) await vendor.refuseConnections();
	const { error, sms, json, outputs } = await run();
	if (schedule.unreachable) await vendor.acceptConnections();

	if (error) {
		expect(schedule.node.onError).toBe('stopWorkflow');
		expect(taken()).toEqual([]);
	} else {
		expect(json.map(({ index }) => index).sort()).toEqual(rows.map(({ index }) => index));
		const expectedOf = (...statuses: string[]) =>
			json
				.filter((_, position) => statuses.includes(sms[position].status))
				.map(({ index }) => rows[index as number].expected);
		expect(taken()).toEqual(expect.arrayContaining(expectedOf('accepted', 'scheduled')));
		expect(expectedOf('accepted', 'scheduled', 'unknown')).toEqual(expect.arrayContaining(taken()));
		for (const [position, { status, reason, logId }] of sms.entries()) {
			if (status === 'accepted' || status === 'scheduled')
				expect(logId).toEqual(expect.any(String));
			const row = rows[json[position].index as number];
			const repeatsAnotherRow = rows
				.slice(0, row.index)
				.some(
					({ phone, name, when }) => phone === row.phone && name === row.name && when === row.when,
				);
			if (reason === 'duplicate') expect(repeatsAnotherRow).toBe(true);
		}
		if (schedule.node.onError === 'continueErrorOutput' && !options.splitOutputs) {
			expect(outputs[0].filter((item) => /failed|unknown/.test(item.json.sms?.['status']))).toEqual(
				[],
			);
		}
	}
	if (schedule.sendOnce || schedule.secondClick) await run();
	expect(taken()).toEqual([...new Set(taken())]);
}

const property = fc.asyncProperty(schedules, keepsThePromises);
const settings = { seed: 20261224, numRuns: cases(1000) };

afterEach(() => jest.restoreAllMocks());

test(`the promises hold in ${settings.numRuns} schedules of faults, settings and providers`, async () => {
	expect(
		await fc.check(property, settings).then((result) => fc.defaultReportMessage(result)),
	).toBeUndefined();
});

test('the same test fails once a broken connection is retried', async () => {
	jest
		.spyOn(networkFaults, 'networkFault')
		.mockImplementation(
			() => new Fault('provider_unreachable', 'Broken rule', { retryable: true }),
		);
	expect((await fc.check(property, { ...settings, endOnFailure: true })).failed).toBe(true);
});
