import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { cells, read } from './support';

const TABLE = [
	['Phone', 'Name', 'Balance'],
	['0241234567', 'Renée O’Brien', '12,50 €'],
	['0201234567', 'Esi', '7'],
];
const lines = (delimiter: string) =>
	TABLE.map((row) =>
		row.map((cell) => (cell.includes(delimiter) ? `"${cell}"` : cell)).join(delimiter),
	);
const CSV = lines(';').join('\n');

test.each([
	['commas', lines(',').join('\r\n')],
	['semicolons', CSV],
	['tabs and old Mac line ends', lines('\t').join('\r')],
	['bars', lines('|').join('\n')],
	['mixed line ends', CSV.replace('\n', '\r\n') + '\r'],
	[
		'spaces before quotes',
		TABLE.map((row) => row.map((cell) => `"${cell}"`).join(', ')).join('\n'),
	],
	['a separator line', `sep=;\n${CSV}`],
	['a code fence', '```csv\n' + CSV + '\n```'],
	['trailing separators and empty rows', `${lines(';').join(';\n;;;\n')};\n  \n`],
	['a title with a comma', `Fees, term 2\n\n${CSV}`],
	['a letterhead', `School;Unity\nTel;0302345678\nDate;2027-04-03\n\n${CSV}`],
	['group names', `Parent;;Fees\n${CSV}`],
	['units and a total', `${CSV.replace('\n', '\n;;(EUR)\n')}\nGrand total;;19,50`],
	['a total without its word', `${CSV}\n;;19,50 €`],
	['a total in other words', `${CSV}\nTOTAL DUE (EUR):;;19`],
	['the header again on the next page', CSV.replace('\n020', `\n${TABLE[0].join(';')}\n020`)],
	['a UTF-8 mark', `\ufeff${CSV}`],
	['UTF-16', encode(CSV, 'utf16le', { addBOM: true })],
	['UTF-16 without a mark', encode(CSV, 'utf16le')],
	['big-endian UTF-16', encode(CSV, 'utf16be')],
	['Windows-1252', encode(CSV, 'windows-1252')],
	[
		'a web page',
		`<html><table>${TABLE.map((row) => `<tr><td>${row.join('</td><td>')}</td></tr>`).join('')}</table></html>`,
	],
])('a table saved with %s is the same table', async (_, file) => {
	expect(await cells(file)).toEqual(TABLE);
});

test('any cells survive being quoted', async () => {
	const text = fc.string({ unit: fc.constantFrom(...'aé谢,;\t|"\n 1'), maxLength: 8 });
	await fc.assert(
		fc.asyncProperty(
			fc.array(fc.tuple(text, text), { minLength: 1, maxLength: 5 }),
			fc.constantFrom(...',;\t|'),
			async (pairs, delimiter) => {
				const table = [
					['Phone', 'A', 'B'],
					...pairs.map((pair, index) => [`024123456${index}`, ...pair.map((cell) => cell.trim())]),
				];
				const quote = (cell: string) =>
					/["\n]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
				expect(await cells(table.map((row) => row.map(quote).join(delimiter)).join('\n'))).toEqual(
					table,
				);
			},
		),
		{ seed: 14, numRuns: 500 },
	);
});

describe('encodings', () => {
	const names = async (written: string[], encoding: string, options = {}) => {
		const file = encode(
			`Phone,Name\n${written.map((name) => `0241234567,${name}\n`).join('')}`,
			encoding,
		);
		return (await read(file, options)).rows.map((row) => row.Name);
	};

	test.each([
		['gbk', ['谢强']],
		['gbk', ['小李', '王婷', '刘堃', 'A区张三']],
		['windows-1252', ['Conceição']],
		['windows-1252', ['Émile', 'Zoë', 'Müller', 'Peña', '£5']],
		['utf8', ['Иван', 'Kɔfi', '谢强']],
	])('%s is found for %j', async (encoding, written) => {
		expect(await names(written, encoding)).toEqual(written);
	});

	test.each([
		['windows-1251', ['Иван Петров', 'Мария']],
		['macintosh', ['Renée', 'Zoë']],
		['euc-kr', ['김민준', '이서연', '박지훈']],
		['big5', ['陳大文', '林志明', '黃淑芬']],
		['shift_jis', ['さとう', '田中']],
	])('%s is asked for, and then read', async (encoding, written) => {
		await expect(names(written, encoding)).rejects.toThrow(/'Encoding'/);
		expect(await names(written, encoding, { encoding })).toEqual(written);
	});
});

test('rows keep the numbers that a spreadsheet shows, and the notes say what was decided', async () => {
	expect(
		await read(
			'Fees\n\nphone;name;phone;\n0241234567;"Esi\nMensah"\n\n0201234567;Total;0551234567\nTotal',
		),
	).toEqual({
		columns: ['phone', 'name', 'phone 2'],
		rows: [
			{ row_number: 4, phone: '0241234567', name: 'Esi\nMensah', 'phone 2': '' },
			{ row_number: 6, phone: '0201234567', name: 'Total', 'phone 2': '0551234567' },
		],
		notes: [
			'The columns are separated by ";".',
			'The header is in row 3.',
			'Left out row 7: a total.',
			'Column C is named "phone 2".',
		],
	});
});

test.each([
	[
		'no header',
		'0241234567;Esi;12,50',
		[
			['Column A', 'Column B', 'Column C'],
			['0241234567', 'Esi', '12,50'],
		],
	],
	[
		'one column with two numbers in a cell',
		'Phone\n0241234567, 0201234567\n0551234567',
		[['Phone'], ['0241234567, 0201234567'], ['0551234567']],
	],
	[
		'a first row without a number',
		'Name,Phone\nEsi,none\nYaw,0201234567',
		[
			['Name', 'Phone'],
			['Esi', 'none'],
			['Yaw', '0201234567'],
		],
	],
	[
		'years as names',
		'Phone,2026,2027\n0241234567,1,2',
		[
			['Phone', '2026', '2027'],
			['0241234567', '1', '2'],
		],
	],
	[
		'no numbers at all',
		'Name,Town\nEsi,Ho\nYaw,Wa',
		[
			['Name', 'Town'],
			['Esi', 'Ho'],
			['Yaw', 'Wa'],
		],
	],
	[
		'a nickname in quotes',
		'Phone,Name\n0241234567,"Junior" Mensah\n0201234567,5" tall',
		[
			['Phone', 'Name'],
			['0241234567', '"Junior" Mensah'],
			['0201234567', '5" tall'],
		],
	],
	[
		'names that are taken',
		',row_number,__proto__,a,A,a 2\n1,2,3,4,5,6',
		[['Column A', 'row_number 2', '__proto__ 2', 'a', 'A 3', 'a 2'], [...'123456']],
	],
])('a table with %s loses nothing', async (_, file, expected) => {
	expect(await cells(file)).toEqual(expected);
});

test('a first or last row without a number is still a row', async () => {
	const file =
		'Name,Phone,Note\nAMA,,\nEsi,0241234567,5\n\nYaw,none,ask for phone\nKofi,0201234567,6\n,,7';
	expect((await read(file)).rows.map((row) => row.row_number)).toEqual([2, 3, 5, 6, 7]);
});

test('the options settle what cannot be told', async () => {
	const twoTables = 'Phone,Owed\n0241234567,5\n0551234567,6\n\nPhone,Paid\n0201234567,7';
	await expect(read(twoTables)).rejects.toThrow(/second table.*row 5.*'Header Row'/);
	expect((await read(twoTables, { headerRow: 1 })).rows).toHaveLength(2);
	expect(await cells(twoTables, { headerRow: 5 })).toEqual([
		['Phone', 'Paid'],
		['0201234567', '7'],
	]);
	await expect(read('Who,Line\nEsi,none\nYaw,0201234567')).rejects.toThrow(
		/Rows 1 and 2.*'Header Row'/,
	);
	expect(await cells('a~b\n1~2', { delimiter: '~' })).toEqual([
		['a', 'b'],
		['1', '2'],
	]);
});

test.each([
	['Phone,Name,Owed\n0241234567,Esi,5\n0201234567,Mensah, Yaw,6', {}, /Line 3 has more cells.*"6"/],
	['Phone,Name\n0241234567,"Esi\n0201234567,Yaw', {}, /Line 2 has a quotation mark/],
	['Phone,Name,Town\n0241234567,"Esi,Ho\n0201234567,Yaw",Wa', {}, /Line 2 has a quotation mark/],
	['Phone,Name\n', {}, /no rows below its header/],
	[CSV, { headerRow: 9 }, /Row 9 is empty/],
	[CSV, { encoding: 'klingon' }, /"klingon" in 'Encoding'/],
	[CSV, { delimiter: '"' }, /'Delimiter'/],
])('%j with %j is refused with the cause', async (file, options, cause) => {
	await expect(read(file, options)).rejects.toThrow(cause);
});
