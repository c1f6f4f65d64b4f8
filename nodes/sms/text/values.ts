import { isFields } from '../data';
import { plainDigits } from '../digits';
import { Fault, quoted } from '../fault';
import { remember } from '../remember';
import { readDate } from '../time/dates';

const NUMBER_FORMAT = /^(#,##)?0(?:\.(0{0,10})(#{0,10}))?$/;
/** The tail that binary arithmetic leaves, as in 0.30000000000000004, once a file has saved it. */
const NOISY_DECIMAL = /^-?\d{1,15}\.(?=\d{9})\d{0,14}(?:0{6}|9{6})\d{1,10}$/;
/** Subtracting amounts of up to hundreds of millions leaves less than this. */
const MAX_NOISE = 1e-7;
/** A program that saves a decimal leaves no zero in the third place. */
const DOTTED_THOUSANDS = /^-?[1-9]\d{0,2}\.\d\d0$/;
const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

const PLAIN_NUMBER = new Intl.NumberFormat('en-US', {
	useGrouping: false,
	maximumFractionDigits: 10,
	signDisplay: 'negative',
});

const numberFormat = remember((format: string): Intl.NumberFormat => {
	const [, grouping, required = '', optional = ''] = NUMBER_FORMAT.exec(format) ?? [];
	return new Intl.NumberFormat('en-US', {
		useGrouping: grouping !== undefined,
		minimumFractionDigits: required.length,
		maximumFractionDigits: required.length + optional.length,
		signDisplay: 'negative',
	});
});

export function isFormat(text: string): boolean {
	return text.toLowerCase() === 'date' || NUMBER_FORMAT.test(text);
}

/** A small difference of large amounts keeps their noise, well inside its own 15 digits. */
function withoutNoise(value: number): number {
	const tidy = Number(value.toPrecision(15));
	const amount = Number(tidy.toFixed(4));
	const isCalculated = Number(tidy.toFixed(10)) !== tidy;
	return isCalculated && Math.abs(tidy - amount) < MAX_NOISE ? amount : tidy;
}

function numberText(value: number, label: string): string {
	if (Number.isSafeInteger(value)) return String(value);
	if (!Number.isFinite(value))
		throw new Fault(
			'invalid_value',
			`${label} gave ${value}, which is not a number. Check the calculation.`,
		);
	if (Number.isInteger(value)) {
		throw new Fault(
			'invalid_value',
			`${label} holds a number so long that it has lost digits. Store it as text.`,
		);
	}
	return PLAIN_NUMBER.format(withoutNoise(value));
}

/** A cell or an expression's result as text. `label` names where it came from. */
export function valueText(value: unknown, label: string): string {
	if (typeof value === 'string') return value;
	if (typeof value === 'number') return numberText(value, label);
	if (value === undefined || value === null) return '';
	if (Array.isArray(value)) return value.map((entry) => valueText(entry, label)).join(', ');
	if (!isFields(value)) return String(value);
	// Both a Date and n8n's DateTime write themselves as ISO text.
	const json: unknown = typeof value.toJSON === 'function' ? value.toJSON() : null;
	if (typeof json === 'string') return json;
	throw new Fault(
		'invalid_value',
		`${label} holds a group of fields, not a single value. Name one of them, as in {$customer.name}.`,
	);
}

function decimalText(written: string, label: string): `${number}` {
	const text = plainDigits(written);
	let decimal: string | null = null;
	if (/^[-+]?(?:\d+\.?|\d*\.\d+)$/.test(text)) decimal = text;
	else if (/^[-+]?\d{1,3}(?:(?:,\d{3})+\.\d+|(?:,\d{3}){2,})$/.test(text))
		decimal = text.replaceAll(',', '');
	else if (/^[-+]?\d{1,3}(?:[ ']\d{3})+(?:\.\d+)?$/.test(text)) decimal = text.replace(/[ ']/g, '');
	else if (/^[-+]?(?:\d+|\d{1,3}(?:[. ]\d{3})+),\d\d?$/.test(text)) {
		decimal = text.replace(/[. ]/g, '').replace(',', '.');
	}
	if (decimal !== null && decimal.length <= 60) return decimal as `${number}`;
	const problem = /^-?\d+,\d{3}$/.test(text)
		? 'where the comma could mark thousands or decimals'
		: 'which is not a plain number';
	throw new Fault(
		'invalid_value',
		`${label} holds ${quoted(written)}, ${problem}. Write it like 1250.50, or take the format out of the placeholder.`,
	);
}

/** Takes floating-point noise off a number that a file has saved as text. */
export function withoutSavedNoise(text: string, label: string): string {
	return text.length > 15 && NOISY_DECIMAL.test(text) ? numberText(Number(text), label) : text;
}

/** A cell as it appears in a message: trimmed, without floating-point noise, and formatted. */
export function cellText(
	value: unknown,
	format: string | null,
	label: string,
	zone: string,
): string {
	const text = withoutSavedNoise(valueText(value, label).trim(), label);
	if (format === null) return text;
	if (DOTTED_THOUSANDS.test(text) && format !== 'date' && !format.includes('.000')) {
		throw new Fault(
			'invalid_value',
			`${label} holds ${quoted(text)}, where the dot could mark thousands or decimals. Write it like 1250.50.`,
		);
	}
	if (format !== 'date') return numberFormat(format).format(decimalText(text, label));
	const date = readDate(text, zone, label);
	return `${date.day} ${MONTHS[date.month - 1]} ${date.year}`;
}
