import type { Page } from 'playwright-core';
import { itemsOf } from '../../tools/launcher/client';
import { EXAMPLES, STAFF_LOGIN } from '../../tools/launcher/examples';
import { inHours } from '../../tools/launcher/exampleTables';
import { waitFor } from '../../tools/launcher/processes';
import { chain, optOutTriggerNode } from '../../tools/launcher/workflows';
import { workbook } from '../sheet/support';
import { modelFollowing } from '../support/agent';
import { read } from '../support/files';
import { describeInBrowser } from '../support/browser';
import { pageSaying, publishExample, submit } from '../support/examples';
import type { Example } from '../support/examples';
import {
	changedCredential,
	n8n,
	publish,
	publishTrigger,
	resultsOf,
	runInN8n,
	startEmptyLog,
	useSharedN8n,
} from '../support/n8n';
import { RELEASED } from '../support/released';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { phones, sandbox, sendRequests } from '../support/sandbox';

useSharedN8n();

const ghana = () => sandbox.simulators.smsOnlineGh;
const twilio = () => sandbox.simulators.twilio;
const engageLab = () => sandbox.simulators.engageLabSms;
/** EngageLab dates a reply in whole seconds, and a STOP outweighs a START of the same second. */
const nextSecond = () => engageLab().advanceClock(1000);

describeInBrowser('examples 1, 2 and 9: a campaign, its report and a resend', () => {
	const PRICE = 0.035;
	const [TEST, SEND] = ['Test on my phone, and show the cost', 'Send to the families'];
	const [PREVIEW, RESEND] = ['Show what a resend would do', 'Send the undelivered again'];
	const HEADER = ['Pupil', 'Mother', 'Father', 'Balance'];
	let fees: Example, report: Example, campaign: Example;
	beforeAll(async () => {
		const price = { pricePerSegment: PRICE, currency: 'GHS' };
		const credentials = await changedCredential('smsOnlineGh', price);
		await publish(chain('Opt-outs', [optOutTriggerNode({ provider: 'smsOnlineGh' }, credentials)]));
		fees = await publishExample(EXAMPLES[0], credentials);
		report = await publishExample(EXAMPLES[1], credentials);
		campaign = await publishExample(EXAMPLES[8], credentials);
	});

	async function openWithFile(example: Example, sheet: string | Buffer) {
		const page = await example.openForm();
		const name = typeof sheet === 'string' ? 'list.csv' : 'list.xlsx';
		const file = { name, mimeType: 'application/octet-stream', buffer: Buffer.from(sheet) };
		await page.locator('input[type=file]').setInputFiles(file);
		return page;
	}

	const reportOn = (page: Page) => pageSaying(page, 'also gives a CSV file');

	async function sendFees(sheet: string | Buffer, fields: Record<string, string>) {
		const page = await openWithFile(fees, sheet);
		await submit(page, 'Go', { 'Your phone': '024 555 0100', ...fields });
		return await reportOn(page);
	}

	async function openReport(name: string, action = 'Show the report') {
		const page = await report.openForm();
		await submit(page, 'Go', { Campaign: name, Action: action });
		return await reportOn(page);
	}

	async function upload(name: string, sheet: string | Buffer, message = 'Hello {$name}') {
		const page = await openWithFile(campaign, sheet);
		await submit(page, 'Show the cost', { Campaign: name, Message: message });
		return page;
	}

	async function approve(page: Page) {
		await submit(page, 'Send now');
		return await reportOn(page);
	}

	test('a bursar tests, texts each family that owes, resends, and sees the whole bill', async () => {
		const file = workbook({
			Fees: [
				['Term 2 fees'],
				[],
				HEADER,
				['Ama', '024 555 0111', '020 555 0112', 450],
				['Esi', '024 555 0113', '020 555 0115', 0],
				['Kofi', 245550111, '020 555 0112', 1200.5],
				['Yaw', '', '020 555 0114', 300],
				['Abena', '024 555 9999', '', 75],
			],
		});
		const texts = () => phones(ghana()).map((line) => line.split(' is due. Opt out: ')[0]);
		const trial = await sendFees(file, { Campaign: 'Term 2', Action: TEST });
		expect(trial).toMatch(/A test of 3 texts went to \+233245550100.*Would be sent\s+3\s/is);
		expect(ghana().messages.map(({ to }) => to)).toEqual(Array(3).fill('+233245550100'));

		expect(trial).not.toContain('Send a Test To');

		const { balance } = ghana();
		await sendFees(file, { Campaign: 'Term 2', Action: SEND });
		await sendFees(file, { Campaign: 'Term 2', Action: SEND });
		expect(texts().filter((text) => !text.startsWith('+233245550100'))).toEqual([
			'+233205550114 Fees for Yaw: GHS 300.00',
			'+233245550111 Fees for Ama and Kofi: GHS 1,650.50',
			'+233245559999 Fees for Abena: GHS 75.00',
		]);
		const links = ghana().messages.map(({ text }) => text.split('Opt out: ')[1]);
		expect(new Set(links).size).toBe(4);
		expect((await fetch(links.at(-1)!)).status).toBe(200);

		const preview = await openReport('Term 2', PREVIEW);
		expect(preview).toMatch(/Would be sent\s+1\s.*Abena/is);
		expect(preview).not.toContain('Kofi');
		expect(await openReport('Term 2', RESEND)).toMatch(/Taken by the provider\s+1\s/i);
		expect(await openReport('Term 2', RESEND)).toMatch(/Taken by the provider\s+0\s.*twice/is);
		expect(ghana().messages).toHaveLength(7);

		const page = await openReport('Term 2');
		expect(page).toMatch(/Delivered\s+2\s.*undelivered.*row 8.*Abena \+233245559999/is);
		const cost = Number(/Cost\s+([\d.]+)\s+GHS/i.exec(page)![1]);
		expect(cost).toBeCloseTo((balance - ghana().balance) * PRICE, 5);
	});

	test("a file with two tabs is finished from the form, and so is the demo's file", async () => {
		const tab = (pupil: string) => [HEADER, [pupil, '024 555 0121', '', 5]];
		const file = workbook({ Old: tab('Ama'), New: tab('Esi') });
		const fields = { Campaign: 'Term 3', Action: SEND };
		expect(await sendFees(file, fields)).toContain("Set 'Sheet Name'");
		expect(ghana().messages).toEqual([]);
		await sendFees(file, { ...fields, 'Sheet Name': 'New' });
		expect(phones(ghana())).toEqual([expect.stringContaining('Fees for Esi: GHS 5.00')]);
		const demo = await sendFees(read('tools/demo/fees.csv'), {
			Campaign: 'Demo',
			Message: 'Hi {$pupil:list}',
			Action: TEST,
		});
		expect(demo).toMatch(/Would be sent\s+3\s/i);
	});

	test('every warning is on the approval page, and two children share a text', async () => {
		const rows = [
			['Phone', 'Name', 'Due'],
			['0241000061', 'Ama', 46502],
			['0241000062', 'Yaw', 46502],
			['0241000061', 'Kofi', 46502],
		];
		const file = workbook({ List: rows }, 'xlsx', { '!rows': [{}, {}, { hidden: true }] });
		const page = await upload('March', file, '{$name:list} at {shool}, {$due}');
		const preview = await pageSaying(page, 'Please check');
		const [warnings] = preview.split('Sample texts');
		for (const warning of [/hidden/, /\{shool\}/, /\{\$due:date\}/i])
			expect(warnings).toMatch(warning);
		expect(await approve(page)).not.toMatch(/Already sent/i);
		expect(phones(ghana())).toEqual(['+233241000061 Ama and Kofi at {shool}, 46502']);
	});

	test('the approved texts are sent, only after the approval, and a cell stays text', async () => {
		const name = '<script>alert(1)</script> $& $$';
		const sheet = `Phone;Name;Balance\n0241000001;${name};5\nN/A;Kofi;6\n0241000003;=1+1;7\n0241000004;;8\n`;
		const page = await upload('May', sheet, 'Hello {$name}. You owe ${$balance}');
		const alerts: string[] = [];
		page.on('dialog', (dialog) => alerts.push(dialog.message()));
		const preview = await pageSaying(page, '0.07 GHS');
		expect(preview).toContain('1 failed (row 3)');
		expect(preview).toContain(`Hello ${name}.`);
		expect(sendRequests(ghana())).toEqual([]);

		expect(await approve(page)).toMatch(/"name" is blank/i);
		expect(await page.locator('.bubble').first().innerText()).toBe(`Hello ${name}. You owe $5`);
		expect(alerts).toEqual([]);
		expect(phones(ghana())).toEqual([
			`+233241000001 Hello ${name}. You owe $5`,
			'+233241000003 Hello =1+1. You owe $7',
		]);
	});

	test('a message whose answer was lost is called unknown, and a second upload leaves it alone', async () => {
		const sheet = 'phone,name\n0241000011,Esi\n';
		ghana().faults = ['badGatewayAfter'];
		expect(await approve(await upload('June', sheet))).toContain('1 message may have been sent');
		await approve(await upload('June', `${sheet}0241000012,Yaw\n`, 'Hi {$name}'));
		expect(phones(ghana())).toEqual(['+233241000011 Hello Esi', '+233241000012 Hi Yaw']);
	});

	test('no credit is told before the approval, and after it', async () => {
		const sheet = 'phone,name\n0241000021,Esi\n';
		const approved = await upload('July', sheet);
		await pageSaying(approved, 'Would be sent: 1');
		ghana().balance = 0;
		expect(await approve(approved)).toMatch(/Taken by the provider\s+0\s.*Not enough credit/is);
		const refused = await reportOn(await upload('July', sheet));
		expect(refused).toMatch(/Would be sent\s+0\s.*Not enough credit/is);
		expect(ghana().messages).toEqual([]);
	});

	test.each([
		['a PDF', '%PDF-1.7\n\0\x01', /PDF/],
		['a sheet without rows', 'phone,name\n', /no rows/],
	])('%s ends with the cause', async (_, file, cause) => {
		expect(await reportOn(await upload('Bad', file))).toMatch(cause);
	});

	test('a resend leaves an unknown message alone, and tells of a misspelt campaign', async () => {
		ghana().faults = ['badGatewayAfter'];
		await approve(await upload('September', 'phone,name\n0241000041,Esi\n'));
		expect(await openReport('September', RESEND)).toContain('1 message may have been sent');
		expect(await openReport('Septmber', RESEND)).toContain('The log has no such messages');
		expect(ghana().messages).toHaveLength(1);
	});
});

test('example 3 keeps reports, STOP and START for every workflow, and sorts them', async () => {
	const example = await publishExample(EXAMPLES[2]);
	const rows = rowsFor('engageLabSms', 2);
	const [ada, esi] = rows.map((row) => row.phone);
	const parameters = sendThrough('engageLabSms', { repeatWindow: 0 }, { campaign: 'News' });
	const send = async () => (await runInN8n(parameters, rows)).sms;
	const reply = (to: string, text: string) =>
		example.callBack(engageLab(), 'uplink_message', { to, text });

	const [{ messageId }] = await send();
	const failure = await example.callBack(engageLab(), 'delivered_failed', { to: ada, messageId });
	expect(itemsOf(failure, 'Not delivered')).toEqual([
		{ phone: ada, campaign: 'News', why: expect.stringMatching(/\w/) },
	]);
	const filters = { campaign: 'News', state: 'undelivered' };
	const list = { provider: 'engageLabSms', resource: 'log', operation: 'getAll', filters };
	expect((await runInN8n(list)).sms).toMatchObject([{ to: ada }]);

	expect(itemsOf(await reply(esi, 'Stop'), 'Opted out')).toMatchObject([{ phone: esi }]);
	const stranger = phone('engageLabSms', 77);
	expect(itemsOf(await reply(stranger, 'Who?'), 'Replied')).toMatchObject([{ reply: 'Who?' }]);
	expect(verdicts(await send())).toEqual(['accepted', 'skipped opted_out']);
	nextSecond();
	await reply(esi, 'START');
	expect(verdicts(await send())).toEqual(['accepted', 'accepted']);
});

test('example 4 reminds once, follows a move, and writes each answer on its row', async () => {
	const example = await publishExample(EXAMPLES[3]);
	const [PARENT, KOJO, AMA] = ['+12025550161', '+12025550163', '+12025559999'];
	const UNDELIVERED = expect.stringMatching(/^undelivered: \w+ /);
	const column = async (name: string) => (await example.table()).map((row) => row[name]);
	const remind = async () =>
		expect((await example.runFrom('Three times a day')).error).toBeUndefined();
	const reply = (to: string, text: string) => example.callBack(twilio(), 'reply', { to, text });
	const textsTo = (number: string) => twilio().messages.filter(({ to }) => to === number);
	const inbox = (login = `${STAFF_LOGIN.user}:${STAFF_LOGIN.password}`) =>
		fetch(`${n8n.client.url}/webhook/clinic-inbox`, {
			headers: { authorization: `Basic ${btoa(login)}` },
		});

	expect(await (await inbox()).text()).toContain('No replies yet');
	await example.addRows({ name: 'Ama', phone: AMA, appointment: inHours(49) });
	await example.changeRow(2, { appointment: inHours(20) });
	await remind();
	expect(
		textsTo(PARENT)
			.map(({ text }) => text.split(' ')[2])
			.sort(),
	).toEqual(['Ada', 'Esi']);
	expect(twilio().messages).toHaveLength(2);
	expect((await column('reminder')).slice(2)).toEqual([UNDELIVERED, null, null]);

	const [first] = itemsOf(await reply(PARENT, '1'), 'Reply or failure');
	const answered = (await example.table()).filter(({ answer }) => answer === '1');
	expect(answered).toHaveLength(1);
	expect(first).toMatchObject({ message: { row: { name: answered[0].name } } });
	await reply(PARENT, '1');
	await remind();
	expect(await column('answer')).toEqual(['1', '1', 'none', null, null]);
	expect(twilio().messages).toHaveLength(2);

	// Ada moves after her answer, and Kojo before his reminder.
	await example.changeRow(1, { appointment: inHours(5) });
	await example.changeRow(4, { appointment: inHours(6) });
	await remind();
	expect([PARENT, KOJO].map((number) => textsTo(number).length)).toEqual([3, 1]);
	await reply(KOJO, 'Cancel');
	await reply('+12025550199', '<b>Who</b> is this?');
	await example.changeRow(5, { appointment: inHours(7) });
	await remind();
	await waitFor('the report', async () =>
		/^undelivered/.test(String((await column('reminder'))[4])),
	);
	expect(await column('reminded_for')).toEqual(await column('appointment'));
	expect(await example.table()).toMatchObject([
		{ name: 'Ada', answer: 'none', reply: null },
		{ name: 'Esi', answer: '1' },
		{ name: 'Yaw', answer: 'none', reminder: UNDELIVERED },
		{ name: 'Kojo', answer: 'none', reply: 'Cancel' },
		{ name: 'Ama', answer: 'none', reminder: UNDELIVERED },
	]);

	const page = await inbox();
	expect(page.headers.get('content-type')).toContain('text/html');
	const html = await page.text();
	expect(html).toMatch(/^<!doctype html>/);
	for (const words of ['Esi', 'Kojo', 'Cancel', 'is this?']) expect(html).toContain(words);
	expect(html).not.toContain('<b>Who');
	expect((await inbox('staff:mistyped')).ok).toBe(false);
});

test('example 5 gives the second provider what surely failed, and tells a person of the rest', async () => {
	const example = await publishExample(EXAMPLES[4]);
	const run = async (...numbers: string[]) => {
		if (numbers.length > 0)
			await example.addRows(...numbers.map((number) => ({ phone: number, message: 'Hi' })));
		const { error } = await example.run();
		const rows = (await example.table()).slice(-numbers.length);
		return [...rows.map(({ status, provider }) => `${status} ${provider}`), error?.message];
	};
	const told = expect.stringContaining('need a person');

	expect(await run()).toEqual([
		'accepted twilio',
		'accepted smsOnlineGh',
		'failed smsOnlineGh',
		told,
	]);
	await example.addRows({ phone: '+233241119998 / +233241110001', message: 'Hi' });
	expect((await example.run()).error?.message).toEqual(told);
	expect((await example.table()).slice(3)).toMatchObject([
		{ sent_to: '+233241119998', status: 'failed' },
		{ sent_to: '+233241110001', status: 'accepted' },
	]);
	ghana().magicNumbers = false;
	expect(await run('+233241109998')).toEqual(['accepted smsOnlineGh', undefined]);
	twilio().faults = ['badGatewayAfter'];
	expect(await run('+233241100001')).toEqual(['unknown twilio', told]);
	twilio().balance = 0;
	expect(await run('+233241100002')).toEqual(['accepted smsOnlineGh', undefined]);
	ghana().balance = 0;
	expect(await run('+233241100003')).toEqual(['failed smsOnlineGh', told]);
	expect((await example.table()).at(-1)!.detail).toMatch(/credit|balance/i);

	expect(phones(twilio())).toEqual([
		'+233241100001 Hi',
		'+233241110001 Hi',
		'+233245550171 Your order is ready.',
	]);
	expect(phones(ghana())).toEqual([
		'+12025550172 Your order has shipped.',
		'+233241100002 Hi',
		'+233241109998 Hi',
	]);
});

describeInBrowser('example 6: phone verification', () => {
	let example: Example;
	beforeAll(async () => {
		example = await publishExample(EXAMPLES[5]);
	});

	async function askForCode(number: string) {
		const page = await example.openForm();
		await submit(page, 'Send me a code', { Phone: number });
		return page;
	}

	async function codeOnPhone(page: Page) {
		await pageSaying(page, 'Enter the code');
		return /\d{6}/.exec(ghana().messages.at(-1)!.text)![0];
	}

	async function enter(page: Page, code: string, answer: string) {
		await submit(page, 'Verify', { Code: code });
		await pageSaying(page, answer);
	}

	test('a mistyped code gets a second try, even if the answer to its send was lost', async () => {
		ghana().faults = ['badGatewayAfter'];
		const page = await askForCode('024 555 0101');
		const code = await codeOnPhone(page);
		await enter(page, `${code}0`, '2 attempts left');
		await enter(page, code, 'Your phone number is verified');
		expect(ghana().messages).toHaveLength(1);
	});

	test('after three wrong tries, the visitor starts again', async () => {
		const page = await askForCode('024 555 0102');
		await enter(page, '1', '2 attempts left');
		await enter(page, '2', '1 attempt left');
		await enter(page, '3', 'it was your last attempt');
		await submit(page, 'Send me a new code', { Phone: '024 555 0104' });
		await enter(page, await codeOnPhone(page), 'Your phone number is verified');
	});

	test('a visitor who asks again at once is told to wait', async () => {
		await codeOnPhone(await askForCode('024 555 0105'));
		const refusal = await pageSaying(await askForCode('024 555 0105'), 'Please wait a minute');
		expect(refusal).not.toContain('Seconds Between Codes');
	});

	test.each([
		['+44 7400 123456', 100, 'We cannot text that number'],
		['024 555 0103', 0, 'We could not send a code just now'],
	])('%s, with a balance of %i, gets words for a visitor', async (number, balance, words) => {
		ghana().balance = balance;
		expect(await pageSaying(await askForCode(number), 'not verified')).toContain(words);
		expect(ghana().messages).toEqual([]);
	});
});

describeInBrowser('example 7: an agent asks a customer', () => {
	const QUESTION = 'Is Friday fine?';
	let example: Example, repliesUrl: string;
	beforeAll(async () => {
		repliesUrl = (await publishTrigger('twilio', { events: [] })).url;
		example = await publishExample(EXAMPLES[6]);
	});

	async function ask(number: string, agent = example) {
		const page = await agent.openForm();
		await submit(page, 'Ask', { Phone: number, Question: QUESTION });
		return page;
	}

	test('the form ends with the reply, even if the answer to the send was lost', async () => {
		await twilio().registerCallback(repliesUrl);
		twilio().faults = ['badGatewayAfter'];
		const page = await ask('+1 202 555 0150');
		await waitFor('the agent to wait', async () =>
			(await n8n.client.executions(example.id)).some(({ status }) => status === 'waiting'),
		);
		await twilio().fire('reply', { to: '+12025550150', text: 'After ten' });
		await pageSaying(page, 'The customer answered: After ten');
		expect(phones(twilio())).toEqual([`+12025550150 ${QUESTION}`]);
	});

	test('the model hears of a question that could not be sent', async () => {
		twilio().balance = 0;
		const page = await ask('+1 202 555 0151');
		expect(await pageSaying(page, 'There is no answer')).toMatch(/credit|balance|funds/i);
	});

	test('a model that fails ends the form with the cause', async () => {
		const credentials = await modelFollowing(() => {
			throw new Error('Out of order');
		});
		const page = await ask('+1 202 555 0152', await publishExample(EXAMPLES[6], credentials));
		expect(await pageSaying(page, 'The agent stopped')).toMatch(/The cause: \w/);
		expect(twilio().messages).toEqual([]);
	});
});

test('example 8 shows the request, sends it, and hears a STOP', async () => {
	const gateway = sandbox.simulators.httpGateway;
	const [preview] = resultsOf(await (await publishExample(EXAMPLES[7])).run(), 'Send');
	expect(preview.detail).toContain('/sms');
	expect(gateway.messages).toEqual([]);

	await startEmptyLog();
	const example = await publishExample(EXAMPLES[7], {}, (nodes) => {
		nodes.find(({ name }) => name === 'Send')!.parameters.dryRun = false;
	});
	const sent = async (node: string) => {
		const runs = await n8n.client.finished(example.id, 1);
		return runs.flatMap((run) => itemsOf(run, node));
	};
	await example.post();
	await waitFor('the report', async () =>
		(await sent('What came')).some(({ status }) => status === 'delivered'),
	);
	const stop = await example.callBack(gateway, gateway.replyKind!, {
		to: '+12025550180',
		text: 'STOP',
	});
	expect(itemsOf(stop, 'What came')).toMatchObject([{ type: 'reply', optOut: 'true' }]);
	expect(verdicts(resultsOf(await example.run(), 'Send'))).toEqual(['skipped opted_out']);
});

describe('the examples of the first release', () => {
	beforeEach(startEmptyLog);

	const [ADA, ESI] = ['+12025550143', '+12025550144'];
	const released = (name: string) => publishExample(`${RELEASED}/workflows/${name}.json`);

	test('delivery tracking keeps a final report', async () => {
		const example = await released('2-delivery-tracking');
		await example.run();
		const messageId = engageLab().messages.find(({ to }) => to === ADA)!.id;
		await example.callBack(engageLab(), 'delivered', { messageId });
		expect(await example.table()).toMatchObject([
			{ messageId, phone: ADA, status: 'delivered', final: true },
			{ phone: ESI, status: null },
		]);
	});

	test('the opt-out list follows STOP and START', async () => {
		const example = await released('3-opt-out-list');
		const send = async () => verdicts(resultsOf(await example.run(), 'Send'));
		await example.callBack(engageLab(), 'uplink_message', { to: ADA, text: 'Stop' });
		expect(await send()).toEqual(['skipped opted_out', 'accepted']);
		nextSecond();
		await example.callBack(engageLab(), 'uplink_message', { to: ADA, text: 'START' });
		expect(await send()).toEqual(['accepted', 'skipped duplicate']);
	});

	test('failover passes on failed rows, and not unknown ones', async () => {
		const example = await released('4-failover');
		ghana().faults = ['resetAfter'];
		expect((await example.run()).error?.message).toMatch(/Unknown.*: \+12025550143, \+12025550144/);
		expect(engageLab().messages).toEqual([]);

		await startEmptyLog();
		ghana().balance = 0;
		expect((await (await released('4-failover')).run()).status).toBe('success');
		expect(phones(engageLab()).map((line) => line.split(' ')[0])).toEqual([ADA, ESI]);
	});
});
