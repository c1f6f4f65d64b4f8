import { memoize } from 'es-toolkit';
import { plainDigits } from '../../core/digits';
import { currencyOf } from './currencies';

export type DecimalMark = 'dot' | 'comma';

export interface Amount {
	/** Its value with each decimal mark, or null if it cannot be read with that one. */
	dot: `${number}` | null;
	comma: `${number}` | null;
	currency: string | null;
	isPercent: boolean;
}

const MAX_LENGTH = 60;
/** What stands before the figure, the figure, and what follows. A dot after a letter ends an abbreviation. */
const PARTS = /^(\D*?)((?:(?<!\p{L})[.,])?\d(?:[\d.,' ]*\d)?(?:E[+-]\d\d)?)(\D*)$/iu;
/** "500/=" and "500,-" mean no cents. */
const NO_CENTS = /\/[=-]$|[.,]-+(?=\D*$)|\.$/;

/** Groups of three, or India's groups of two before the last. */
function grammar(decimal: string, grouping: string): RegExp {
	const grouped = `[1-9]\\d{0,2}([${grouping} '])(?:(?:\\d{3}\\2)*|(?<=^\\d\\d?,)(?:\\d\\d,)+)\\d{3}`;
	return new RegExp(`^(\\d*|${grouped})(?:[${decimal}](\\d+))?(?:E([+-]\\d\\d))?$`, 'i');
}

const GRAMMARS = { dot: grammar('.', ','), comma: grammar(',', '.') };

function valueWith(mark: DecimalMark, figure: string, sign: string): `${number}` | null {
	const [, grouped, , fraction = '', exponent] = GRAMMARS[mark].exec(figure) ?? [];
	if (grouped === undefined) return null;
	const whole = grouped.replace(/\D/g, '') || '0';
	// 1.23457E+11 has lost digits, and 1.45000E+03 has not.
	if (exponent && Number(exponent) > fraction.length) return null;
	return `${sign}${whole}.${fraction || 0}${exponent ? `e${exponent}` : ''}` as `${number}`;
}

/** Null unless the text is one figure, with nothing around it but a sign, brackets and a currency. */
export function readAmount(written: string): Amount | null {
	if (written.length > MAX_LENGTH) return null;
	const text = plainDigits(written).replaceAll('\u2019', "'").replace(/^'/, '').trim();
	const [, before, figure, after] = PARTS.exec(text.replace(NO_CENTS, '')) ?? [];
	if (figure === undefined) return null;
	const signs = `${before}#${after}`.replace(/[^#()+-]/g, '');
	if (!['#', '+#', '-#', '#-', '(#)'].includes(signs)) return null;
	const [prefix, suffix] = [before, after].map((side) => side.replace(/[()+-]/g, '').trim());
	const isPercent = prefix === '' && suffix === '%';
	const currencies = (isPercent ? [] : [prefix, suffix]).filter(Boolean).map(currencyOf);
	// ¢50 is fifty cedis, but 50¢ is half a dollar.
	if (currencies.includes(null) || suffix === '¢') return null;
	const sign = /[(-]/.test(signs) ? '-' : '';
	const [dot, comma] = [valueWith('dot', figure, sign), valueWith('comma', figure, sign)];
	return dot || comma ? { dot, comma, currency: currencies[0] ?? null, isPercent } : null;
}

/** Whether this is a figure such as 12.5, which is how a spreadsheet stores 12.50. */
export function lacksLastCent(text: string): boolean {
	return /^-?\d+[.,]\d$/.test(text);
}

/** What a column's own amounts show: 1.234,56 can only have a decimal comma. */
export function decimalMarkOf(amounts: readonly Amount[]): DecimalMark | 'mixed' | null {
	const dot = amounts.some((amount) => amount.comma === null);
	const comma = amounts.some((amount) => amount.dot === null);
	return dot && comma ? 'mixed' : dot ? 'dot' : comma ? 'comma' : null;
}

/** Where both marks are in everyday use, by language or by trade. */
const COUNTRIES_WITH_BOTH = 'BN CA CH CM CU EC HT LB LU LY MU NA PE PY RW SC VU ZA'.split(' ');
/** Business is done in French here, though most people speak another language. */
const FRENCH_FIGURES = 'BF BI DJ KM MG ML NE SN TD'.split(' ');

/** The decimal mark of the country's main language, or null if the country uses both. */
export const decimalMarkIn = memoize((country: string): DecimalMark | null => {
	if (COUNTRIES_WITH_BOTH.includes(country)) return null;
	if (FRENCH_FIGURES.includes(country)) return 'comma';
	const { language } = new Intl.Locale('und', { region: country }).maximize();
	const format = new Intl.NumberFormat([`${language}-${country}`, 'en'], {
		numberingSystem: 'latn',
	});
	return format.format(0.5).includes(',') ? 'comma' : 'dot';
});
