// A row that holds 10,000 numbers gives 10,000 items. With the list in each, n8n could not save them.
import type { IDataObject, INodeExecutionData } from 'n8n-workflow';
import type { Line, ResultLine } from '../../dispatch/report/lines';
import { fieldsOf, isFields, textOf } from '../../sms/data';
import { each, eachIndex } from '../../sms/eventLoop';

const MAX_SHARED_ENTRIES = 1000;
const MAX_DEPTH = 8;
/** A number ends in these digits however its start is written. */
const ENDING_DIGITS = 7;

/** Gives one line's part of a value. `place` counts the row's lines. */
type Narrow = (line: ResultLine, place: number) => unknown;

function digitsIn(value: unknown, depth: number): string {
	if (typeof value !== 'object' || value === null) return String(value).replace(/\D/g, '');
	if (depth > MAX_DEPTH) return '';
	return Object.values(value)
		.map((inner) => digitsIn(inner, depth + 1))
		.join('');
}

function holdsTheList(value: unknown, lines: readonly ResultLine[]): boolean {
	const digits = digitsIn(value, 0);
	if (digits.length < MAX_SHARED_ENTRIES * ENDING_DIGITS) return false;
	const numbers = lines.flatMap(({ result }) => textOf(result.to) ?? []);
	const samples = [numbers[0], numbers[numbers.length >> 1], numbers.at(-1)];
	return samples.filter((to) => to && digits.includes(to.slice(-ENDING_DIGITS))).length >= 2;
}

/** Numbers with only spaces between them are one entry of To, which is the whole list again. */
function ownEntry({ written, result }: ResultLine): unknown {
	const isOneNumber = written !== undefined && String(written).length <= 100;
	return isOneNumber ? written : result.to;
}

function narrowList(list: unknown[], lines: readonly ResultLine[], depth: number): Narrow {
	if (list.length === lines.length) return (_, place) => [list[place]];
	const wrapped = list.length === 1 ? narrowValue(list[0], lines, depth + 1) : null;
	if (wrapped) return (line, place) => [wrapped(line, place)];
	const records = new Map(
		list.flatMap((entry) => Object.values(fieldsOf(entry)).map((cell) => [textOf(cell), entry])),
	);
	return (line) => [records.get(textOf(line.written) ?? '') ?? ownEntry(line)];
}

/** Null where the value does not hold the list, and so stays as it is. */
function narrowValue(value: unknown, lines: readonly ResultLine[], depth: number): Narrow | null {
	if (depth > MAX_DEPTH) return null;
	if (!isFields(value)) {
		if (!holdsTheList(value, lines)) return null;
		return Array.isArray(value) ? narrowList(value, lines, depth) : ownEntry;
	}
	const inner = Object.entries(value).flatMap(([name, field]) => {
		const narrow = narrowValue(field, lines, depth + 1);
		return narrow ? [{ name, narrow }] : [];
	});
	if (inner.length === 0) return null;
	return (line, place) => ({
		...value,
		...Object.fromEntries(inner.map(({ name, narrow }) => [name, narrow(line, place)])),
	});
}

/** Gives each line its row. Past 1,000 lines for one row, that holds only the line's own entry. */
export async function rowNarrower(
	lines: readonly Line[],
	inputs: readonly INodeExecutionData[],
): Promise<(line: ResultLine) => IDataObject> {
	const counts = new Uint32Array(inputs.length);
	await each(lines, (line) => 'rowIndex' in line && counts[line.rowIndex]++);

	const narrowed = new Map<ResultLine, IDataObject>();
	for (let rowIndex = 0; rowIndex < inputs.length; rowIndex++) {
		if (counts[rowIndex] <= MAX_SHARED_ENTRIES) continue;
		const own = lines.filter(
			(line): line is ResultLine => 'rowIndex' in line && line.rowIndex === rowIndex,
		);
		const narrow = narrowValue(inputs[rowIndex].json, own, 0);
		if (narrow) {
			await eachIndex(own.length, (place) => {
				narrowed.set(own[place], narrow(own[place], place) as IDataObject);
			});
		}
	}
	return (line) => narrowed.get(line) ?? inputs[line.rowIndex].json;
}
