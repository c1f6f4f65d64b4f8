// Nobody is texted twice and every row comes back, judged by the simulators' own records.
import '../support/noWaiting';
import fc from 'fast-check';
import * as networkFaults from '../../nodes/dispatch/connection/networkFaults';
import { ACCOUNT_PROVIDERS } from '../../nodes/providers/registry';
import { Fault } from '../../nodes/sms/fault';
import { FAULTS } from '../../simulators';
import { resetKeyStore, runNode } from '../support/engine';
import { inHours, phone, sendThrough } from '../support/samples';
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
	provider: fc.constantFrom(...ACCOUNT_PROVIDERS.map(({ id }) => id)),
	requestFormat: fc.constantFrom('xml', 'json', 'form'),
	faults: fc.array(fault, { maxLength: 6 }),
	otherFaults: fc.array(fault, { maxLength: 1 }),
	unreachable: fc.nat(19).map((roll) => roll === 19),
	balance: fc.constantFrom(1000, 1000, 1000, 0, 2),
	rows: fc.array(
		fc.record({
			number: fc.constantFrom(1, 2, 3, 4, 5, 9996, 9997, 9998, 9999, -1),
			name: fc.constantFrom('Esi', 'Kɔfi', 'a__@b', ''),
		}),
		{ minLength: 1, maxLength: 7 },
	),
	options: fc.record({
		batchSize: fc.integer({ min: 1, max: 4 }),
		concurrency: fc.integer({ min: 1, max: 3 }),
		splitOutputs: fc.boolean(),
	}),
	scheduled: rarely,
	sendOnce: rarely,
	errorColumn: rarely,
	node: fc.record({
		onError: fc.constantFrom('stopWorkflow', 'continueRegularOutput', 'continueErrorOutput'),
		retryOnFail: fc.boolean(),
	}),
});

let runNumber = 0;

async function keepsThePromises(schedule) {
	const { provider, faults, otherFaults, balance } = schedule;
	sandbox.reset();
	resetKeyStore();
	const vendor = Object.assign(sandbox.simulators[provider], {
		faults: [...faults],
		otherFaults: [...otherFaults],
		balance,
	});
	// A request that an earlier schedule gave up on must not count in this one.
	const tag = `r${++runNumber}x`;
	const rows = schedule.rows.map(({ number, name }, index) => ({
		index,
		phone: number < 0 ? 'N/A' : phone(provider, number),
		name,
		balance: tag,
		...(schedule.errorColumn && { error: 'a column' }),
	}));
	const options = {
		...schedule.options,
		...([...faults, ...otherFaults].some((name) => name?.startsWith('silence')) && {
			timeout: 100,
		}),
		...(schedule.scheduled && { sendAt: inHours(1) }),
		...(schedule.sendOnce && { sendOnceKey: 'key {$name|}' }),
	};
	const taken = () => vendor.messages.filter(({ text }) => text.includes(tag));
	const run = () =>
		runNode(sendThrough(provider, options), {
			rows,
			credentials: { requestFormat: schedule.requestFormat },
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
		for (const [position, { status, reason }] of sms.entries()) {
			const row = rows[json[position].index as number];
			const received = taken().some(
				({ to, text }) => to === row.phone && row.name !== '' && text.includes(row.name),
			);
			const repeatsAnotherRow = rows.some(
				(other) => other.index < row.index && other.phone === row.phone && other.name === row.name,
			);
			if (status === 'accepted' || status === 'scheduled') expect(received).toBe(true);
			else if (reason === 'duplicate') expect(repeatsAnotherRow).toBe(true);
			else if (status !== 'unknown') expect(received).toBe(false);
		}
		if (schedule.node.onError === 'continueErrorOutput' && !options.splitOutputs) {
			expect(outputs[0].filter((item) => /failed|unknown/.test(item.json.sms?.['status']))).toEqual(
				[],
			);
		}
	}
	if (schedule.sendOnce) await run();
	const texts = taken().map(({ to, text }) => `${to} ${text}`);
	expect(texts).toEqual([...new Set(texts)]);
}

const property = fc.asyncProperty(schedules, keepsThePromises);
const settings = { seed: 20261224, numRuns: 1000 };

afterEach(() => jest.restoreAllMocks());

test('the promises hold in 1,000 schedules of faults, settings and providers', async () => {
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
