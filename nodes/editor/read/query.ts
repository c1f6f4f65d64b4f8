// Reads an operation's inputs for each row.
import { sendAtField } from '../../fields/fields';
import type { Inputs } from '../../fields/inputs';
import { fieldsOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { mapEach } from '../../core/eventLoop';
import { attempt, Fault } from '../../core/fault';
import { isNumberFormat } from '../../sms/text/cellText';
import type { Clue } from '../../sms/text/column';
import { isDayFormat } from '../../sms/text/dateFormats';
import { numberSettings } from './cellSettings';
import { RowValue, rowValues } from './fieldValue';
import type { RowSettings } from './fieldValue';
import type { Parameter, Slot } from './parameter';
import { readSettings } from './settings';
import type { Table } from './table';

interface Declared {
	inputs: Inputs;
	options?: Inputs;
}

interface Reader {
	name: string;
	read(row: RowValue): unknown;
}

/** Gives a reader of an operation's values in each row. */
export function valuesReader({
	inputs,
	options = {},
}: Declared): (row: RowValue) => Fields | Fault {
	const readersIn = (declared: Inputs, holder: (row: RowValue) => RowValue): Reader[] =>
		Object.entries(declared).map(([name, { field, read }]) => ({
			name,
			read: RowValue.reader((row) => read(holder(row).inner(field.name))),
		}));
	const readers = [
		...readersIn(inputs, (row) => row),
		...readersIn(options, (row) => row.inner('options')),
	];
	return (row) =>
		attempt(() => {
			const values: Fields = {};
			for (const { name, read } of readers) values[name] = read(row);
			return values;
		});
}

/** The values of an operation that is not a send, for each row. */
export async function readQuery(
	table: Table,
	operation: Declared,
	settings?: RowSettings,
): Promise<Array<Fields | Fault>> {
	const rowAt = rowValues(table, await readSettings(numberSettings, table), settings);
	const valuesOf = valuesReader(operation);
	return await mapEach(table.source.rows, (_, rowIndex) => valuesOf(rowAt(rowIndex)));
}

function clueFor(slot: Slot, fieldName: string): Clue | null {
	if (fieldName === sendAtField.name) return 'date';
	if (fieldName === 'onlyIfAboveZero') return 'amount';
	if ('code' in slot) return null;
	if (isDayFormat(slot.format)) return 'date';
	return isNumberFormat(slot.format) || slot.combine === 'sum' ? 'amount' : null;
}

function* slotsIn(parameter: Parameter, fieldName = ''): Generator<[Slot, string]> {
	const slotted = attempt(() => parameter.slots());
	if (slotted && !(slotted instanceof Fault))
		for (const slot of slotted.slots) yield [slot, fieldName];
	if (Array.isArray(parameter.raw)) for (const entry of parameter.entries()) yield* slotsIn(entry);
	for (const name of Object.keys(fieldsOf(parameter.raw)))
		yield* slotsIn(parameter.inner(name), name);
}

/**
 * How a date or an amount is read depends on its whole column. Going through a long column at the
 * first row would stall n8n, so it is done here, in slices. Any fault is left for the rows to meet.
 */
export async function readAhead(table: Table): Promise<void> {
	for (const [slot, fieldName] of slotsIn(table.parameters)) {
		const clue = clueFor(slot, fieldName);
		const column = clue && table.columnOf(slot);
		if (column) await column.readAhead(clue).catch(() => {});
	}
}
