import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { phones, sandbox, sendRequests } from '../support/sandbox';

const vendor = () => sandbox.simulators.smsOnlineGh;
const send = (options = {}, more = {}) => sendThrough('smsOnlineGh', options, more);
const rows = (count: number) => rowsFor('smsOnlineGh', count);
const number = (index: number) => phone('smsOnlineGh', index);

describe('expressions', () => {
	const row = {
		phone: number(1),
		name: 'Esi',
		note: '{$secret}',
		secret: 'leak',
		template: 'Hi {$name}, {$note}',
	};

	test.each([
		['=Hi {$name}, {{ $json.note }}', 'Hi Esi, {$secret}'],
		['={{$json.note}} {{$json.name}}', '{$secret} Esi'],
		['={{ "{$secret}" }} to {$name}', '{$secret} to Esi'],
		['={{ $json.template }}', 'Hi Esi, {$secret}'],
		['=Sum {{ 0.1 + 0.2 }}', 'Sum 0.3'],
	])('%s gives %s', async (text, expected) => {
		await runNode(send({}, { text }), { rows: [row] });
		expect(vendor().messages.map((message) => message.text)).toEqual([expected]);
	});

	test('a result in To is data, not a placeholder', async () => {
		const { error } = await runNode(send({}, { to: '={{ $json.to }}', text: 'Hi' }), {
			rows: [{ to: '{$phone}', phone: number(1) }],
		});
		expect(error?.message).toMatch(/not a phone number/);
	});

	test.each(['send', 'sendPersonalised'])(
		'one that yields nothing fails its row in %s, instead of leaving a gap',
		async (operation) => {
			const { sms } = await runNode(send({}, { operation, text: '=Hi {{ $json.name }}!' }), {
				rows: [{ phone: number(1) }, { phone: number(2), name: 'Yaw' }],
			});
			expect(verdicts(sms)).toEqual(['failed missing_value', 'accepted']);
		},
	);

	test('To takes a list, a joined pair of columns, and a number', async () => {
		await runNode(send({}, { to: '={{ $json.list }}', text: 'a' }), {
			rows: [{ list: [number(1), 241000002] }],
		});
		await runNode(send({}, { to: '{$home}, {$work}', text: 'b' }), {
			rows: [{ home: '', work: number(3) }],
		});
		expect(phones(vendor())).toEqual([`${number(1)} a`, `${number(2)} a`, `${number(3)} b`]);
	});
});

describe('rows', () => {
	test('a blank row is skipped, and an empty item with a typed number sends', async () => {
		expect(
			verdicts((await runNode(send(), { rows: [{}, { phone: ' ', name: null }, ...rows(1)] })).sms),
		).toEqual(['skipped empty_row', 'skipped empty_row', 'accepted']);
		expect(verdicts((await runNode(send({}, { to: '024 555 0101', text: 'Hi' }))).sms)).toEqual([
			'accepted',
		]);
	});

	test("n8n's own columns do not make a blank row count, and the user's own ID does", async () => {
		const added = [{ row_number: 3 }, { id: 1, createdAt: 'a', updatedAt: 'a' }, { id: 7 }];
		const { sms } = await runNode(send(), {
			rows: [...added.map((columns) => ({ ...columns, phone: '', name: '' })), ...rows(1)],
		});
		expect(verdicts(sms)).toEqual([
			'skipped empty_row',
			'skipped empty_row',
			'failed missing_number',
			'accepted',
		]);
	});

	test('two joined lists may spell their headers differently', async () => {
		await runNode(send({}, { text: 'Hi {$name}' }), {
			rows: [
				{ phone: number(1), name: 'Esi' },
				{ Phone: number(2), 'NAME ': 'Yaw' },
			],
		});
		expect(phones(vendor())).toEqual([`${number(1)} Hi Esi`, `${number(2)} Hi Yaw`]);
	});

	test('a missing column is one error that lists the columns', async () => {
		const { error } = await runNode(send({ doNotSendTo: number(2) }, { text: 'Hi {$nmae}' }), {
			rows: [{ phone: 'bad' }, ...rows(2), {}],
		});
		expect(error?.message).toMatch(
			/^No row has a column named "nmae". The columns are: "phone", "name", "balance", "key"/,
		);
	});

	test.each([
		['Africa/Lagos', '2027-01-04T23:00:00.000Z'],
		['Asia/Shanghai', '2027-01-04T16:00:00.000Z'],
		['America/New_York', '2027-01-05T05:00:00.000Z'],
		['America/New_York', '2027-01-05T00:00:00.000Z'],
		['Asia/Shanghai', '2027-01-05 23:00'],
		['Asia/Shanghai', '2027-01-05T23:00:00-05:00'],
	])('in %s, the date %s is 5 January', async (timezone, due) => {
		await runNode(send({}, { text: '{$due:date}' }), {
			rows: [{ phone: number(1), due }],
			timezone,
		});
		expect(vendor().messages).toMatchObject([{ text: '5 Jan 2027' }]);
	});

	test('a column called sms is kept', async () => {
		const { json } = await runNode(send({}, { text: '{$sms}' }), {
			rows: [{ phone: number(1), sms: 'Hello' }],
		});
		expect(json[0]).toMatchObject({ smsInput: 'Hello', sms: { text: 'Hello' } });
	});

	test('a repeat is skipped, unless its time or key differs or repeats are allowed', async () => {
		const [row] = rows(1);
		const same = [
			row,
			{ ...row, phone: '024 100 0001' },
			{ ...row, key: 'other' },
			{ ...row, when: inHours(1) },
		];
		const run = async (options: object) =>
			verdicts((await runNode(send({ dryRun: true, ...options }), { rows: same })).sms);
		expect(await run({ sendAt: '{$when|}' })).toEqual([
			'preview',
			'skipped duplicate',
			'skipped duplicate',
			'preview',
		]);
		expect(await run({ sendOnceKey: '{$key}' })).toEqual([
			'preview',
			'skipped duplicate',
			'preview',
			'skipped duplicate',
		]);
		await runNode(send({ allowDuplicates: true }), { rows: same });
		expect(vendor().messages).toHaveLength(4);
	});

	test('a repeat whose time is less than a minute off is skipped, on either side of a full minute', async () => {
		const minute = Date.parse(inHours(1));
		const timed = [-100, 100, 59_000, 59_900, -60_100].map((ms) => ({
			...rows(1)[0],
			when: new Date(minute + ms).toISOString(),
		}));
		expect(verdicts((await runNode(send({ sendAt: '{$when}' }), { rows: timed })).sms)).toEqual([
			'scheduled',
			'skipped duplicate',
			'skipped duplicate',
			'scheduled',
			'scheduled',
		]);
	});

	test('a past, ambiguous or blank time fails its row', async () => {
		const timed = ['2020-01-01 09:00', '03/04/2099', '', inHours(1)].map((when, index) => ({
			...rows(4)[index],
			when,
		}));
		expect(verdicts((await runNode(send({ sendAt: '{$when}' }), { rows: timed })).sms)).toEqual([
			'failed invalid_time',
			'failed invalid_time',
			'failed missing_value',
			'scheduled',
		]);
	});

	test('a time between two minutes is never rounded down', async () => {
		const minute = Date.parse(inHours(1));
		const { sms } = await runNode(
			send({ sendAt: `={{ DateTime.fromMillis(${minute + 1000}) }}` }),
			{ rows: rows(1) },
		);
		expect([vendor().messages[0].sendAt, Date.parse(sms[0].sendAt!)]).toEqual([
			minute + 60_000,
			minute + 60_000,
		]);
	});

	test('a send in quiet hours is scheduled for their end, in their own zone', async () => {
		const [start, end] = [inHours(-1), inHours(2)];
		const inShanghai = (iso: string) =>
			new Date(Date.parse(iso) + 8 * 3_600_000).toISOString().slice(11, 16);
		const quietHours = `${inShanghai(start)}-${inShanghai(end)}`;
		expect(
			(await runNode(send({ quietHours, quietHoursZone: 'Asia/Shanghai' }), { rows: rows(1) })).sms,
		).toMatchObject([{ status: 'scheduled', sendAt: end }]);
		expect(
			(await runNode(send({ quietHours, simplify: false }), { rows: rows(2).slice(1) })).sms,
		).toMatchObject([{ status: 'accepted', sendAt: null }]);
		const otp = await runNode(
			sendThrough('engageLabOtp', { quietHours, timeZone: 'Asia/Shanghai' }),
			{
				rows: rowsFor('engageLabOtp', 1),
			},
		);
		expect(otp.error?.message).toMatch(/cannot schedule/);
	});
});

describe('cost', () => {
	test('a preview says what made it expensive, and the summary adds it up', async () => {
		const texts = ['a'.repeat(163), 'It’s', 'a'.repeat(1600)].map((text, index) => ({
			phone: number(index),
			text,
		}));
		const { sms, hints } = await runNode(send({ dryRun: true }, { text: '{$text}' }), {
			rows: texts,
		});
		expect(sms[0].detail).toMatch(/2 segments. It is 3 characters over 1 segment/);
		expect(sms[1]).toMatchObject({
			unicodeCharacters: ['’'],
			detail: expect.stringContaining('’'),
		});
		expect(sms[2]).toMatchObject({ reason: 'too_long', segments: 11 });
		expect(hints).toMatchObject([
			{
				type: 'warning',
				message: expect.stringMatching(
					/^Dry run, nothing was sent. 2 would be sent, 1 failed. 3 segments in all/,
				),
			},
		]);
	});

	test('lookalikes are replaced in the text and in its values', async () => {
		const { hints } = await runNode(send({ replaceLookalikes: true }, { text: 'It’s {$name}' }), {
			rows: [{ phone: number(1), name: 'O’Neil' }],
		});
		expect(vendor().messages).toMatchObject([{ text: "It's O'Neil", encoding: 'gsm' }]);
		expect(hints).toMatchObject([{ type: 'info', message: '1 accepted. 1 segment in all.' }]);
	});
});

describe('guards', () => {
	const withBadRow = [...rows(3), { phone: '123', name: 'A', balance: 1 }];

	describe.each([
		[{ maxTotalSegments: 2 }, /takes 3 segments and 'Max Total Segments' is 2/],
		[{ stopOnInvalid: true }, /first is row 4: "123"/],
		[{ doNotSendTo: '={{ $json.nothing }}' }, /expression in 'Do Not Send To' gave no value/],
		[{ doNotSendTo: '={{ [1, 2].map(() => $json.nothing) }}' }, /gave no value/],
		[{ doNotSendTo: '={{ [{ phone: "0241000001" }] }}' }, /whole rows/],
		[{ doNotSendTo: '0241000001, 2.33241E+11' }, /lost digits/],
		[{ doNotSendTo: '{$blocked}' }, /No row has a column named "blocked"/],
		[{ doNotSendTo: 'blocked' }, /None of it reads as a phone number/],
		[{ allowedCountries: '={{ $json.nothing }}' }, /gave no value/],
	])('%j', (options, message) => {
		test('stops the run before the first request', async () => {
			expect((await runNode(send(options), { rows: withBadRow })).error?.message).toMatch(message);
			expect(vendor().requests).toEqual([]);
		});

		test('gives no held row to a failover, or to Success', async () => {
			const split = await runNode(send({ ...options, splitOutputs: true }), {
				rows: rows(3).concat(withBadRow[3] as never),
			});
			expect(split.outputs[2].length).toBeGreaterThanOrEqual(3);
			const routed = await runNode(send(options), {
				rows: withBadRow,
				node: { onError: 'continueErrorOutput' },
			});
			expect(routed.outputs.map((output) => output.length)).toEqual([0, 4]);
		});
	});

	test.each([
		[{ dryRun: '={{ "maybe" }}' }, /true or false/],
		[{ allowedCountries: '={{ "Ghana" }}' }, /not a country/],
		[{ quietHours: '21:00-08:00', quietHoursZone: 'Mars/Base' }, /not a time zone/],
		[{ batchSize: 0 }, /at least 1/],
	])('the unclear setting %j sends nothing', async (options, message) => {
		expect((await runNode(send(options), { rows: rows(1) })).error?.message).toMatch(message);
		expect(sendRequests(vendor())).toEqual([]);
	});

	test('numbers to skip count in any spelling, and an empty list is fine', async () => {
		const doNotSendTo = '={{ [241000001, "+233 (0)24 100 0002", "6581234567", "N/A"] }}';
		const { sms, hints } = await runNode(send({ doNotSendTo }), {
			rows: [...rows(3), { phone: '+6581234567' }],
		});
		expect(verdicts(sms)).toEqual([
			'skipped opted_out',
			'skipped opted_out',
			'accepted',
			'skipped opted_out',
		]);
		expect(hints[1].message).toMatch(/has 1 that cannot be read/);
		for (const empty of ['', '={{ [] }}', '={{ "" }}', '={{ [undefined] }}']) {
			expect(
				verdicts(
					(await runNode(send({ doNotSendTo: empty, allowDuplicates: true }), { rows: rows(1) }))
						.sms,
				),
			).toEqual(['accepted']);
		}
	});

	test('more than 250,000 recipients are refused by name', async () => {
		const { error } = await runNode(send(), {
			rows: [{ phone: Array(250_001).fill(number(1)), name: 'A', balance: 1 }],
		});
		expect(error?.message).toMatch(/250,000 recipients at most/);
		expect(vendor().requests).toEqual([]);
	});
});

describe('phone numbers, without a credential', () => {
	const node = { credentials: undefined };

	test('check keeps the row, and a bad number is an answer', async () => {
		const { json } = await runNode(
			{ resource: 'phoneNumber', operation: 'check', to: '{$phone}', defaultCountry: 'GH' },
			{ rows: [{ phone: '0245550101 / 0302345678' }, { phone: 'N/A' }], node },
		);
		expect(json).toMatchObject([
			{
				sms: { valid: true, to: '+233245550101', country: 'GH', lineType: 'mobile', reason: null },
			},
			{ sms: { valid: false, lineType: 'landline', reason: 'not_mobile' } },
			{ phone: 'N/A', sms: { valid: false, to: null, reason: 'invalid_number' } },
		]);
	});

	test('extract gives a list that To takes', async () => {
		const found = await runNode(
			{ resource: 'phoneNumber', operation: 'extract', text: '{$body}', defaultCountry: 'GH' },
			{ rows: [{ body: 'Call 024 555 0101 or +234 802 123 4567' }, { body: '' }], node },
		);
		expect(found.sms.map(({ numbers }) => numbers)).toEqual([
			['+233245550101', '+2348021234567'],
			[],
		]);
		expect(
			verdicts(
				(await runNode(send({}, { to: '{$sms.numbers}', text: 'Hi' }), { rows: found.json })).sms,
			),
		).toEqual(['accepted', 'accepted', 'failed missing_number']);
	});
});
