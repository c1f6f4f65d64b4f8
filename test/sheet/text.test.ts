import fc from 'fast-check';
import { encode } from 'iconv-lite';
import { cellText } from '../../nodes/sms/text/cellText';
import { misreadWord } from '../../nodes/sms/text/misread';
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
	['an end-of-file mark', `${CSV}\n\x1a`],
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
	const list = (written: string[]) =>
		`Phone,Name\n${written.map((name) => `0241234567,${name}\n`).join('')}`;
	const names = async (file: Buffer, options = {}) =>
		(await read(file, options)).rows.map((row) => row.Name);

	test.each([
		['utf8', ['Иван', 'Kɔfi', '谢强', 'Ayþe', 'Sřren']],
		['windows-1252', ['Conceição']],
		['windows-1252', ['Émile', 'Zoë', 'Müller', 'Renée O’Brien']],
		['windows-1252', ['Esi €5']],
		['windows-1254', ['Ayşe Yılmaz', 'Çağrı Şahin', 'Gül Doğan']],
		['windows-1250', ['Paweł Kędziora', 'Małgorzata Wąs']],
		['windows-1251', ['Иван Петров', 'Мария']],
		['windows-1253', ['Γιώργος Παππάς', 'Ελένη']],
		['windows-1255', ['דוד כהן', 'שרה לוי']],
		['windows-1256', ['محمد علي', 'فاطمة']],
		['macintosh', ['Renée', 'Björn', 'Hélène', 'Müller', 'François']],
		['gbk', ['小李', '王婷', '刘堃', 'A区张三']],
		['big5', ['陳大文', '林志明', '黃淑芬']],
		['shift_jis', ['佐藤さくら', '田中太郎', '鈴木一郎', '高橋ゆき']],
		['euc-kr', ['김민준', '이서연', '박지훈']],
	])('%s is found for %j', async (encoding, written) => {
		const twice = [...written, ...written];
		expect(await names(encode(list(twice), encoding))).toEqual(twice);
	});

	test.each([
		['euc-kr', ['맹예준', '피나연']],
		['koi8-r', ['Софрон Миронова', 'Радован Громов']],
	])('two rows in %s are too few to tell it from another', async (encoding, written) => {
		await expect(names(encode(list(written), encoding))).rejects.toThrow(/'Encoding'/);
	});

	test.each([
		['windows-1254', 'Ayşe Yılmaz'],
		['windows-1250', 'Paweł Kędziora'],
		['windows-1250', 'VANČURA'],
		['windows-1257', 'Helēna Krieviņš'],
		['koi8-r', 'Иван Петров'],
		...['Björn', 'María', 'O’Brien'].map((name) => ['macintosh', name]),
		...['Peña', 'Søren', 'Noè', 'TOURÉ', 'BJØRN', 'O’Hara', '£5', '5 €'].map((name) => [
			'windows-1252',
			name,
		]),
	])('%s with only %s is read right, or else asked for', async (encoding, name) => {
		const file = encode(list([name]), encoding);
		expect([name, 'asked']).toContain(
			await names(file).then(String, ({ message }) => /'Encoding'/.test(message) && 'asked'),
		);
		expect(await names(file, { encoding })).toEqual([name]);
	});

	test.each(['utf8', 'windows-1252'])(
		'%s is found from the last of many rows',
		async (encoding) => {
			const written = [...Array(15_000).fill('Esi Mensah'), 'Renée'];
			expect((await names(encode(list(written), encoding))).at(-1)).toBe('Renée');
		},
	);

	test('a UTF-8 file with a row in another encoding is refused', async () => {
		const file = Buffer.concat([
			Buffer.from(list(['Kɔfi'])),
			encode('0201234567,Renée\n0551234567,Esi', 'latin1'),
		]);
		await expect(names(file)).rejects.toThrow(/doubtful word.*'Encoding'/);
	});

	test.each(['utf8', 'utf16le', 'utf16be', 'utf32le'])(
		'the mark of %s overrules the option',
		async (encoding) => {
			const file = encode(list(['Kɔfi']), encoding, { addBOM: true });
			expect(await names(file, { encoding: 'windows-1251' })).toEqual(['Kɔfi']);
		},
	);

	test.each([
		['GBK that is valid UTF-8 too', encode(list(['谢强']), 'gbk'), {}],
		[
			'the euro sign of an old Mac',
			Buffer.from(list(['\xdb5']), 'latin1'),
			{ encoding: 'macintosh' },
		],
	])('%s fails its row', async (_, file, options) => {
		const [cell] = await names(file, options);
		expect(() => cellText(cell, { label: 'Name', format: null }, { zone: () => 'utc' })).toThrow(
			/wrong encoding/,
		);
	});

	test.each(['Ayþe', 'Yýlmaz', 'Pawe³', 'Kêdziora', 'Bjšrn', 'Peńa', 'Ł5', 'BJ傕N', 'OÕBrien'])(
		'%s shows a wrong guess',
		(word) => expect(misreadWord(`Esi,${word}`, 'Windows-1252')).toBe(word),
	);

	test.each(['Guðrún Þór', 'Hélène Benoît', 'Don’t', 'N’Diaye', '25 m²', '¿Qué?', 'Dvořák Šimek'])(
		'%s does not',
		(text) => expect(misreadWord(text, 'Windows-1252')).toBeUndefined(),
	);
});

describe('a web page that is saved as a workbook', () => {
	const page = (rows: string) =>
		`<html><style>.gone { display: none }</style><table><tr><th>Phone<th>Name${rows}</table></html>`;

	test.each([
		['O&#39;Neil', "O'Neil"],
		['Jos&eacute; &#x1F389;&#146;', 'José 🎉’'],
		['&amp;lt;Ltd&amp;gt;', '&lt;Ltd&gt;'],
		['<b>Esi</b>\n  <i>Mensah</i>&nbsp;', 'Esi Mensah'],
		['<font><b>Esi', 'Esi'],
		['Esi<br>Mensah<script>x()</script>', 'Esi\nMensah'],
	])('gives %j as %j', async (html, shown) => {
		expect((await cells(page(`<tr><td>0241234567<td>${html}`)))[1]).toEqual(['0241234567', shown]);
	});

	test.each([
		'<tr style="height:0;DISPLAY: none">',
		'<tr hidden>',
		'<tr class="odd gone">',
		'<tbody style="display:none"><tr>',
	])('leaves out the row after %s', async (start) => {
		const file = page(`<tr><td>0241234567<td>Esi${start}<td>0201234567<td>Yaw`);
		expect(await read(file)).toMatchObject({
			rows: [{ Name: 'Esi' }],
			notes: [expect.stringMatching(/row 3: hidden/)],
		});
		expect((await read(file, { includeHidden: true })).rows).toHaveLength(2);
	});

	test('keeps cells in their columns, inside a table that lays the page out', async () => {
		const inner = page('<tr><td rowspan=2>0241234567<td>Esi<tr><td>Yaw<tr><td colspan=2>Total');
		expect(await cells(`<table><tr><td>${inner}</td></tr></table>`)).toEqual([
			['Phone', 'Name'],
			['0241234567', 'Esi'],
			['0241234567', 'Yaw'],
		]);
	});
});

test.each([
	['Name,,Class\nEsi,Mensah,Blue\nYaw,Osei,Red', ['Name', 'Column B', 'Class']],
	['Pupils\n\nName,,Class\nEsi,Mensah,Blue\nYaw,Osei,Red', ['Name', 'Column B', 'Class']],
	['School,Unity\n\n,Name,Class\nMs,Esi,Blue\nMr,Yaw,Red', ['Column A', 'Name', 'Class']],
	['Name,Name,Class\nEsi,Mensah,Blue\nYaw,Osei,Red', ['Name', 'Name 2', 'Class']],
	['Name,Group\nEsi,Cell group\nYaw,Choir', ['Name', 'Group']],
	['Name,,Class\nEsi,Mensah,4\nYaw,Osei,5', ['Name', 'Column B', 'Class']],
])('without a phone column, nobody in %j becomes the header', async (file, columns) => {
	expect(await read(file)).toMatchObject({ columns, rows: [{ Name: 'Esi' }, { Name: 'Yaw' }] });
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
	['Name,Class,\nEsi,Blue,new\nYaw,Red,old', {}, /Line 2 has more cells.*"new"/],
	['Name,,Age\nEsi,Mensah,none\nYaw,Osei,9\nAma,Addo,8', {}, /Rows 1 and 2.*'Header Row'/],
	['Phone,Name\n', {}, /no rows below its header/],
	[CSV, { headerRow: 9 }, /Row 9 is empty/],
	[CSV, { encoding: 'klingon' }, /"klingon" in 'Encoding'/],
	[CSV, { delimiter: '"' }, /'Delimiter'/],
])('%j with %j is refused with the cause', async (file, options, cause) => {
	await expect(read(file, options)).rejects.toThrow(cause);
});
