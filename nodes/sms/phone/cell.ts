import { isBlank } from '../data';
import { plainDigits } from '../digits';
import { Fault, quoted } from '../fault';
import { valueText } from '../text/values';
import { isLink, linkTarget, withoutLinkQueries } from './links';
import { isMobile, readDigits } from './number';
import type { NumberRules, PhoneNumber } from './number';

/** One number of a cell, or why that part of the cell is not one. */
export type Reading = PhoneNumber | Fault;

const MAX_NUMBER_LENGTH = 100;
/** Besides the comma, which can also stand inside a number. */
const LIST_SEPARATOR = /[;|&\n\r\v\u2028\u3001\u060c\u061b]|\s(?:or|and)\s/i;
/** How an Excel file stores the carriage return of a line break. */
const EXCEL_RETURN = /_x000D_/g;
const THOUSANDS = /^\+?[1-9]\d{0,2}(?:,\d{2,3}){1,6},\d{3}(?:\.0+)?$/;
const FLOAT = /^(\+?\d+)[.,]00?$|^(\+?\d[\d -]{6,})\.0+$/;
/** A fraction, or a footnote in brackets, whose digits could pass for the end of the number. */
const TAIL = /^[^.]{7,}\.\d{1,2}$|[([]\s*\d{1,2}\s*[)\]]$/;
const SCIENTIFIC = /^\+?(\d)(?:[.,](\d+))?e\+?(\d{1,2})$/i;
/** Six significant digits and then zeros: what scientific notation leaves once it is saved as a number. */
const ROUNDED = /^[1-9]\d{5}0{6,}$/;

export class LostDigits extends Fault {
	constructor(written: string) {
		super(
			'invalid_number',
			`${quoted(written)} has lost digits, because the spreadsheet shortened it as a big number. Format the column as Text, enter the number again with + in front, and save.`,
		);
	}
}

/** Removes what spreadsheets and links put around a number. */
function unwrap(text: string): string {
	const bare = text
		.trim()
		.replace(/^=\s?(?=["+\d])/, '')
		.replace(/^['"`\u2018\u2019\u201c]{1,3}|['"\u2019\u201d]{1,3}$/g, '')
		.trim();
	return isLink(bare) ? linkTarget(bare) : bare;
}

function readOne(written: string, rules: NumberRules): Reading {
	if (written.length > MAX_NUMBER_LENGTH) return notANumber(written);
	let text = unwrap(written);

	const scientific = SCIENTIFIC.exec(text);
	if (scientific) {
		text = scientific[1] + (scientific[2] ?? '');
		if (text.length !== Number(scientific[3]) + 1) return new LostDigits(written);
	}
	if (THOUSANDS.test(text)) text = text.replaceAll(',', '');
	const float = FLOAT.exec(text);
	if (float) text = float[1] ?? float[2];
	if (ROUNDED.test(float ? text.replace('+', '') : text)) return new LostDigits(written);

	if (TAIL.test(text) || !/^[([\s]*\+?[\d\s().[\]/_\u00b7-]+$/.test(text) || !/\d/.test(text)) {
		return notANumber(written);
	}
	// "+233 (0)23..." shows the zero that only local callers dial.
	const digits = text
		.replace(/(?<=^\D*(?:\+|00)\s?\d{1,3}[\s)-]*)\(0\)/, '')
		.replace(/[^\d+]/g, '');
	return readDigits(written.trim(), digits, rules);
}

function notANumber(written: string): Fault {
	return new Fault(
		'invalid_number',
		`${quoted(written.trim())} is not a phone number. Leave only the number in the cell, with a comma between two numbers.`,
	);
}

function isMobileReading(reading: Reading): boolean {
	return !(reading instanceof Fault) && isMobile(reading);
}

function splitOn(text: string, separator: RegExp): string[] {
	return text.split(separator).filter((part) => !isBlank(part));
}

/** A slash or a space can stand inside one number (0171/1234567) or between two. */
function readPart(part: string, rules: NumberRules): Reading[] {
	const whole = readOne(part, rules);
	if (part.includes('/') && !isLink(part.trim())) {
		const pieces = splitOn(part, /\//).map((piece) => readOne(piece, rules));
		if (pieces.length < 2 || !pieces.some(isMobileReading)) return [whole];
		if (!isMobileReading(whole)) return pieces;
		return [
			new Fault(
				'invalid_number',
				`${quoted(part.trim())} could be one number or several. Write each in full, with a comma between them.`,
			),
		];
	}
	if (isMobileReading(whole)) return [whole];
	for (const separator of [/(?=\+)/, /\s/]) {
		const pieces = splitOn(part, separator);
		if (pieces.length < 2 || pieces.some((piece) => piece.length < 7)) continue;
		const readings = pieces.map((piece) => readOne(piece, rules));
		if (readings.every(isMobileReading)) return readings;
	}
	return [whole];
}

function splitAtCommas(text: string): string[] {
	const bare = text.length > MAX_NUMBER_LENGTH ? '' : unwrap(text);
	const commaIsNumeric = [THOUSANDS, FLOAT, SCIENTIFIC].some((form) => form.test(bare));
	return commaIsNumeric ? [text] : splitOn(text, /,/);
}

/** Splits a cell at its list separators, without reading the numbers. */
export function cellParts(cell: unknown): unknown[] {
	if (Array.isArray(cell)) return cell.flatMap(cellParts);
	if (isBlank(cell)) return [];
	if (typeof cell !== 'string' || /^\+?\d+$/.test(cell)) return [cell];
	const text = withoutLinkQueries(plainDigits(cell).replace(EXCEL_RETURN, '\r'));
	return splitOn(text, LIST_SEPARATOR).flatMap(splitAtCommas);
}

export function readCellPart(part: unknown, rules: NumberRules): Reading[] {
	if (typeof part === 'string') {
		return /^\+?\d{1,20}$/.test(part) && !ROUNDED.test(part)
			? [readDigits(part, part, rules)]
			: readPart(part, rules);
	}
	if (typeof part !== 'number' && typeof part !== 'bigint') {
		return [notANumber(JSON.stringify(part) ?? '')];
	}
	const text = String(part);
	if (ROUNDED.test(text)) return [new LostDigits(text)];
	// A spreadsheet takes 0-24... for a sum, so a sign or a fraction means the digits are gone.
	return [/^\d+$/.test(text) ? readDigits(text, text, rules) : notANumber(text)];
}

/** A rounded number keeps a mark by which it is refused, even behind a typed plus. */
function numberCellText(cell: unknown): string {
	const text = valueText(cell, 'A cell');
	return ROUNDED.test(text) ? `${text}.0` : text;
}

/**
 * Joins typed text and cells, as in `+{$code}{$number}, {$work}`. A blank cell is null. A number
 * whose cells are all blank is left out, and one that lacks a part is refused: it could be a stranger's.
 */
export function joinNumberCells(literals: readonly string[], cells: unknown[]): string {
	const numbers = [{ text: '', blank: 0, filled: 0 }];
	literals.forEach((literal, index) => {
		for (const piece of literal.split(/(?=[,;/\n])/)) {
			if (/^[,;/\n]/.test(piece)) numbers.push({ text: '', blank: 0, filled: 0 });
			numbers[numbers.length - 1].text += piece;
		}
		if (index === cells.length) return;
		const number = numbers[numbers.length - 1];
		number.text += numberCellText(cells[index]);
		number[cells[index] === null ? 'blank' : 'filled']++;
	});
	if (numbers.some(({ blank, filled }) => blank > 0 && filled > 0))
		throw new Fault(
			'missing_value',
			'A part of the phone number, such as its country code, is blank in this row. Fill it in.',
		);
	return numbers
		.map(({ text, blank }) => (blank > 0 ? '' : text))
		.join('')
		.replace(/^\//, '');
}

export function missingNumber(): Fault {
	return new Fault(
		'missing_number',
		'This row has no phone number. Fill it in, or remove the row.',
	);
}

/** Every number in a cell or a list of cells, in order. A blank cell gives none. */
export function readCell(cell: unknown, rules: NumberRules): Reading[] {
	return cellParts(cell).flatMap((part) => readCellPart(part, rules));
}
