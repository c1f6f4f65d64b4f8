import { Fault, quoted } from '../../core/fault';
import { memoize } from 'es-toolkit';
import type { DateOrder } from '../time/calendarDay';
import { hasOffset, isInUtc, isMidnight, readDate, readTime } from '../time/dates';
import { clockText, dayText, isDayFormat, isTimeFormat } from './dateFormats';
import { lacksLastCent, readAmount } from './amounts';
import type { DecimalMark } from './amounts';
import type { Column } from './column';
import { isBlankCell, refuseFormulaError, refuseScientific, refuseWrongEncoding } from './damage';
import { valueText, withoutSavedNoise } from './values';

/** How a run reads its cells, where their column does not tell. */
export interface CellRules {
	/** The row's time zone. It may throw a Fault, so it is asked for only where it matters. */
	zone(): string;
	/** Whether the node names that zone. Then even a time with an offset of its own follows it. */
	isZoneNamed?: boolean;
	/** Whether the text shows this cell's time too, so that its midnight is not a plain date. */
	showsTime?: boolean;
	/** Set for what goes to a phone. A key or a reference keeps its cell as it is. */
	showsCents?: boolean;
	dateOrder?: DateOrder | null;
	decimalMark?: DecimalMark | null;
	/** The decimal mark of the default country, which is used only if nothing else tells. */
	localMark?(): DecimalMark | null;
	/** The currency that the author typed beside the placeholder. */
	typedCurrency?(): string | null;
	warn?(message: string): void;
}

/** Where a cell comes from, and how it is to be written. */
export interface CellSource {
	/** How messages name it. */
	label: string;
	format: string | null;
	/** That of the names of days and months, such as fr. */
	language?: string | null;
	column?: Column;
}

const NUMBER_FORMAT = /^(?:(#,##)0|(0{1,20}))(?:\.(0{0,10})(#{0,10}))?(%)?$/;
/** The same with a decimal comma, and dots or spaces between the thousands. */
const COMMA_FORMAT = /^(?:#[. ]##0(?:,0{1,10})?|0,0{1,2})$/;

const numberFormat = memoize((format: string): Intl.NumberFormat => {
	const [, grouping, zeros = '0', required = '', optional = '', percent] =
		NUMBER_FORMAT.exec(format) ?? [];
	return new Intl.NumberFormat('en-US', {
		style: percent ? 'percent' : 'decimal',
		useGrouping: grouping !== undefined,
		minimumIntegerDigits: zeros.length,
		minimumFractionDigits: required.length,
		maximumFractionDigits: required.length + optional.length,
		signDisplay: 'negative',
	});
});

export function formatNumber(value: `${number}`, format: string): string {
	if (!COMMA_FORMAT.test(format)) return numberFormat(format).format(value);
	const english = format.replace(/[. ,]/g, (mark) => (mark === ',' ? '.' : ','));
	return numberFormat(english)
		.format(value)
		.replace(/[.,]/g, (mark) => (mark === '.' ? ',' : format[1]));
}

export function isNumberFormat(text: string | null): boolean {
	return text !== null && (NUMBER_FORMAT.test(text) || COMMA_FORMAT.test(text));
}

function decimalMarkFor(
	text: string,
	{ column, format }: CellSource,
	rules: CellRules,
): DecimalMark | null {
	const own = column?.decimalMark() ?? null;
	if (own === 'mixed') return rules.decimalMark ?? null;
	// A format with three decimals expects them.
	const expected = format?.includes('.000') && text.includes('.') ? 'dot' : null;
	if (own ?? rules.decimalMark) return own ?? rules.decimalMark ?? null;
	const local = rules.localMark?.();
	// Programs write five thousand as 5,000 in every country, so the country cannot make it five.
	return local === 'comma' && text.includes(',') ? null : (local ?? expected);
}

function amountValue(text: string, source: CellSource, rules: CellRules): `${number}` {
	const refuse = (why: string): Fault =>
		new Fault('invalid_value', `${source.label} holds ${quoted(text)}, ${why}.`);
	const amount = readAmount(text);
	if (!amount || (amount.isPercent && !source.format?.endsWith('%'))) {
		refuseScientific(text, source.label);
		throw refuse(
			'which is not a plain number. Write it like 1250.50' +
				(source.format ? ', or take the format out of the placeholder' : ''),
		);
	}
	const isClear = amount.dot === null || amount.comma === null || amount.dot === amount.comma;
	const mark = isClear ? null : decimalMarkFor(text, source, rules);
	const value = isClear ? (amount.dot ?? amount.comma) : mark && amount[mark];
	if (value === null) {
		const written = text.includes(',') ? 'comma' : 'dot';
		throw refuse(
			`where the ${written} could mark thousands or decimals. Add 'Show More Options' and set 'Decimal Mark', or write it like 1250.50`,
		);
	}
	return (amount.isPercent ? `${value}e-2` : value) as `${number}`;
}

/** The value of a cell that is not blank. */
export function cellAmount(cell: unknown, source: CellSource, rules: CellRules): `${number}` {
	const text = checkedText(cell, source.label);
	return typeof cell === 'number' ? (text as `${number}`) : amountValue(text, source, rules);
}

/** A format leaves the currency to the author's text, which cannot name several. */
export function withCurrency(
	figure: string,
	currency: string | null | undefined,
	{ label, column }: CellSource,
	rules: CellRules,
): string {
	if (!currency || !column?.hasSeveralCurrencies()) return figure;
	const typed = rules.typedCurrency?.() ?? null;
	if (typed === null) return `${currency} ${figure}`;
	if (typed === currency) return figure;
	throw new Fault(
		'invalid_value',
		`${label} holds an amount in ${currency}, and the text says ${typed}. Take the currency out of the text, and each row shows its own.`,
	);
}

function checkedText(cell: unknown, label: string): string {
	const text = withoutSavedNoise(valueText(cell, label).trim(), label);
	refuseFormulaError(text, label);
	return text;
}

function unformatted(text: string, { label, column }: CellSource, rules: CellRules): string {
	refuseScientific(text, label);
	refuseWrongEncoding(text, label, () => column?.suspectValues() ?? null);
	const warning = column?.storedDateWarning(text);
	if (warning) rules.warn?.(warning);
	return rules.showsCents && column?.isMoney() && lacksLastCent(text) ? `${text}0` : text;
}

/** Null for a date or time that is shown as it is written. */
function zoneToShow(text: string, rules: CellRules): string | null {
	return (rules.isZoneNamed ? hasOffset(text) : isInUtc(text)) ? rules.zone() : null;
}

function dateText(text: string, source: CellSource, rules: CellRules): string {
	const { label, column, format, language = null } = source;
	const order = column?.dateOrder() ?? rules.dateOrder;
	const zone = isMidnight(text) && !rules.showsTime ? null : zoneToShow(text, rules);
	const key = `${format} ${language} ${zone} ${order} ${text}`;
	const known = column?.datesRead.get(key);
	if (known) return known;
	const shown = dayText(readDate(text, zone, label, order), String(format), language);
	column?.datesRead.set(key, shown);
	return shown;
}

/** A cell as it appears in a message: trimmed, checked, without floating-point noise, and formatted. Blank is ''. */
export function cellText(cell: unknown, source: CellSource, rules: CellRules): string {
	if (isBlankCell(cell)) return '';
	const { label, format } = source;
	const text = checkedText(cell, label);
	if (format === null || text === '') return unformatted(text, source, rules);
	if (isDayFormat(format)) return dateText(text, source, rules);
	if (isTimeFormat(format))
		return clockText(readTime(text, zoneToShow(text, rules), label), format);
	if (typeof cell === 'number') return formatNumber(text as `${number}`, format);
	const figure = formatNumber(amountValue(text, source, rules), format);
	return withCurrency(figure, readAmount(text)?.currency, source, rules);
}
