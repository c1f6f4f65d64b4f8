// Every item is paired with its own row, or with none: n8n follows that when a column is dragged.
import '../support/noWaiting';
import { runNode } from '../support/engine';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';

const getReport = (provider: string, more = {}) => ({
	provider,
	resource: 'message',
	operation: 'getReport',
	batchId: '{$sms.batchId}',
	...more,
});
const pairs = ({ items }) =>
	items.map(({ json, pairedItem }) => [json.to ?? json.from, pairedItem]).sort();

describe.each(['smsOnlineGh', 'jiguang'])('a report from %s', (provider) => {
	const rows = rowsFor(provider, 4);
	const sent = async () => (await runNode(sendThrough(provider, { batchSize: 2 }), { rows })).json;

	test('is paired with the row of its message', async () => {
		const reversed = (await sent()).reverse();
		expect(pairs(await runNode(getReport(provider), { rows: reversed }))).toEqual(
			rows.map(({ phone }, index) => [phone, { item: 3 - index }]),
		);
	});

	test('finds its row by a stored id too, and has none where no row fits', async () => {
		const [, { sms }] = await sent();
		const stored = [{ batch: sms!['batchId'], 'Text ID': sms!['messageId'] }];
		const found = pairs(
			await runNode(getReport(provider, { batchId: '{$batch}' }), { rows: stored }),
		);
		expect(found.slice(0, 2)).toEqual([
			[rows[0].phone, []],
			[rows[1].phone, { item: 0 }],
		]);
	});
});

test('a reply is paired with the row of its number', async () => {
	const { json } = await runNode(sendThrough('jiguang'), { rows: rowsFor('jiguang', 2) });
	for (const index of [2, 3])
		await sandbox.simulators.jiguang.fire('reply', { to: phone('jiguang', index), text: 'OK' });
	const replies = { provider: 'jiguang', resource: 'message', operation: 'getReplies' };
	expect(pairs(await runNode(replies, { rows: json }))).toEqual([
		[phone('jiguang', 2), { item: 1 }],
		[phone('jiguang', 3), []],
	]);
});

test("a list's entries belong to all rows that asked, and an answer to its own row", async () => {
	const rows = rowsFor('smsOnlineGh', 2);
	const { json } = await runNode(sendThrough('smsOnlineGh', { sendAt: inHours(1) }), { rows });
	const schedules = (operation: string) =>
		runNode(
			{ resource: 'scheduledMessage', operation, scheduleId: '{$sms.scheduleId}' },
			{ rows: json },
		).then(({ items }) => items.map(({ pairedItem }) => pairedItem));
	expect(await schedules('getAll')).toEqual([[{ item: 0 }, { item: 1 }]]);
	expect(await schedules('get')).toEqual([{ item: 0 }, { item: 1 }]);
});

describe('one row with a long list', () => {
	const numbers = Array.from({ length: 1001 }, (_, index) => phone('smsOnlineGh', index));
	const people = numbers.map((mobile, id) => ({ mobile, id }));
	const own = numbers[7];
	const preview = (to: string, row: object) =>
		runNode(sendThrough('smsOnlineGh', { dryRun: true }, { to, text: 'Hi' }), { rows: [row] });

	test.each([
		['{$list}', { list: numbers }, { list: [own] }],
		[
			'={{ $json.body.list }}',
			{ body: { list: numbers.join(', '), a: 1 } },
			{ body: { list: own, a: 1 } },
		],
		['{$list}', { list: numbers.join(' ') }, { list: own }],
		['{$list}', { list: [...numbers, ''] }, { list: [own] }],
		['={{ $json.people.map((one) => one.mobile) }}', { people }, { people: [people[7]] }],
		[
			'={{ $json.people.map((one) => one.mobile) }}',
			{ people: [{ id: 'none' }, ...people] },
			{ people: [people[7]] },
		],
	])('in %s gives each item only its own entry (%#)', async (to, row, expected) => {
		const other = Array.from({ length: 2000 }, (_, index) => 9_000_000 + index);
		const { json } = await preview(to, { ...row, other });
		expect(json).toHaveLength(1001);
		expect(json[7]).toEqual({ ...expected, other, sms: expect.objectContaining({ to: own }) });
	});

	test('is kept whole up to 1,000, and is cut by Check too', async () => {
		expect((await preview('{$list}', { list: numbers.slice(1) })).json[7].list).toHaveLength(1000);
		const check = { resource: 'phoneNumber', operation: 'check', to: '{$list}' };
		expect((await runNode(check, { rows: [{ list: numbers }] })).json[7].list).toEqual([own]);
	});
});
