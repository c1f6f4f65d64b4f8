// Delivering never rejects, and looks again at what may have changed since the plan.
import '../support/noWaiting';
import { waitFor } from '../../tools/launcher/processes';
import { locator } from '../../tools/launcher/workflows';
import { systemClock } from '../../nodes/core/clock';
import { Connection } from '../../nodes/providers/http/connection';
import { smsOnlineGh } from '../../nodes/providers/smsOnlineGh';
import type { SendOperation } from '../../nodes/providers/common/contract';
import { earlierTry, keepForRetry } from '../../nodes/SmsDispatch/retryOnFail';
import { runNode } from '../support/engine';
import { gateway } from '../support/gateway';
import { loggedStates } from '../support/log';
import { verdicts } from '../support/results';
import { inHours, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';

const vendor = () => sandbox.simulators.smsOnlineGh;
const send = (options = {}) => sendThrough('smsOnlineGh', options);
const rows = (count: number) => rowsFor('smsOnlineGh', count);
const inTurn = { batchSize: 1, concurrency: 1 };

afterEach(() => jest.restoreAllMocks());

test.each([
	['one outcome too few', (all) => new Map([...all].slice(1)), ['unknown', 'accepted', 'accepted']],
	['nothing', () => undefined, ['unknown', 'unknown', 'unknown']],
	['an error', () => JSON.parse('{'), ['unknown', 'unknown', 'unknown']],
])('a sender that gives %s never reads as "nothing sent"', async (_, spoil, statuses) => {
	const operation = smsOnlineGh.account.operations[1] as SendOperation;
	const { sender } = operation;
	jest.spyOn(operation, 'sender').mockImplementation((api) => ({
		...sender(api),
		send: (batch) => sender(api).send(batch).then(spoil),
	}));
	const { sms, error } = await runNode(send(), {
		rows: rows(3),
		node: { retryOnFail: true, waitBetweenTries: 1 },
	});
	expect([error, sms.map(({ status }) => status)]).toEqual([undefined, statuses]);
	expect(vendor().messages).toHaveLength(3);
});

test("planning's connection cannot send", async () => {
	const transport = jest.fn();
	const options = { provider: smsOnlineGh, credentials: { apiKey: 'k' }, clock: systemClock };
	const api = new Connection({ ...options, transport }).forReading();
	await expect(api.exchange({ method: 'POST', path: '/send' }, String)).rejects.toThrow(
		/than read/,
	);
	expect(transport).not.toHaveBeenCalled();
});

test('a run that reaches quiet hours on its way schedules the rest for their end', async () => {
	const [start, end] = [inHours(1), inHours(5)];
	const quietHours = `${start.slice(11, 16)}-${end.slice(11, 16)}`;
	const { sms } = await runNode(send({ ...inTurn, quietHours, requestsPerSecond: 1 / 2400 }), {
		rows: rows(3),
	});
	expect(sms.map(({ sendAt }) => sendAt)).toEqual([undefined, undefined, end]);
	expect(vendor().messages.map(({ sendAt }) => sendAt)).toEqual([null, null, Date.parse(end)]);
});

test('lost requests end the run only if no answer comes between them', async () => {
	vendor().faults = [
		...Array(9).fill('badGatewayAfter'),
		null,
		...Array(9).fill('badGatewayAfter'),
	];
	expect(verdicts((await runNode(send(inTurn), { rows: rows(20) })).sms).at(-1)).toBe('accepted');
});

test('rows with different times or templates never share a request', async () => {
	const [early, late] = [inHours(1), inHours(2)];
	const list = [
		{ when: early, template: '2001' },
		{ when: late, template: '2001' },
		{ when: late, template: '2000' },
	].map((row, index) => ({ ...rowsFor('jiguang', 3)[index], ...row }));
	const parameters = sendThrough(
		'jiguang',
		{ sendAt: '{$when}' },
		{ templateId: locator('{$template}') },
	);
	const { sms } = await runNode(parameters, { rows: list });
	expect(sandbox.simulators.jiguang.messages).toHaveLength(3);
	for (const { to, text, sendAt } of sms) {
		expect(sandbox.simulators.jiguang.messages.find((message) => message.to === to)).toMatchObject({
			text: expect.stringContaining(text!),
			sendAt: Date.parse(sendAt!),
		});
	}
});

test("a retry gets its own turn's results, and the next turn of a loop does not", () => {
	const shared = {};
	const turn = ($runIndex: number) =>
		({
			getNode: () => ({ retryOnFail: true }),
			getContext: () => shared,
			getWorkflowDataProxy: () => ({ $runIndex }),
		}) as never;
	const finished = { outputs: [[{ json: { error: 'a column' } }]], hints: [] };
	keepForRetry(turn(0), finished);
	expect([earlierTry(turn(0))?.outputs, earlierTry(turn(1))]).toEqual([
		finished.outputs,
		undefined,
	]);
});

describe('a send-once key', () => {
	const once = { sendOnceKey: '{$key}' };

	test.each([
		['a wrong API key', { apiKey: 'wrong' }, 1000],
		['no credit', {}, 0],
	])('is not used up by a run with %s', async (_, credentials, balance) => {
		vendor().balance = balance;
		await runNode(send({ ...once, batchSize: 50 }), { rows: rows(200), credentials });
		expect(vendor().messages).toEqual([]);
		vendor().balance = 1000;
		const { sms } = await runNode(send(once), { rows: rows(200) });
		expect(verdicts(sms)).toEqual(Array(200).fill('accepted'));
	});

	test('is claimed before its request leaves, and not while it waits its turn', async () => {
		const claimed: number[] = [];
		const credentials = await gateway(vendor(), async (_, __, pass) => {
			claimed.push((await loggedStates()).length);
			pass();
		});
		await runNode(send({ ...once, batchSize: 10, concurrency: 1 }), {
			rows: rows(40),
			credentials,
		});
		expect(claimed).toEqual([10, 20, 30, 40]);
	});

	test('is not claimed while a paced run waits', async () => {
		const waiting: number[][] = [];
		const { sleep } = systemClock;
		jest.spyOn(systemClock, 'sleep').mockImplementation(async (ms) => {
			if (ms > 1000) {
				await waitFor(
					'the answers',
					async () => !(await loggedStates()).includes('unknown'),
					10_000,
				);
				waiting.push([(await loggedStates()).length, vendor().messages.length]);
			}
			await sleep(ms);
		});
		await runNode(send({ ...once, batchSize: 10, requestsPerSecond: 0.01 }), { rows: rows(40) });
		expect(waiting).toEqual([10, 20, 30].map((count) => [count, count]));
	});
});
