// A row that holds 10,000 numbers gives 10,000 items. With the list in each, n8n could not save them.
import { fieldsOf, isFields, textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import { readCellPart } from '../../sms/phone/cell';
import type { Reading } from '../../sms/phone/cell';
import type { NumberRules } from '../../sms/phone/number';

const MAX_SHARED_ENTRIES = 1000;
/** With fewer recipients, a copy of the row for each costs the log little. */
const MIN_ENTRIES_TO_SHARE = 4;
const MAX_DEPTH = 8;
/** A number ends in these digits however its start is written. */
const ENDING_DIGITS = 7;

/** One number of a list, as the row has it and as it was read. */
export interface ListEntry {
	written: unknown;
	number: Reading;
}

/** Gives the part of a value that belongs to the entry at this place. */
type Narrow = (place: number) => unknown;

export function readEntries(parts: readonly unknown[], rules: NumberRules): ListEntry[] {
	return parts.flatMap((part) => {
		const numbers = readCellPart(part, rules);
		const entry = typeof part === 'string' ? part.trim() : part;
		// Numbers with only spaces between them are one part, which would be the whole list again.
		return numbers.map((number) => ({
			written: numbers.length === 1 ? entry : numberIn(number),
			number,
		}));
	});
}

function numberIn(reading: Reading): string | null {
	return reading instanceof Fault ? null : reading.to;
}

function digitsIn(value: unknown, depth: number): string {
	if (typeof value !== 'object' || value === null) return String(value).replace(/\D/g, '');
	if (depth > MAX_DEPTH) return '';
	return Object.values(value)
		.map((inner) => digitsIn(inner, depth + 1))
		.join('');
}

/** Whether any cell has this number, however it is written. */
export function namesNumber(row: unknown, to: string): boolean {
	return digitsIn(row, 0).includes(to.slice(-ENDING_DIGITS));
}

function holdsTheList(value: unknown, entries: readonly ListEntry[]): boolean {
	const digits = digitsIn(value, 0);
	if (digits.length < MAX_SHARED_ENTRIES * ENDING_DIGITS) return false;
	const samples = [0, entries.length >> 1, entries.length - 1].map((place) => {
		const { written, number } = entries[place];
		return digitsIn(numberIn(number) ?? written, 0).slice(-ENDING_DIGITS);
	});
	return samples.filter((ending) => ending !== '' && digits.includes(ending)).length >= 2;
}

function narrowList(list: unknown[], entries: readonly ListEntry[], depth: number): Narrow {
	if (list.length === entries.length) return (place) => [list[place]];
	const wrapped = list.length === 1 ? narrowValue(list[0], entries, depth + 1) : null;
	if (wrapped) return (place) => [wrapped(place)];
	const records = new Map(
		list.flatMap((record) => Object.values(fieldsOf(record)).map((cell) => [textOf(cell), record])),
	);
	return (place) => [records.get(textOf(entries[place].written) ?? '') ?? entries[place].written];
}

/** Null where the value does not hold the list, and so stays as it is. */
function narrowValue(value: unknown, entries: readonly ListEntry[], depth: number): Narrow | null {
	if (depth > MAX_DEPTH) return null;
	if (!isFields(value)) {
		if (!holdsTheList(value, entries)) return null;
		return Array.isArray(value)
			? narrowList(value, entries, depth)
			: (place) => entries[place].written;
	}
	const inner = Object.entries(value).flatMap(([name, field]) => {
		const narrow = narrowValue(field, entries, depth + 1);
		return narrow ? [{ name, narrow }] : [];
	});
	if (inner.length === 0) return null;
	return (place) => ({
		...value,
		...Object.fromEntries(inner.map(({ name, narrow }) => [name, narrow(place)])),
	});
}

/** Gives each entry its row. Past 1,000 entries, that holds only its own entry of the list. */
export function ownRows(row: Fields, entries: readonly ListEntry[]): (place: number) => Fields {
	const narrow = entries.length > MAX_SHARED_ENTRIES ? narrowValue(row, entries, 0) : null;
	return (place) => (narrow ? (narrow(place) as Fields) : row);
}

/** The columns that are the same in each entry's row. `own` is the row of one of them. */
export function sharedCellsOf(row: Fields, own: Fields, entries: number): Set<string> | undefined {
	if (entries < MIN_ENTRIES_TO_SHARE) return undefined;
	return new Set(Object.keys(row).filter((name) => own[name] === row[name]));
}
