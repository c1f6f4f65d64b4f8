// The node remembers: across runs, nodes and vendors, on both databases.
import '../support/noWaiting';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { locator } from '../../tools/launcher/workflows';
import { systemClock } from '../../nodes/core/clock';
import { describeWithPostgres, onBothDatabases, usePostgres } from '../log/support';
import { runNode } from '../support/engine';
import { gateway } from '../support/gateway';
import { callBack, loggedOptOuts, loggedRows, loggedTotals } from '../support/log';
import { startWithoutLog } from '../support/migratedLog';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { phones, sandbox, sendRequests } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const vendor = () => sandbox.simulators.smsOnlineGh;
const second = () => sandbox.simulators.engageLabSms;
const rows = (count: number) => rowsFor('smsOnlineGh', count);
const send = (options = {}, more = {}) => sendThrough('smsOnlineGh', options, more);
const run = (parameters, list: object[], setup = {}) =>
	runNode(parameters, { rows: list, ...setup });
const outcome = (...args: Parameters<typeof run>) =>
	run(...args).then(({ sms, error }) => error?.message ?? verdicts(sms));
const otherNode = { node: { id: 'other' } };
const minutesPass = (minutes: number) => systemClock.sleep(minutes * 60_000);
const logFolder = () => join(process.env.N8N_USER_FOLDER!, '.n8n', 'sms-dispatch');

const report = (kind: string, { to, messageId }) =>
	callBack('smsOnlineGh', kind, { to, messageId });
const undelivered = () => loggedRows('smsOnlineGh', { state: 'undelivered' });

onBothDatabases(() => {
	test('a second click sends nothing, until the window has passed or repeats are allowed', async () => {
		const { sms } = await run(send(), rows(2));
		expect(sms).toMatchObject([{ logId: expect.any(String) }, {}]);
		const again = await run(send(), rows(3), otherNode);
		expect(verdicts(again.sms)).toEqual(['skipped duplicate', 'skipped duplicate', 'accepted']);
		expect(again.sms[0].detail).toMatch(/'Allow Duplicates'/);
		for (const options of [{ allowDuplicates: true }, { repeatWindow: 0 }])
			expect(await outcome(send(options), rows(1))).toEqual(['accepted']);
		await minutesPass(11);
		expect(await outcome(send({ repeatWindow: 60 }), rows(1))).toEqual(['skipped duplicate']);
		expect(await outcome(send({ repeatWindow: 10 }), rows(1))).toEqual(['accepted']);
	});

	test('a key holds for its campaign through any node and vendor, and otherwise for its node', async () => {
		const once = { sendOnceKey: '{$key}', repeatWindow: 0 };
		const march = { campaign: 'March {$name}' };
		expect((await run(send(once, march), rows(1))).sms).toMatchObject([{ campaign: 'March N1' }]);
		expect(await outcome(sendThrough('engageLabSms', once, march), rows(2), otherNode)).toEqual([
			'skipped already_sent',
			'accepted',
		]);
		expect(await outcome(send(once, { campaign: 'April' }), rows(1))).toEqual(['accepted']);
		expect(await outcome(send(once), rows(1))).toEqual(['accepted']);
		expect(await outcome(send(once), rows(1))).toEqual(['skipped already_sent']);
		expect(await outcome(send(once), rows(1), otherNode)).toEqual(['accepted']);
	});

	test('overlapping runs send each row once', async () => {
		await Promise.all([1, 2, 3, 4].map(() => run(send({ batchSize: 7 }), rows(60))));
		expect(phones(vendor())).toHaveLength(60);
	});

	test('a row without an answer stays unknown in a rerun, until its report comes', async () => {
		const once = send({ sendOnceKey: 'k' });
		vendor().faults = ['resetAfter'];
		const [lost] = (await run(once, rows(1))).sms;
		expect((await run(once, rows(1))).sms).toMatchObject([
			{ status: 'unknown', logId: lost.logId },
		]);
		await report('DS_DELIVERED', lost);
		expect(await outcome(once, rows(1))).toEqual(['skipped already_sent']);
		expect(sendRequests(vendor())).toHaveLength(1);
	});

	test('STOP holds for every vendor, also for a row that would fail, but not for a code', async () => {
		const [row] = rowsFor('engageLabOtp', 1);
		await callBack('engageLabSms', 'uplink_message', { to: row.phone, text: 'STOP' });
		expect(await outcome(send(), [row, { ...row, name: '' }])).toEqual([
			'skipped opted_out',
			'skipped opted_out',
		]);
		expect(await outcome(send({ ignoreOptOuts: true }), [row])).toEqual(['accepted']);
		const code = {
			provider: 'engageLabOtp',
			resource: 'verificationCode',
			operation: 'send',
			to: '{$phone}',
			templateId: locator('login_code'),
		};
		for (let time = 0; time < 2; time++) {
			expect(await outcome(code, [row])).toEqual(['accepted']);
			await minutesPass(1);
			sandbox.simulators.engageLabOtp.reset();
		}
	});

	test("a vendor's own opt-out goes on the list", async () => {
		const list = [{ ...rows(1)[0], phone: phone('engageLabOtp', 9997) }];
		expect(await outcome(sendThrough('engageLabOtp'), list)).toEqual(['skipped opted_out']);
		expect(await outcome(send(), list)).toEqual(['skipped opted_out']);
		expect(vendor().requests).toEqual([]);
	});

	test('daily limits skip what is past them', async () => {
		const perNumber = { maxPerNumberPerDay: 2 };
		const texts = ['a', 'b', 'c'].map((name) => ({ ...rows(1)[0], name }));
		expect(await outcome(send(perNumber), texts)).toEqual([
			'accepted',
			'accepted',
			'skipped over_limit',
		]);
		expect(await outcome(send({ maxSegmentsPerDay: 3 }), rows(3).slice(1))).toEqual([
			'accepted',
			'skipped over_limit',
		]);
		await minutesPass(24 * 60 + 1);
		expect(await outcome(send(perNumber), texts.slice(2))).toEqual(['accepted']);
	});

	test('a dry run shows what the real run does, and the budget counts only that', async () => {
		await run(send(), rows(1));
		await runNode({ resource: 'optOut', operation: 'add', to: rows(2)[1].phone });
		const options = { maxPerNumberPerDay: 1, maxTotalSegments: 1 };
		const list = [...rows(3), { ...rows(3)[2], name: 'Other' }];
		const skipped = ['skipped duplicate', 'skipped opted_out'];
		expect(await outcome(send(options, { dryRun: true }), list)).toEqual([
			...skipped,
			'preview',
			'skipped over_limit',
		]);
		expect(await loggedRows()).toHaveLength(1);
		expect(await outcome(send(options), list)).toEqual([
			...skipped,
			'accepted',
			'skipped over_limit',
		]);
		expect(await loggedTotals()).toMatchObject({ pending: 2, notSent: 2 });
	});

	test('a failover sends once, also when the whole workflow runs again', async () => {
		const workflow = async () => {
			const first = send({ sendOnceKey: '{$key}', splitOutputs: true }, { campaign: 'Fees' });
			const { outputs, sms } = await run(first, rows(2));
			const failed = outputs[1].map(({ json }) => json);
			const failover = sendThrough('engageLabSms', {}, { to: '{$sms.to}' });
			return { sms, failed, resend: () => run(failover, failed, otherNode) };
		};
		vendor().balance = 1;
		const { resend } = await workflow();
		expect((await resend()).sms).toMatchObject([{ status: 'accepted', campaign: 'Fees' }]);
		await minutesPass(60);
		expect(verdicts((await resend()).sms)).toEqual(['skipped already_sent']);
		vendor().balance = 10;
		expect(verdicts((await workflow()).sms)).toEqual(Array(2).fill('skipped already_sent'));
		expect([vendor().messages.length, second().messages.length]).toEqual([1, 1]);
	});

	test('an undelivered message from the log is resent once, also after a preview', async () => {
		const { sms } = await run(send({ sendOnceKey: 'k' }, { campaign: 'Fees' }), rows(2));
		await report('DS_UNDELIVERED', sms[1]);
		const listed = await undelivered();
		const resend = (dryRun: boolean) => send({}, { to: '{$sms.to}', dryRun });
		const { json: previewed } = await run(resend(true), listed, otherNode);
		expect(await outcome(resend(false), previewed, otherNode)).toEqual(['accepted']);
		await minutesPass(60);
		expect(await outcome(resend(false), listed, otherNode)).toEqual(['skipped already_sent']);
		expect(await loggedTotals('Fees')).toMatchObject({
			pending: 2,
			undelivered: 0,
		});
	});

	test('a resend that fails too is not sent a third time', async () => {
		const sendAndFail = async (list: object[]) => {
			const { sms } = await run(send(), list);
			if (sms[0].status === 'accepted') await report('DS_UNDELIVERED', sms[0]);
			return verdicts(sms);
		};
		const resend = async () => await sendAndFail(await undelivered());
		await sendAndFail(rows(1));
		expect([await resend(), await resend()]).toEqual([['accepted'], ['skipped already_sent']]);
		expect(vendor().messages).toHaveLength(2);
	});

	test('a message that is still waiting is a repeat, also after the window', async () => {
		const scheduled = send({ sendAt: inHours(5) });
		expect(await outcome(scheduled, rows(1))).toEqual(['scheduled']);
		await minutesPass(120);
		expect(await outcome(scheduled, rows(1))).toEqual(['skipped duplicate']);
	});

	test('a reply belongs to the message before a one-time code', async () => {
		const list = rowsFor('twilio', 1);
		const [{ logId }] = (await run(sendThrough('twilio'), list)).sms;
		const code = { resource: 'verificationCode', operation: 'send', text: '{$code}' };
		expect(await outcome(sendThrough('twilio', {}, code), list)).toEqual(['accepted']);
		expect(await callBack('twilio', 'reply', { to: list[0].phone, text: '1' })).toMatchObject([
			{ message: { logId } },
		]);
	});

	test('a row that is refused again in a rerun counts once', async () => {
		const list = [...rows(1), { phone: 'N/A', name: 'Yaw' }, { ...rows(2)[1], name: '' }, {}];
		for (let time = 0; time < 2; time++) await run(send({}, { campaign: 'Fees' }), list);
		expect(await loggedTotals('Fees')).toMatchObject({
			pending: 1,
			notSent: 2,
		});
	});
});

describe("a second node that takes the sheet's own column", () => {
	const behind = async (options: object, list: object[], more = {}) => {
		const { outputs } = await run(send({ splitOutputs: true, ...options }, more), list);
		const items = [...outputs[1], ...outputs[2]].map(({ json }) => json);
		return await outcome(sendThrough('engageLabSms', { splitOutputs: true }), items, otherNode);
	};

	test.each([phone('smsOnlineGh', 9998), '12'])(
		'sends only the failed %s of a cell',
		async (other) => {
			await behind({}, [{ ...rows(1)[0], phone: `${phone('smsOnlineGh', 1)}, ${other}` }]);
			expect(second().messages.map(({ to }) => to)).not.toContain(phone('smsOnlineGh', 1));
			expect(vendor().messages).toHaveLength(1);
		},
	);

	test('sends nothing that failed in a dry run, or that was on the list', async () => {
		expect(await behind({}, rows(1), { dryRun: true, text: '{$nothing|}' })).toEqual([
			'failed missing_value',
		]);
		expect(await behind({ doNotSendTo: rows(1)[0].phone }, rows(1))).toEqual(['skipped opted_out']);
		expect(second().messages).toEqual([]);
	});

	test('can still tell someone else about those rows', async () => {
		const { json } = await run(send({ doNotSendTo: rows(1)[0].phone }), rows(1));
		expect(await outcome(send({}, { to: '024 555 0101' }), json, otherNode)).toEqual(['accepted']);
	});
});

test("a refresh reads a reply by the words of the credential's trigger", async () => {
	await (await serveTrigger('jiguang', { options: { notOptOutKeywords: 'cancel' } })).publish();
	for (const [index, text] of ['Cancel.', 'STOP'].entries())
		await sandbox.simulators.jiguang.fire('reply', { to: phone('jiguang', index), text });
	jest
		.spyOn(systemClock, 'sleep')
		.mockImplementation(async (ms) => sandbox.simulators.jiguang.advanceClock(Math.max(ms, 0)));
	await run({ provider: 'jiguang', resource: 'log', operation: 'summarise' }, [{}]);
	jest.restoreAllMocks();
	expect(await loggedOptOuts('jiguang')).toMatchObject([{ to: phone('jiguang', 1) }]);
});

test('a node without the log never makes one', async () => {
	startWithoutLog();
	for (let time = 0; time < 2; time++)
		expect(await outcome(send({ useLog: false }), rows(1))).toEqual(['accepted']);
	expect(existsSync(logFolder())).toBe(false);
});

test.each([{ sendOnceKey: 'k' }, { repeatWindow: 5 }, { maxSegmentsPerDay: 9 }])(
	'%j is refused without the log',
	async (options) => {
		const { error } = await run(send({ ...options, useLog: false }), rows(1));
		expect(error?.message).toMatch(/needs the message log/);
		expect(vendor().requests).toEqual([]);
	},
);

test('Dry Run copied from the options of version 1 still sends nothing', async () => {
	expect(await outcome(send({ dryRun: true }), rows(1))).toEqual(['preview']);
});

test('codes, and texts that are not to be kept, are in none of the files', async () => {
	const ownCode = {
		provider: 'engageLabOtp',
		resource: 'verificationCode',
		operation: 'send',
		to: '{$phone}',
		templateId: locator('login_code'),
		options: { code: '{$code}' },
	};
	expect(await outcome(ownCode, [{ phone: phone('engageLabOtp', 1), code: '90817263' }])).toEqual([
		'accepted',
	]);
	const unkept = () => outcome(send({ keepContent: false }), [{ ...rows(1)[0], name: 'Zephania' }]);
	expect([await unkept(), await unkept()]).toEqual([['accepted'], ['skipped duplicate']]);
	const stored = readdirSync(logFolder()).map((name) => readFileSync(join(logFolder(), name)));
	expect(Buffer.concat(stored).toString('latin1')).not.toMatch(/90817263|Zephania/);
});

test('a long list is stored as each number with its own entry', async () => {
	const numbers = Array.from({ length: 1001 }, (_, index) => phone('smsOnlineGh', index));
	await run(send({}, { text: 'Hi' }), [{ phone: numbers }]);
	const [{ sms, ...row }] = await loggedRows();
	expect(row).toEqual({ phone: [sms!['to']] });
});

test('queue mode without a database is refused with the remedy', async () => {
	process.env.EXECUTIONS_MODE = 'queue';
	expect((await run(send(), rows(1))).error?.message).toMatch(/SMS_DISPATCH_DATABASE_URL/);
	expect(vendor().requests).toEqual([]);
});

describeWithPostgres('a database that goes away in mid-run', () => {
	const postgres = usePostgres();

	test('stops the sending, loses no verdict, and lets a rerun send only the rest', async () => {
		process.env.SMS_DISPATCH_DATABASE_URL = postgres.url().replace('n8n@', 'n8n:Hunter2pass@');
		let requests = 0;
		const credentials = await gateway(vendor(), async (_, __, pass) => {
			if (++requests === 2) await postgres.stop();
			pass();
		});
		const once = send({ sendOnceKey: 'k', batchSize: 1, concurrency: 1 });
		// The log cannot say whether this row went earlier, so it must not reach a failover.
		const nameless = { ...rows(4)[3], name: '' };
		const { sms, hints } = await run(once, [...rows(3), nameless], { credentials });
		expect(verdicts(sms)).toEqual([
			'accepted',
			'accepted',
			'skipped run_stopped',
			'skipped run_stopped',
		]);
		expect(sms[2].detail).toMatch(/PostgreSQL cannot be reached.*SMS_DISPATCH_DATABASE_URL/);
		expect(JSON.stringify([sms, hints])).not.toContain('Hunter2pass');
		expect(await outcome(once, rows(3))).toMatch(/PostgreSQL cannot be reached/);

		await postgres.startAgain();
		expect(await outcome(once, rows(3))).toEqual([
			'skipped already_sent',
			'unknown no_reply',
			'accepted',
		]);
		expect(vendor().messages).toHaveLength(3);
	});
});

describe('a campaign that is uploaded again', () => {
	const [first] = rowsFor('smsOnlineGh', 1);
	const upload = async (campaign: string, dryRun: boolean) => {
		const parameters = sendThrough(
			'smsOnlineGh',
			{ sendOnceKey: 'once', repeatWindow: 0 },
			{ campaign, dryRun },
		);
		return (await runNode(parameters, { rows: [first, { ...first, name: 'Sibling' }] })).sms;
	};

	test('under other capitals and spaces sends nothing more', async () => {
		await upload('term 1 fees', false);
		await upload('TERM  １ Fees', false);
		expect(sandbox.simulators.smsOnlineGh.messages).toHaveLength(1);
	});

	test('never says that a later row for the same number has gone', async () => {
		const [, before] = await upload('May', true);
		await upload('May', false);
		const [own, after] = await upload('May', true);
		expect(own.detail).toContain('has already gone');
		for (const { detail } of [before, after])
			expect(detail).toMatch(/^An earlier row has the same number/);
	});
});
