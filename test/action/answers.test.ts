// Asking many people, the inbox, grouped summaries, and what the pages show of them.
import '../support/noWaiting';
import { systemClock } from '../../nodes/core/clock';
import { locator } from '../../tools/launcher/workflows';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { callBack, loggedRows } from '../support/log';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { published } from '../support/trigger';

const provider = 'twilio';
const [parent, other] = [phone(provider, 1), phone(provider, 2)];
const CHILDREN = [
	{ name: 'Ama <b>', phone: parent, balance: 1 },
	{ name: 'Kofi', phone: parent, balance: 2 },
	{ name: 'Esi', phone: other, balance: 3 },
];
const credentials = { pricePerSegment: 0.5, currency: 'USD' };
const send = (options = {}, campaign = 'Clinic', rows = CHILDREN) =>
	runNode(sendThrough(provider, options, { sender: locator('+14155550100'), campaign }), {
		rows,
		credentials,
	});
const log = (operation: string, more = {}, options = {}) =>
	runNode(
		{ provider, resource: 'log', operation, ...more, options: { refresh: false, ...options } },
		{ credentials },
	);
const say = async (to: string, text: string) =>
	(await callBack(provider, sandbox.simulators[provider].replyKind!, { to, text })).at(-1);
const wordsOf = (page: unknown) =>
	String(page)
		.replace(/<[^>]+>/g, ' ')
		.replace(/ +/g, ' ');

afterEach(() => jest.restoreAllMocks());

test('a clinic sees who confirmed, who has not, and the conversations', async () => {
	await send({ choices: '1, 2' });
	expect(await say(parent, '1')).toMatchObject({ choice: '1', message: { row: { name: 'Kofi' } } });
	expect(await say(parent, '1 thanks')).toMatchObject({ message: { row: { name: 'Ama <b>' } } });
	expect(await say(phone(provider, 3), '<img src=x> {{ 1 }}')).toMatchObject({ choice: null });
	expect(await loggedRows(provider, { answer: 'none' }, credentials)).toMatchObject([
		{ name: 'Esi', sms: { answer: null } },
	]);

	const [summary] = (await log('summarise')).json;
	expect(summary.answers).toEqual({ 1: 2, 2: 0, none: 1 });
	expect(wordsOf(summary.reportHtml)).toContain(
		`Answers 1 2 66.7% 2 0 0% No answer 1 33.3% No answer: ${other} Esi ${other}`,
	);

	const { json, items } = await log('getReplies');
	expect(json.map(({ choice }) => choice).sort()).toEqual(['1', '1', null]);
	const page = Buffer.from(items[0].binary!.inbox.data, 'base64').toString();
	expect(page).toBe(json[0].inboxHtml);
	expect(wordsOf(page)).toMatch(/3 texts from 2 numbers.*Ama &#60;b&#62;.*chose 1/);
	expect(page).not.toMatch(/<img|\{\{/);
	expect((await log('getReplies', { filters: { from: parent } })).json).toHaveLength(2);
	expect((await log('getReplies', { limit: 1 })).hints).toMatchObject([{ type: 'warning' }]);
});

test('an empty inbox gives no item, and with Always Output Data only its page', async () => {
	const parameters = { provider, resource: 'log', operation: 'getReplies' };
	expect((await runNode(parameters)).json).toEqual([]);
	const { json } = await runNode(parameters, { node: { alwaysOutputData: true } });
	expect(json).toEqual([{ inboxHtml: expect.stringContaining('<h1>No replies yet</h1>') }]);
});

test('a held message waits on the page, and takes an answer once it has gone', async () => {
	const trigger = await published(provider);
	await send({
		choices: 'Yes, No',
		sendAt: new Date(systemClock.now() + 30 * 60_000).toISOString(),
	});
	const [summary] = (await log('summarise')).json;
	expect(wordsOf(summary.reportHtml)).toMatch(/Waiting [\d :-]+\(UTC\) 3 messages/);
	expect(wordsOf(summary.reportHtml)).toContain('Delivered 0');
	expect(summary).toMatchObject({ segments: 0, cost: 0 });
	expect(await say(other, 'yes')).toMatchObject({ choice: null });
	minutesPass(32);
	await trigger.tick();
	await trigger.tick();
	// A callback is dated by the machine's own clock.
	jest.spyOn(Date, 'now').mockReturnValue(systemClock.now());
	await say(other, 'No');
	expect((await log('summarise')).json[0].answers).toEqual({ Yes: 0, No: 1, none: 2 });
});

test.each([
	['Confirm, Cancel', /Twilio itself/],
	['1, None', /cannot be a choice/],
])('the choices %s are refused', async (choices, cause) => {
	expect((await send({ choices })).error).toMatchObject({ message: expect.stringMatching(cause) });
	expect(sandbox.simulators[provider].messages).toEqual([]);
});

test('Cancel is a choice once the trigger no longer takes it for an opt-out', async () => {
	const ask = () =>
		runNode(sendThrough('kannel', { choices: 'Confirm, Cancel' }), { rows: rowsFor('kannel', 1) });
	expect((await ask()).error?.message).toContain('Not Opt-Out Keywords');
	await published('kannel', { options: { notOptOutKeywords: 'cancel' } });
	expect((await ask()).sms).toMatchObject([{ status: 'accepted' }]);
});

test("a month's cost by campaign takes one node", async () => {
	await send({}, 'Fees', CHILDREN.slice(0, 2));
	await send({}, '', CHILDREN.slice(2));
	const today = new Date(systemClock.now()).toISOString().slice(0, 10);
	const grouped = async (groupBy: string, until = today) =>
		(await log('summarise', {}, { groupBy, until })).json;
	expect(await grouped('campaign')).toMatchObject([
		{ campaign: 'Fees', cost: 1 },
		{ campaign: null, cost: 0.5 },
	]);
	const { hints, json } = await log('summarise', {}, { groupBy: 'campaign' });
	expect(hints).toMatchObject([
		{ type: 'info', message: '1.00 USD for "Fees" and 0.50 USD for messages in no campaign.' },
	]);
	expect(Object.keys(json[0]).slice(0, 3)).toEqual(['campaign', 'cost', 'currency']);
	expect(await grouped('day')).toMatchObject([{ day: today, total: 3 }]);
	expect(await grouped('month', '2020-01-31')).toMatchObject([{ total: 0 }]);
	expect((await log('summarise', {}, { since: today, until: '2020-01-31' })).error).toBeDefined();
});

test("a dry run leads with its result, and its pages have every warning, Read Sheet's too", async () => {
	const data = Buffer.from(`Fees\n\nname,phone,balance\nAma,${phone('smsOnlineGh', 1)},5`).toString(
		'base64',
	);
	const { json } = await runNode(
		sendThrough('smsOnlineGh', { summaryOutput: true, choices: '1, 2' }, { dryRun: true }),
		{
			credentials,
			items: [{ json: {}, binary: { data: { data, mimeType: 'text/csv' } } }],
			before: { resource: 'sheet', operation: 'read' },
		},
	);
	expect(Object.keys(json[0])[0]).toBe('sms');
	expect(Object.keys(json[0].sms!).slice(0, 6).join()).toBe(
		'status,text,segments,cost,currency,detail',
	);
	for (const page of [json[1].reportHtml, json[1].formHtml])
		expect(wordsOf(page)).toMatch(/Please check.*header is in row 3.*Nobody can reply/);
});
