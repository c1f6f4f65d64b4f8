import type { FieldValue } from '../../providers/common/inputs';
import { isBlank } from '../../sms/data';
import { Fault, quoted } from '../../sms/fault';
import { joinNumberCells, missingNumber, readCell } from '../../sms/phone/cell';
import { readCountry } from '../../sms/phone/countries';
import { checkNumber } from '../../sms/phone/number';
import type { NumberRules, PhoneNumber } from '../../sms/phone/number';
import { remember } from '../../sms/remember';
import { joinContent } from '../../sms/text/content';
import type { Content } from '../../sms/text/content';
import { mistypedPlaceholder } from '../../sms/text/placeholders';
import { valueText } from '../../sms/text/values';
import type { Parameter } from './parameter';
import { readFlag } from './settings';
import { isLone } from './slots';
import type { SlottedText } from './slots';
import { EXPRESSION } from './table';
import type { BlankRule, Table } from './table';

export type NumberSettings = Omit<NumberRules, 'defaultCountry'>;

interface Row {
	table: Table;
	index: number;
	numberRules(country: string): NumberRules;
}

class RowValue implements FieldValue {
	constructor(
		private readonly row: Row,
		private readonly parameter: Parameter,
	) {}

	get isSet(): boolean {
		return this.parameter.isSet;
	}

	inner(name: string): FieldValue {
		return new RowValue(this.row, this.parameter.inner(name));
	}

	entries(): FieldValue[] {
		return this.parameter.entries().map((entry) => new RowValue(this.row, entry));
	}

	warn(message: string): void {
		this.row.table.source.warn(message);
	}

	asWritten(): string {
		return this.joined(this.parameter.codeSlots(), 'allowMissing');
	}

	withColumns(): string {
		return this.joined(this.checkedSlots(), 'allowEmpty').trim();
	}

	inPieces(): Content {
		const slotted = this.checkedSlots();
		if (!slotted) return { literals: [this.asWritten()], values: [] };
		if (!isLone(slotted)) return this.fill(slotted);
		const { table } = this.row;
		// A lone expression gives wording that is kept elsewhere. It may differ on every row,
		// so only the finished text can be shared in a batch.
		if ('code' in slotted.slots[0]) {
			const wording = table.keptWording(this.asWritten());
			return { literals: [joinContent(this.fill(wording))], values: [] };
		}
		const content = this.fill(slotted);
		if (!content.values[0].includes('{') || !mistypedPlaceholder(content.values, table.columns))
			return content;
		throw new Fault(
			'invalid_value',
			`${quoted(content.values[0])} names a column in braces, and would be sent as it stands. To keep the wording in a cell, drag its column into the field, and write columns like {$name} in it.`,
		);
	}

	forSearching(): string {
		const slotted = this.parameter.slots();
		if (!slotted) return this.asWritten();
		const values = this.cells(slotted).map((cell) => valueText(cell, 'A cell'));
		return joinContent({ literals: slotted.literals, values });
	}

	flag(): boolean {
		const { raw, isSet } = this.parameter;
		return isSet && readFlag(typeof raw === 'string' ? this.asWritten() : raw);
	}

	futureTime(): number | null {
		const { table } = this.row;
		const slotted = this.checkedSlots();
		const text = this.joined(slotted && table.withFixedNow(slotted), 'allowEmpty').trim();
		if (text === '') return null;
		const ms = table.instant(text);
		if (ms > table.source.nowMs) return ms;
		throw new Fault(
			'invalid_time',
			`${quoted(text)} in 'Send At' is in the past. Choose a later time, and check the workflow's time zone.`,
		);
	}

	numberCell(): unknown {
		const slotted = this.parameter.slots();
		if (!slotted) return this.parameter.raw;
		const cells = this.cells(slotted);
		return isLone(slotted) ? cells[0] : joinNumberCells(slotted.literals, cells);
	}

	numberRules(): NumberRules {
		const country = new RowValue(this.row, this.row.table.parameters.inner('defaultCountry'));
		return this.row.numberRules(country.withColumns());
	}

	numbers(): PhoneNumber[] {
		const rules = this.numberRules();
		const readings = readCell(this.numberCell(), rules);
		if (readings.length === 0) throw missingNumber();
		return readings.map((reading) => {
			if (reading instanceof Fault) throw reading;
			const fault = checkNumber(reading, rules);
			if (fault) throw fault;
			return reading;
		});
	}

	column(name: string): string {
		const { table, index } = this.row;
		return table.text(table.columnSlot(name), index, 'refuse');
	}

	private checkedSlots(): SlottedText | null {
		const slotted = this.parameter.slots();
		return slotted && this.row.table.checked(slotted);
	}

	/** As they are stored, with null for a blank. */
	private cells({ slots }: SlottedText): unknown[] {
		return slots.map((slot) => {
			const cell = this.row.table.cell(slot, this.row.index);
			return 'code' in slot && isBlank(cell) ? null : cell;
		});
	}

	private joined(slotted: SlottedText | null, ifLone: BlankRule): string {
		if (!slotted) return valueText(this.parameter.raw, EXPRESSION);
		if (slotted.slots.length === 0) return slotted.literals[0];
		if (isLone(slotted)) return this.row.table.text(slotted.slots[0], this.row.index, ifLone);
		return joinContent(this.fill(slotted));
	}

	private fill({ literals, slots }: SlottedText): Content {
		const { table, index } = this.row;
		return { literals, values: slots.map((slot) => table.text(slot, index, 'refuse')) };
	}
}

/** Gives the node's parameters as each row sees them. */
export function rowValues(table: Table, numbers: NumberSettings): (index: number) => FieldValue {
	const numberRules = remember((country: string) => ({
		...numbers,
		defaultCountry: country === '' ? null : readCountry(country, 'Default Country'),
	}));
	return (index) => new RowValue({ table, index, numberRules }, table.parameters);
}
