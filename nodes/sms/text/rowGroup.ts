// The rows that share one text, and what {$name:list} and {$balance:sum} make of them.
import { memoize, omit, uniq, uniqBy } from 'es-toolkit';
import { fieldsOf, isFields } from '../../core/data';
import type { Fields } from '../../core/data';
import { attempt, Fault } from '../../core/fault';
import { readAmount } from './amounts';
import { cellAmount, formatNumber, isNumberFormat, withCurrency } from './cellText';
import type { CellRules } from './cellText';
import type { Columns } from './columns';
import { localeOf } from './dateFormats';
import { fillPlaceholder, readPlaceholderCell } from './placeholders';
import type { Placeholder } from './placeholders';
import { valueText } from './values';

/** The column in which a logged message keeps all its rows, so that a resend has the same sum. */
export const GROUPED_ROWS = 'groupedRows';

/** Amounts are added as whole numbers of this many decimals, which keeps a sum exact. */
const DECIMALS = 10;
const ALL_DECIMALS = `0.${'0'.repeat(DECIMALS)}`;
const WRITTEN_CENTS = /[.,]\d\d\D*$/;

/** The rows behind a row from the log, or behind an event about its message. */
export function loggedGroup(row: Readonly<Fields>): Fields[] | null {
	const own = row[GROUPED_ROWS];
	if (Array.isArray(own)) return own.filter(isFields);
	const message = fieldsOf(row.message);
	const inner = isFields(message.row) ? loggedGroup(message.row) : null;
	return inner && inner.map((one) => ({ message: { row: one } }));
}

function cellsOf(row: Fields): string {
	return String(attempt(() => JSON.stringify(omit(row, ['row_number']))));
}

export class RowGroup {
	/** Without the results of earlier nodes. */
	readonly rows: readonly Fields[];

	private readonly texts = new Map<Placeholder, string | Fault>();

	constructor(rows: ReadonlyArray<Readonly<Fields>>) {
		const all = rows.flatMap((row): Fields[] => loggedGroup(row) ?? [omit(row, ['sms', 'error'])]);
		// An earlier node may have given one row of the sheet several items.
		this.rows = uniqBy(all, (row) =>
			all.length > 1 && row.row_number ? `${String(row.row_number)} ${cellsOf(row)}` : row,
		);
	}

	text(placeholder: Placeholder, columns: Columns, rules: CellRules): string {
		const combine = placeholder.combine === 'sum' ? sum : list;
		const text =
			this.texts.get(placeholder) ?? attempt(() => combine(this.rows, placeholder, columns, rules));
		this.texts.set(placeholder, text);
		if (text instanceof Fault) throw text;
		return text;
	}
}

type Combine = (
	rows: readonly Fields[],
	placeholder: Placeholder,
	columns: Columns,
	rules: CellRules,
) => string;

const listFormat = memoize((locale: string) => new Intl.ListFormat(locale));

const list: Combine = (rows, placeholder, columns, rules) => {
	const texts = rows
		.map((row) => fillPlaceholder(placeholder, row, columns, rules))
		.filter(Boolean);
	// A pupil with two bills is named once, but two equal amounts are both owed.
	const entries = isNumberFormat(placeholder.format) ? texts : uniq(texts);
	return listFormat(localeOf(placeholder.language)).format(entries);
};

const sum: Combine = (rows, placeholder, columns, rules) => {
	const { label, format } = placeholder;
	if (rows.length > 1 && uniqBy(rows, cellsOf).length < rows.length) {
		throw new Fault(
			'invalid_value',
			'Two rows for this number are the same in every cell, so the sum may count one twice. Remove the copy, or add a column that tells them apart.',
		);
	}
	const source = { label, format, column: columns.column(placeholder.column) };
	const cells = rows.map((row) => {
		const cell = readPlaceholderCell(placeholder, row, columns);
		if (cell !== null) return cell === '' ? 0 : cell;
		throw new Fault(
			'missing_value',
			`${label} is blank in this row. Fill it in, or count a blank as nothing with {$${placeholder.column}:sum|0}.`,
		);
	});
	const total = cells
		.map((cell) => formatNumber(cellAmount(cell, source, rules), ALL_DECIMALS))
		.reduce((all, figure) => all + BigInt(figure.replace('.', '')), BigInt(0));

	const written = cells.map((cell) => valueText(cell, label));
	const currencies = uniq(written.flatMap((text) => readAmount(text)?.currency ?? []));
	if (currencies.length > 1) {
		throw new Fault(
			'invalid_value',
			`${label} holds amounts in ${currencies.join(' and ')} for this number, which cannot be added. Send each currency with a node of its own.`,
		);
	}
	const value = `${total}e-${DECIMALS}` as `${number}`;
	const hasCents =
		total % BigInt(10 ** DECIMALS) !== BigInt(0) || written.some((t) => WRITTEN_CENTS.test(t));
	const mark = (source.column.decimalMark() ?? rules.decimalMark) === 'comma' ? ',' : '.';
	const figure = format
		? formatNumber(value, format)
		: formatNumber(value, hasCents ? '0.00########' : '0').replace('.', mark);
	return withCurrency(figure, currencies[0], source, rules);
};
