import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { removeScratchFolders, scratchFolder } from '../../tools/launcher/packaging';
import { read, savedByLibreOffice, withPart, workbook } from './support';

const PEOPLE = {
	List: [
		['Phone', 'Name'],
		['0241234567', 'Esi'],
	],
};
const SHEET = 'xl/worksheets/sheet1.xml';
const xlsx = workbook(PEOPLE);

/** Rewrites the unpacked size that the zip's directory gives for the sheet. */
function declaring(file: Buffer, bytes: number) {
	const copy = Buffer.from(file);
	copy.writeUInt32LE(bytes, copy.lastIndexOf(SHEET) - 22);
	return copy;
}

function repeatedInOds(attribute: string) {
	return withPart(workbook(PEOPLE, 'ods'), 'content.xml', (xml) =>
		xml.replace(
			attribute.includes('rows') ? '<table:table-row' : '<table:table-cell',
			`$& table:${attribute}`,
		),
	);
}

const columns = (count: number) => Array.from({ length: count }, (_, index) => `c${index}`).join();

type Refusal = [string, Buffer | string, RegExp];

const WRONG_FILES: Refusal[] = [
	['empty', '', /file is empty/],
	['blank', '\ufeff\r\n \r\n', /file is empty/],
	['pdf', '%PDF-1.7\n1 0 obj', /a PDF, not a spreadsheet/],
	['picture', Buffer.from('89504e470d0a1a0a', 'hex'), /a picture/],
	[
		'program',
		Buffer.from(Array.from({ length: 999 }, (_, index) => (index * 7) % 256)),
		/not a spreadsheet/,
	],
	['json', '[{"phone":"0241234567"}]', /JSON/],
	['sign-in page', '<!DOCTYPE html><html><body>Sign in</body></html>', /web page.*sign-in/],
	['word', withPart(null, 'word/document.xml', () => '<w/>'), /a document/],
	['zipped csv', withPart(null, 'fees.csv', () => 'a,b'), /unpacked first/],
	['gzip', gzipSync('a,b'), /unpacked first/],
	['cut short', xlsx.subarray(0, xlsx.length / 2), /damaged or incomplete/],
	...['xlsx', 'xls', 'ods'].map((type): Refusal => [
		`locked ${type}`,
		savedByLibreOffice(`locked.${type}`),
		/password/,
	]),
];

test.each(WRONG_FILES)('%s is refused with its cause', async (_, file, cause) => {
	await expect(read(file)).rejects.toThrow(cause);
});

/** These are read in a process with little memory and little time, as a small n8n would read them. */
const FILES: Refusal[] = [
	['51 MB', Buffer.alloc(51 * 2 ** 20, 'a,b\n'), /larger than 50 MB/],
	['zip bomb', declaring(xlsx, 4e9), /unpacks to more than 250 MB/],
	[
		'zip bomb that hides its size',
		declaring(
			withPart(xlsx, SHEET, (xml) => xml + ' '.repeat(5e6)),
			1000,
		),
		/damaged/,
	],
	['long csv', `Phone\n${'0241234567\n'.repeat(250_001)}`, /more than 250,000 rows/],
	['only line ends', `Phone${'\n'.repeat(4e7)}1`, /more than 250,000 rows/],
	['only commas', `Phone,Name\n1${','.repeat(4e7)}1`, /more than 1,000 columns/],
	[
		'long xlsx',
		withPart(xlsx, SHEET, (xml) =>
			xml.replace('</sheetData>', `${'<row><c><v>1</v></c></row>'.repeat(260_000)}$&`),
		),
		/more than 250,000 rows/,
	],
	['wide csv', `${columns(1001)}\n1`, /more than 1,000 columns/],
	[
		'wide and long',
		`${columns(1000)}\n${'0241234567\n'.repeat(20_000)}`,
		/more than 10,000,000 cells/,
	],
	['repeated rows', repeatedInOds('number-rows-repeated="1000000000"'), /more than 250,000 rows/],
	[
		'repeated cells',
		repeatedInOds('number-columns-repeated="1000000000"'),
		/more than 1,000 columns/,
	],
];

const READ_ALL = `(async () => {
	const { readSheet } = require('./nodes/sheet');
	for (const path of process.argv.slice(1)) {
		const read = readSheet(require('node:fs').readFileSync(path));
		console.log(await read.then(({ rows }) => JSON.stringify(rows), (error) => error.message));
	}
	console.log(Object.keys(require.cache).filter((path) => /xlsx|papaparse|iconv|chardet|parse5/.test(path)).length);
})()`;

afterAll(removeScratchFolders);

test('a file that is too large is refused with its cause, and the next one is read', async () => {
	const folder = scratchFolder();
	const paths = [...FILES.map(([, file]) => file), xlsx].map((file, index) => {
		writeFileSync(join(folder, String(index)), file);
		return join(folder, String(index));
	});
	const { stdout } = await promisify(execFile)(
		process.execPath,
		['--max-old-space-size=256', '--require', 'tsx/cjs', '--eval', READ_ALL, ...paths],
		{ cwd: join(__dirname, '../..'), timeout: 150_000 },
	);
	const lines = stdout.trim().split('\n');
	expect(FILES.map(([name], index) => [name, lines[index]])).toEqual(
		FILES.map(([name, , cause]) => [name, expect.stringMatching(cause)]),
	);
	const [rows, librariesInMainThread] = lines.slice(-2).map((line) => JSON.parse(line));
	expect(rows).toEqual([{ row_number: 2, Phone: '0241234567', Name: 'Esi' }]);
	expect(librariesInMainThread).toBe(0);
});
