// A bursar's list as it is: one text for each family that owes, and a test on one phone first.
import '../support/noWaiting';
import { workbook } from '../sheet/support';
import { runNode } from '../support/engine';
import { loggedRows, loggedTotals } from '../support/log';
import { phone, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const GHANA = 'smsOnlineGh';
const [MUM, DAD, STEPDAD, OTHER, PAID, BURSAR] = [1, 2, 3, 4, 5, 9].map((n) => phone(GHANA, n));
const TEXT = '{$pupil:list}: GHS {$balance:sum}';
const SIBLINGS = [
	{ pupil: 'Ama', mother: MUM, father: DAD, balance: 0.1 },
	{ pupil: 'Kofi', mother: MUM, father: STEPDAD, balance: '1,200.20' },
];

const ending = (number: unknown) => String(number).slice(-7);
const onPhones = () =>
	sandbox.simulators[GHANA].messages.map(({ to, text }) => [ending(to), text]).sort();
const texts = (...pairs: string[][]) => pairs.map(([to, text]) => [ending(to), text]);
const outcomes = ({ sms }) => sms.map(({ status, reason }) => reason ?? status);

function send(rows: object[], options = {}, more = {}) {
	const parameters = sendThrough(
		GHANA,
		{ groupByNumber: true, ...options },
		{ to: '{$mother}, {$father|}', text: TEXT, campaign: 'Fees', ...more },
	);
	return runNode(parameters, { rows, node: { onError: 'continueRegularOutput' } });
}

async function readSheet(cells: unknown[][]) {
	const data = { data: workbook({ Fees: cells }).toString('base64'), mimeType: '', fileName: 'f' };
	const setup = { items: [{ json: {}, binary: { data } }] as never };
	return (await runNode({ resource: 'sheet', operation: 'read' }, setup)).json;
}

test("the bursar's job: a test, then one text for each family that owes, and none twice", async () => {
	await (await serveTrigger(GHANA, { link: {} })).publish();
	const rows = await readSheet([
		['Hillside School, fees for term 2'],
		[],
		['Pupil', 'Mother', 'Father', 'Balance'],
		['Ama', MUM, DAD, 450.1],
		['Yaw', PAID, '', 0],
		['Esi', 'none', OTHER, 80],
		['Kofi', MUM, DAD, 1200.2],
		['Abena', MUM, DAD, -20],
	]);
	const options = { onlyIfAboveZero: '{$balance}', firstNumberOnly: true, sendOnceKey: 'term 2' };
	const text = '{$pupil:list}: GHS {$balance:sum:#,##0.00}. Stop: {$optOutLink}';
	const said = (words: string) => expect.stringMatching(new RegExp(`^${words}. Stop: http\\S+$`));
	const [family, single] = [said('Ama and Kofi: GHS 1,650.30'), said('Esi: GHS 80.00')];
	const verdicts = (status: string) => [status, 'not_above_zero', status, status, 'not_above_zero'];

	const trial = await send(rows, { ...options, testTo: BURSAR }, { text });
	expect(outcomes(trial)).toEqual(verdicts('preview'));
	expect(trial.hints[0].message).toMatch(/^A test of 2 texts went to/);
	expect(onPhones()).toEqual(texts([BURSAR, family], [BURSAR, single]));
	expect(await loggedTotals('Fees')).toMatchObject({ total: 0 });

	const real = await send(rows, options, { text });
	expect(outcomes(real)).toEqual(verdicts('accepted'));
	expect(real.json.map((row) => row.Pupil)).toEqual(['Ama', 'Yaw', 'Esi', 'Kofi', 'Abena']);
	expect(real.sms[3]).toMatchObject({ messageId: real.sms[0].messageId, segments: 0 });
	expect(onPhones().slice(0, 2)).toEqual(texts([MUM, family], [OTHER, single]));
	// The bursar's link is their own, so trying it opts no parent out.
	expect(new Set(onPhones().map(([, sent]) => sent.split('?')[1])).size).toBe(3);
	expect(await loggedTotals('Fees')).toMatchObject({ total: 2 });

	await send(rows.slice(1), options, { text });
	expect(onPhones()).toHaveLength(4);
});

describe('Group by Number', () => {
	test('a phone hears only of the rows that name it, and of each once', async () => {
		await send([...SIBLINGS, { pupil: 'Esi', mother: OTHER, father: OTHER, balance: 5 }]);
		expect(onPhones()).toEqual(
			texts(
				[MUM, 'Ama and Kofi: GHS 1200.30'],
				[DAD, 'Ama: GHS 0.10'],
				[STEPDAD, 'Kofi: GHS 1200.20'],
				[OTHER, 'Esi: GHS 5'],
			),
		);
	});

	test.each([
		['an unreadable amount', { balance: 'n/a' }, {}, {}, /row 2 holds back.*"n\/a"/],
		['a blank amount', { balance: '' }, {}, {}, /row 2 holds back.*blank/],
		[
			'an amount that may be owed',
			{ balance: 'ask' },
			{ onlyIfAboveZero: '{$balance}' },
			{ text: '{$pupil:list}' },
			/row 2 holds back/,
		],
		['another currency', { balance: '$5' }, {}, { text: '{$balance:sum}' }, /cannot be added/],
		['a copy of the row', { pupil: 'Ama' }, {}, {}, /same in every cell/],
		['another text', {}, {}, { text: 'Dear {$pupil}' }, /different texts/],
		['another key', {}, { sendOnceKey: '{$pupil}' }, {}, /one key for all rows/],
	])('a sibling with %s holds the text', async (_, change, options, more, detail) => {
		const first = { pupil: 'Ama', mother: MUM, father: '', balance: 'GHS 5' };
		const { sms } = await send([first, { ...first, pupil: 'Kofi', ...change }], options, more);
		const failed = { status: 'failed', text: null, detail: expect.stringMatching(detail) };
		expect(sms).toMatchObject([failed, failed]);
		expect(onPhones()).toEqual([]);
	});

	test('a row from the log gives the whole sum again', async () => {
		await send(SIBLINGS, { firstNumberOnly: true });
		const more = { to: '{$sms.to}', text: `Again, ${TEXT}`, dryRun: true };
		for (const groupByNumber of [true, false]) {
			const { sms } = await send(await loggedRows(), { groupByNumber }, more);
			expect(sms).toMatchObject([{ text: 'Again, Ama and Kofi: GHS 1200.30' }]);
		}
	});

	test("a dry run's items give the same texts in a later node", async () => {
		const preview = await send(SIBLINGS, {}, { dryRun: true });
		await send(preview.json);
		expect(onPhones().map(([, text]) => text)).toEqual([
			'Ama and Kofi: GHS 1200.30',
			'Ama: GHS 0.10',
			'Kofi: GHS 1200.20',
		]);
	});

	test('a text that waits is one message with the whole sum', async () => {
		await (await serveTrigger(GHANA)).publish();
		const sendAt = new Date(Date.now() + 3_600_000).toISOString();
		const run = await send(SIBLINGS, { firstNumberOnly: true, sendAt, heldBy: 'n8n' });
		expect(outcomes(run)).toEqual(['scheduled', 'scheduled']);
		expect(await loggedRows()).toMatchObject([{ sms: { text: 'Ama and Kofi: GHS 1200.30' } }]);
	});

	test('a sum without the option is refused', async () => {
		const { sms } = await send(SIBLINGS, { groupByNumber: false });
		expect(sms[0].detail).toMatch(/'Group by Number'/);
		expect(onPhones()).toEqual([]);
	});
});

describe.each([TEXT, `${TEXT} {$optOutLink}`])('a mended family counts once, with %s', (text) => {
	test.each(['02441', phone(GHANA, 9999)])('when its number was %s', async (bad) => {
		await (await serveTrigger(GHANA, { link: {} })).publish();
		sandbox.simulators[GHANA].magicNumbers = true;
		const sendTo = async (mother: string) => {
			const rows = ['Ama', 'Kofi'].map((pupil) => ({ pupil, mother, balance: 5 }));
			await send(
				[...rows, { pupil: 'Esi', mother: OTHER, balance: 1 }],
				{},
				{ text, to: '{$mother}' },
			);
			await sandbox.simulators[GHANA].callbacksSettled();
			return await runNode({ resource: 'log', operation: 'summarise', campaign: 'Fees' });
		};
		expect((await sendTo(bad)).json).toMatchObject([{ delivered: 1 }]);
		expect((await sendTo(MUM)).json).toMatchObject([{ total: 2, notSent: 0, undelivered: 0 }]);
	});
});

describe.each([{}, { sendOnceKey: 'once', repeatWindow: 0 }])('a rerun with %j', (guard) => {
	const sendTo = (mother: string, pupil = 'Ama') =>
		send([{ ...SIBLINGS[0], pupil, mother }], { firstNumberOnly: true, ...guard });

	test("leaves a family alone once the mother's number is filled in", async () => {
		await sendTo('');
		expect(outcomes(await sendTo(MUM))).toEqual(['already_sent']);
		expect(onPhones()).toEqual(texts([DAD, 'Ama: GHS 0.10']));
	});

	test('leaves the father alone when the mother opts out after her text', async () => {
		await sendTo(MUM);
		await runNode({ provider: GHANA, resource: 'optOut', operation: 'add', to: MUM });
		expect(outcomes(await sendTo(MUM))).toEqual(['already_sent']);
		expect(onPhones()).toEqual(texts([MUM, 'Ama: GHS 0.10']));
	});

	test("still texts a mother if the father's text was about another child", async () => {
		await sendTo('');
		expect(outcomes(await sendTo(MUM, 'Kofi'))).toEqual(['accepted']);
	});

	test('texts the other number if the first was refused', async () => {
		const [refused, options] = [phone(GHANA, 9998), { firstNumberOnly: true, ...guard }];
		await send([{ ...SIBLINGS[0], mother: refused }], options);
		const swapped = await send([{ ...SIBLINGS[0], mother: DAD, father: refused }], options);
		expect(outcomes(swapped)).toEqual(['accepted']);
	});
});

test('First Number Only passes over a number that has opted out', async () => {
	await runNode({ provider: GHANA, resource: 'optOut', operation: 'add', to: MUM });
	await send([SIBLINGS[0]], { firstNumberOnly: true });
	expect(onPhones()).toEqual(texts([DAD, 'Ama: GHS 0.10']));
});

test.each([
	[
		'one lacks the mother',
		[
			[MUM, DAD],
			['', DAD],
		],
		[[DAD, '0 and 1: GHS 2']],
	],
	[
		'the columns are swapped',
		[
			[MUM, DAD],
			[DAD, MUM],
		],
		[[DAD, '0 and 1: GHS 2']],
	],
	[
		'the mothers differ',
		[
			[MUM, DAD],
			[OTHER, DAD],
		],
		[
			[MUM, '0: GHS 1'],
			[OTHER, '1: GHS 1'],
		],
	],
	[
		'the mother has another child',
		[
			[MUM, DAD],
			[MUM, ''],
			['', DAD],
		],
		[
			[MUM, '0 and 1: GHS 2'],
			[DAD, '2: GHS 1'],
		],
	],
	[
		"the second number is a warden's",
		[
			[MUM, DAD],
			[OTHER, DAD],
			['', DAD],
		],
		[
			[MUM, '0: GHS 1'],
			[DAD, '2: GHS 1'],
			[OTHER, '1: GHS 1'],
		],
	],
])('First Number Only joins siblings only where it is sure: %s', async (_, numbers, expected) => {
	const rows = numbers.map(([mother, father], pupil) => ({ pupil, mother, father, balance: 1 }));
	await send(rows, { firstNumberOnly: true });
	expect(onPhones()).toEqual(texts(...expected));
});

test.each(['{$balance}', '={{ $json.balance }}'])('Only if Above Zero reads %s', async (amount) => {
	const cells = ['GH₵ 0.01', '0.00', '(5.00)', '-', '', undefined, 'soon'];
	const rows = cells.map((balance, index) => ({ mother: phone(GHANA, index + 1), balance }));
	const more = { to: '{$mother}', text: 'Hello' };
	const run = await send(rows, { onlyIfAboveZero: amount }, more);
	expect(outcomes(run)).toEqual(['accepted', ...Array(5).fill('not_above_zero'), 'invalid_value']);
	const misspelt = await send(rows, { onlyIfAboveZero: amount.replace('bal', 'bl') }, more);
	expect(new Set(outcomes(misspelt))).toEqual(new Set(['missing_value']));
});

describe('Send a Test To', () => {
	const rows = [1, 2, 3, 4].map((n) => ({
		pupil: n,
		mother: phone(GHANA, n),
		father: '',
		balance: n,
	}));

	test('sends three texts at once, as often as asked, and none in a dry run', async () => {
		const options = { testTo: BURSAR, sendAt: new Date(Date.now() + 3_600_000).toISOString() };
		await send(rows, options, { dryRun: true });
		await send(rows, options);
		await send(rows, options);
		const sent = [1, 1, 2, 2, 3, 3].map((n) => [BURSAR, `${n}: GHS ${n}`]);
		expect(onPhones()).toEqual(texts(...sent));
	});

	test.each(['024', `${MUM}, ${DAD}`, '={{ "" }}'])('%s stops the run', async (testTo) => {
		expect(outcomes(await send(rows, { testTo }))).toEqual(Array(4).fill('run_stopped'));
		expect(onPhones()).toEqual([]);
	});
});

test('a text that names one currency holds a row in another', async () => {
	const rows = ['GH₵ 5', '$6'].map((fee, index) => ({ mother: phone(GHANA, index + 1), fee }));
	const { sms } = await send(rows, {}, { to: '{$mother}', text: 'Pay GHS {$fee:0.00}' });
	expect(sms).toMatchObject([{ text: 'Pay GHS 5.00' }, { reason: 'invalid_value' }]);
});
