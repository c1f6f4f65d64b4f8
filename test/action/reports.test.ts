// The Summary output, and the page and CSV that it and Summarise carry.
import { parse } from 'papaparse';
import { runNode } from '../support/engine';
import { callBack } from '../support/log';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';

const ghana = () => sandbox.simulators.smsOnlineGh;
const credentials = { pricePerSegment: 0.04, currency: 'GHS' };
const run = (parameters, setup = {}) => runNode(parameters, { credentials, ...setup });
const send = (rows, more = {}, options = {}, setup = {}) =>
	run(sendThrough('smsOnlineGh', { summaryOutput: true, ...options }, more), { rows, ...setup });
const summarise = (more = {}, setup = {}) =>
	run({ resource: 'log', operation: 'summarise', ...more }, setup);

function filesOf({ items }) {
	const { json, binary } = items.find((item) => item.binary?.report);
	const [page, csv] = [binary.report, binary.rows].map(({ data }) =>
		Buffer.from(data, 'base64').toString(),
	);
	const rows = parse<Record<string, string>>(csv, { header: true, skipEmptyLines: true }).data;
	return {
		json,
		binary,
		page,
		csv,
		rows,
		words: page.replace(/<[^>]+>/g, ' ').replace(/ +/g, ' '),
	};
}

const [ama, kofi, esi] = rowsFor('smsOnlineGh', 3);
const SHEET = [ama, { ...kofi, phone: 'N/A' }, ama, { ...esi, name: 'Ɛsi' }].map((row, index) => ({
	row_number: index + 2,
	...row,
}));

afterEach(() => jest.restoreAllMocks());

test('the page of a test says that the test went', async () => {
	const { words } = filesOf(await send([ama], {}, { testTo: kofi.phone }));
	expect(words).toContain(`A test of 1 text went to ${kofi.phone}, and nothing to the list.`);
	expect(words).not.toMatch(/Nothing has been sent|Send a Test To/);
});

test('a dry run gives the totals, the cost page and the rows', async () => {
	const result = await send(SHEET, { dryRun: true, campaign: 'May / fees' });
	const { json, binary, words, page, rows } = filesOf(result);
	expect(result.outputs.map((output) => output.length)).toEqual([4, 1]);
	expect(json).toEqual({
		...{ campaign: 'May / fees', dryRun: true, total: 4, segments: 2, cost: 0.08, currency: 'GHS' },
		...{ preview: 2, accepted: 0, scheduled: 0, skipped: 1, failed: 1, unknown: 0 },
		reasons: { invalid_number: 1, duplicate: 1 },
		text: result.hints[0].message,
		reportHtml: page,
		formHtml: expect.stringContaining('<b>Not a valid phone number</b>: 1 failed (row 3)'),
	});
	expect(binary).toMatchObject({
		report: { fileName: 'May-fees-cost.html', mimeType: 'text/html' },
		rows: { fileName: 'May-fees-rows.csv', mimeType: 'text/csv' },
	});
	for (const part of [
		'Nothing has been sent',
		'Would cost 0.08 GHS',
		'Not a valid phone number 1 failed Row 3',
		'The same message twice 1 skipped Row 4',
		'because of Ɛ',
		'Hello Ɛsi. You owe &#36;2 Row 5',
	])
		expect(words).toContain(part);
	expect(rows.map((row) => `${row.row_number} ${row['sms.status']} ${row['sms.cost']}`)).toEqual([
		'2 preview 0.04',
		'3 failed ',
		'4 skipped ',
		'5 preview 0.04',
	]);
});

test.each([
	[{ splitOutputs: true }, {}, [2, 1, 1, 0, 1], 4],
	[{}, { onError: 'continueErrorOutput' }, [3, 1, 1], 1],
	[{ splitOutputs: true }, { onError: 'continueErrorOutput' }, [2, 1, 1, 0, 1, 0], 4],
])('Summary follows the outputs of the rows, with %j and %j', async (options, node, sizes, at) => {
	const { outputs } = await send(SHEET, {}, options, { node });
	expect(outputs.map((output) => output.length)).toEqual(sizes);
	expect(outputs[at][0].json).toMatchObject({ total: 4, accepted: 2, dryRun: false });
});

test('a run that is refused whole still has its summary, with the cause', async () => {
	const { json } = filesOf(await send(SHEET, { dryRun: true }, { maxTotalSegments: 1 }));
	expect(json).toMatchObject({ preview: 0, formHtml: expect.stringContaining('takes 2 segments') });
});

test('the page of a stopped run does not ask for a price', async () => {
	const { words } = filesOf(await send(SHEET, {}, { testTo: 'N/A', splitOutputs: true }));
	expect(words).toContain('Cost 0 Nothing to pay for');
});

test('files that cannot be stored cost a run that has sent nothing but a warning', async () => {
	const { BinaryDataService } = jest.requireActual('n8n-core');
	jest.spyOn(BinaryDataService.prototype, 'store').mockRejectedValue(new Error('disk full'));
	const { error, outputs, hints, sms } = await send([ama]);
	expect([error, verdicts(sms.slice(0, 1))]).toEqual([undefined, ['accepted']]);
	expect(outputs[1][0].json).toMatchObject({ accepted: 1 });
	expect(hints[1]).toMatchObject({
		type: 'warning',
		message: expect.stringContaining('disk full'),
	});
});

test('an AI agent gets the figures without the page', async () => {
	const { items } = await summarise({}, { node: { type: 'smsDispatchTool' } });
	expect([items[0].binary, items[0].json.reportHtml, items[0].json.total]).toEqual([
		undefined,
		undefined,
		0,
	]);
});

test('the campaign report tells what arrived, and owns up to what it cannot list', async () => {
	ghana().magicNumbers = true;
	const lost = { ...kofi, row_number: 9, phone: phone('smsOnlineGh', 9999) };
	await send([...SHEET, lost], { campaign: 'May' });
	await ghana().callbacksSettled();
	await summarise();
	await run({ resource: 'log', operation: 'erase', to: esi.phone });
	const { words, rows, binary } = filesOf(await summarise({ campaign: 'May' }));
	expect(binary.report.fileName).toBe('May-report.html');
	for (const part of [
		'Delivered 2 50% of 4 messages',
		'Cost 0.12 GHS',
		'could not deliver it 1 undelivered Row 9',
		'include 1 message whose details were erased',
	])
		expect(words).toContain(part);
	expect(words).not.toContain(esi.phone);
	expect(rows.map((row) => `${row.row_number} ${row['sms.state']}`)).toEqual([
		'2 delivered',
		'3 not_sent',
		'9 undelivered',
	]);
	expect(filesOf(await summarise({ campaign: 'June' })).words).toContain('no such messages');
});

test('the report names each child of a family that was not reached, with its rows', async () => {
	ghana().magicNumbers = true;
	const lost = phone('smsOnlineGh', 9999);
	const rows = [
		{ row_number: 5, 'Pupil Name': 'Ama', phone: lost },
		{ row_number: 6, 'Pupil Name': 'Esi', phone: esi.phone },
		{ row_number: 8, 'Pupil Name': 'Kofi', phone: lost },
	];
	await send(rows, { campaign: 'Fees', text: 'Fees are due' }, { groupByNumber: true });
	await ghana().callbacksSettled();
	const { words } = filesOf(await summarise({ campaign: 'Fees' }));
	expect(words).toContain('1 undelivered Rows 5 and 8');
	expect(words).toContain(`Ama, Kofi ${lost}`);
	expect(words).not.toContain('Esi');
});

test.each([
	'<script>alert(1)</script>',
	'"><img src=x onerror=alert(1)>',
	'{{ 6*7 }}',
	'=1+1',
	' @SUM(A1)',
	'-2+3',
	'a;=1+1\n=2+2',
])('%j stays text as a cell, a header, a campaign and a reply', async (text) => {
	const sheet = [{ ...ama, name: text, [text]: text }, { ...kofi, phone: text }, esi];
	const parameters = sendThrough(
		'twilio',
		{ summaryOutput: true },
		{ campaign: '{$name}', text: '{$name}' },
	);
	const sent = await run(parameters, { rows: sheet });
	await callBack('twilio', 'reply', { to: esi.phone, text });
	const logged = await summarise({ provider: 'twilio' });
	expect(filesOf(logged).rows.find(({ key }) => key === esi.key)?.['sms.replies']).toContain(
		text.split(';')[0],
	);
	expect(filesOf(logged).words).toContain('Latest replies');

	for (const result of [sent, logged]) {
		const { page, csv, rows, json } = filesOf(result);
		const hints = result.hints.map(({ message }) => message).join();
		expect(page + json.formHtml + hints).not.toMatch(/<script|<img|\{\{|\$/);
		const cells = rows.flatMap((row) => Object.entries(row).flat());
		expect(cells.filter((cell) => /^\s*[=@]|^[+-]|^\s+[+-].*[a-z]/i.test(cell))).toEqual([]);
		expect(csv).not.toMatch(/[;\n]"?=/);
	}
});

test("a campaign's CSV is in the order of the sheet, and has the columns of every run", async () => {
	await send([{ ...kofi, row_number: 3 }], { campaign: 'May' });
	await send([{ ...ama, row_number: 2, note: 'late' }], { campaign: 'May' });
	expect(filesOf(await summarise({ campaign: 'May' })).rows).toMatchObject([
		{ row_number: '2', name: ama.name, note: 'late', 'sms.campaign': 'May' },
		{ row_number: '3', name: kofi.name, note: '', 'sms.campaign': 'May' },
	]);
});

test('the CSV keeps what a spreadsheet would change, and leaves amounts as numbers', async () => {
	const cells = { local: '0241000001', id: 233241000001, part: '1-2', owed: -12.5, who: 'Zoë "Z"' };
	const { csv, rows } = filesOf(await send([{ ...ama, ...cells, tags: ['a'], nothing: null }]));
	expect(csv).toMatch(/^\ufeff"row_number",.*\r\n1,/);
	expect(rows[0]).toMatchObject({
		...{ local: '\t0241000001', id: '\t233241000001', part: '\t1-2', owed: '-12.5' },
		...{ who: 'Zoë "Z"', tags: '["a"]', nothing: '', 'sms.to': `\t${ama.phone}` },
	});
});

test('the page stays small however long the list and its cells are', async () => {
	const sheet = rowsFor('smsOnlineGh', 2000).map((row, index) =>
		index % 2 ? { ...row, phone: 'x'.repeat(index) } : { ...row, name: 'n'.repeat(index / 2) },
	);
	const { page, words, rows } = filesOf(await send(sheet, { dryRun: true }));
	expect([page.length < 20_000, rows.length]).toEqual([true, 2000]);
	expect(words).toContain('58, 60 and 970 more');
});
