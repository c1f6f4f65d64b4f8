// Do Not Send To misses nobody, however it is written.
import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';

const HELD = 'skipped opted_out';
const rows = rowsFor('smsOnlineGh', 4);
const send = (options = {}, more = {}) => sendThrough('smsOnlineGh', options, more);

async function preview(doNotSendTo: string, numbers: string[], defaultCountry = 'GH') {
	const options = { doNotSendTo, dryRun: true, lenientNumbers: true };
	return await runNode(send(options, { text: 'Hi', defaultCountry }), {
		rows: numbers.map((phone) => ({ phone })),
	});
}

test.each([
	'={{ $json.blocked.trim() }}',
	'={{ $input.item.json.blocked }}',
	'={{ $("Rows").item.json.blocked }}',
	"={{ $('Rows').item.json.blocked.trim() }}",
	"={{ $json.stop ? $json.phone : '' }}",
	'={{ $json.stop && $json.phone }}',
	'={{ $input.all()[$itemIndex].json.blocked }}',
	'={{ $input.all().map((item) => item.json.blocked) }}',
	'=024 555 0109, {{ $json.blocked }}',
	'{$blocked}',
])('%s counts for every row', async (doNotSendTo) => {
	const list = rows.map((row, index) =>
		index === 0 ? { ...row, stop: false } : { ...row, stop: true, blocked: ` ${row.phone} ` },
	);
	const { sms } = await runNode(send({ doNotSendTo }), { rows: list });
	expect(verdicts(sms)).toEqual(['accepted', HELD, HELD, HELD]);
});

test.each(['={{ $json.blocked.trim() }}', "={{ $('Rows').item.json.blocked.trim() }}"])(
	'%s stops the run where it fails on a filled cell',
	async (doNotSendTo) => {
		const { error } = await runNode(send({ doNotSendTo }), {
			rows: [
				{ ...rows[0], blocked: rows[0].phone },
				{ ...rows[1], blocked: 241000002 },
			],
		});
		expect(error?.message).toMatch(/fails on one of the rows/);
		expect(sandbox.simulators.smsOnlineGh.messages).toEqual([]);
	},
);

test('a local entry without a default country holds back whoever it could mean', async () => {
	const numbers = ['+233245550101', '+8613800138000', '+233205559876'];
	const { sms } = await preview('024 555 0101, +8613800138000', numbers, '');
	expect(verdicts(sms)).toEqual([HELD, HELD, 'preview']);
});

test.each([
	['024 555 011', 'a digit missing'],
	['024 5555 0101', 'a digit too many'],
	['+233 24 555 010', 'its end cut off'],
	['555 0101 (Ama)', 'no area code'],
])('"%s", with %s, holds its likely owner back and is named', async (entry) => {
	const { sms } = await preview(`020 111 2222, ${entry}`, ['+233245550101', '+233205559876']);
	expect(verdicts(sms)).toEqual([HELD, 'preview']);
	expect(sms[0].detail).toContain(`"${entry.replace(' (Ama)', '')}"`);
});

test("another country's local entry holds its number back", async () => {
	const { sms } = await preview('020 111 2222, 0802 123 4567', ['+2348021234567']);
	expect(verdicts(sms)).toEqual([HELD]);
});

describe.each([
	['+541123456789', '+5491123456789'],
	['+5215512345678', '+525512345678'],
	['+551187654321', '+5511987654321'],
	['+22997123456', '+2290197123456'],
])('%s and %s', (other, current) => {
	test.each([other, other.slice(1), `00${other.slice(1)}`])(
		'are one person to %s',
		async (entry) => {
			const { sms } = await preview(entry, [current, `${current.slice(0, -2)}00`]);
			expect(verdicts(sms)).toEqual([HELD, 'preview']);
		},
	);
});

test('two spellings of one phone are a repeat, in a run and across runs', async () => {
	const numbers = ['+5491123456789', '+541123456789'];
	expect(verdicts((await preview('', numbers)).sms)).toEqual(['preview', 'skipped duplicate']);
	const once = send({ lenientNumbers: true, sendOnceKey: 'k' }, { text: 'Hi' });
	const results: string[] = [];
	for (const phone of numbers)
		results.push(...verdicts((await runNode(once, { rows: [{ phone }] })).sms));
	expect(results).toEqual(['accepted', 'skipped already_sent']);
});
