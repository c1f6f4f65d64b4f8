import { chunk } from 'es-toolkit';
import { isFields } from '../../core/data';
import { each } from '../../core/eventLoop';
import type { Overview, ReportedMessage } from '../overview';
import { shortened } from './markup';

/** Excel reads a file as UTF-8 only if it starts with this. */
const BYTE_ORDER_MARK = '\ufeff';
const MAX_CELL_LENGTH = 32_000;
const MAX_COLUMNS = 1000;
const LINES_PER_CHUNK = 250;

/** Excel shows a longer one as 2.33E+11. */
const PLAIN_NUMBER = /^-?(?:0|[1-9]\d{0,10})(?:\.\d+)?$/;
/** Phone numbers, IDs, dates and the like, which a spreadsheet would rewrite. */
const DIGITS = /^[ (+-]*\d[\d\s().,:/%eETZ+-]*$/;
const FORMULA = /^[\s\p{Cc}\p{Cf}]*[=+\-@＝＋－＠]/u;
/** An Excel that expects semicolons ignores our quotes, and starts a cell at each of these. */
const INNER_FORMULA = /[;\r\n](?=[ "]{0,20}(?:=|[+\-@]\S{0,100}[(|]))/g;

const SHARED_FIELDS = ['reason', 'to', 'text', 'segments', 'cost', 'currency', 'detail'] as const;
const FIELDS = {
	send: ['status', ...SHARED_FIELDS, 'campaign', 'sendAt', 'messageId'],
	log: ['state', ...SHARED_FIELDS, 'replies', 'campaign', 'sentAt', 'sendAt', 'messageId'],
} as const;

type Field = keyof ReportedMessage['sms'];

function textOfCell(value: unknown): string {
	if (value === null || value === undefined) return '';
	if (value instanceof Date) return value.toJSON() ?? '';
	return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** A tab, which does not show, keeps digits as they are. An apostrophe disarms a formula. */
function csvCell(value: unknown): string {
	const text = shortened(textOfCell(value), MAX_CELL_LENGTH);
	if (text === '' || PLAIN_NUMBER.test(text)) return text;
	const guard = DIGITS.test(text) ? '\t' : FORMULA.test(text) ? "'" : '';
	if (!/[";\r\n]/.test(text)) return `"${guard}${text}"`;
	return `"${guard}${text.replace(INNER_FORMULA, "$&'").replace(/"/g, '""')}"`;
}

type CellWriter = (message: ReportedMessage) => string;

/** Most cells repeat the one above them, and are not worked out again. */
function columnWriter(valueOf: (message: ReportedMessage) => unknown): CellWriter {
	let above: unknown;
	let cell = '';
	return (message) => {
		const value = valueOf(message);
		if (value !== above) cell = csvCell(value);
		above = value;
		return cell;
	};
}

function isResult(name: string, value: unknown): boolean {
	return (name === 'sms' || name === 'error') && isFields(value) && 'status' in value;
}

interface Line {
	rowNumber: number;
	/** The cells of its row, for the `width` columns that were known by then. */
	own: string;
	width: number;
	result: string;
}

/** A line for each message: its row's number and columns, and then its result. */
export class RowsCsv {
	private readonly names = new Set(['row_number']);

	private readonly ownWriters = [
		columnWriter(({ rowNumber, columns }) => rowNumber ?? columns.row_number),
	];

	private readonly fields: Field[];

	private readonly resultWriters: CellWriter[];

	private readonly lines: Line[] = [];

	constructor(private readonly overview: Overview) {
		const { kind, answers } = overview;
		this.fields = [
			...FIELDS[kind === 'log' ? 'log' : 'send'],
			...(answers ? ['answer' as const] : []),
		];
		this.resultWriters = this.fields.map((field) =>
			columnWriter(({ sms }) =>
				field === 'replies' ? sms.replies?.map((reply) => reply.text).join('\n') : sms[field],
			),
		);
	}

	add(message: ReportedMessage): void {
		const { names, ownWriters } = this;
		for (const name of Object.keys(message.columns)) {
			if (names.has(name) || names.size > MAX_COLUMNS || isResult(name, message.columns[name]))
				continue;
			names.add(name);
			ownWriters.push(
				columnWriter(({ columns }) => (Object.hasOwn(columns, name) ? columns[name] : null)),
			);
		}
		this.lines.push({
			rowNumber: message.rowNumber ?? 0,
			own: ownWriters.map((write) => write(message)).join(','),
			width: names.size,
			result: this.resultWriters.map((write) => write(message)).join(','),
		});
	}

	async bytes(): Promise<Buffer> {
		const { names, lines } = this;
		// The log has them in the order of sending, which a rerun takes out of the sheet's.
		if (this.overview.kind === 'log') lines.sort((a, b) => a.rowNumber - b.rowNumber);
		const headings = [...names, ...this.fields.map((field) => `sms.${field}`)];
		const chunks = [Buffer.from(`${BYTE_ORDER_MARK}${headings.map(csvCell).join(',')}\r\n`)];
		await each(chunk(lines, LINES_PER_CHUNK), (some) => {
			const texts = some.map(
				({ own, width, result }) => `${own}${','.repeat(names.size - width)},${result}\r\n`,
			);
			chunks.push(Buffer.from(texts.join('')));
		});
		return Buffer.concat(chunks);
	}
}
