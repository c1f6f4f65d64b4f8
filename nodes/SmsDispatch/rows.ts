import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';
import type { InputRow, InputRows } from '../dispatch/types';
import { isBlank, listOf } from '../sms/data';
import type { Fields } from '../sms/data';
import { Fault, quoted } from '../sms/fault';
import { missingNumber, joinNumberCells, readCell } from '../sms/phone/cell';
import { checkNumber } from '../sms/phone/number';
import type { NumberRules, PhoneNumber } from '../sms/phone/number';
import { isEmptyRow } from '../sms/text/columns';
import { joinContent } from '../sms/text/content';
import type { Content } from '../sms/text/content';
import { readPlaceholderCell, refuseFormulaError } from '../sms/text/placeholders';
import { valueText, withoutSavedNoise } from '../sms/text/values';
import { isLone } from './parameter';
import type { CodeSlot, Parameter, SlottedText } from './parameter';
import { readFlag } from './settings';
import { Sheet } from './sheet';
import type { SheetSettings } from './sheet';

const EXPRESSION = 'An expression';

/** A column that was dragged in is held to the rules of a placeholder. */
function slotValueText(value: unknown, { dragged }: CodeSlot): string {
	const text = valueText(value, EXPRESSION);
	if (!dragged) return text;
	refuseFormulaError(text.trim(), EXPRESSION);
	return withoutSavedNoise(text, EXPRESSION);
}

/** Where it is the whole field, the field decides whether it may be blank. */
function expressionText(value: unknown, slot: CodeSlot, isWholeField: boolean): string {
	if (value === undefined || value === null || (slot.dragged && !isWholeField && isBlank(value))) {
		throw new Fault(
			'missing_value',
			'An expression gave no value for this row. Check the name of the column in it, or fill the cell in.',
		);
	}
	return slotValueText(value, slot);
}

class ItemRow implements InputRow {
	constructor(
		private readonly sheet: Sheet,
		private readonly index: number,
		private readonly json: Fields,
	) {}

	isEmpty(): boolean {
		return isEmptyRow(this.json);
	}

	isSet(name: string): boolean {
		return this.sheet.parameter(name).isSet;
	}

	count(name: string): number {
		return listOf(this.sheet.parameter(name).raw).length;
	}

	text(name: string): string {
		const parameter = this.sheet.parameter(name);
		const slotted = parameter.codeSlots();
		if (!slotted) return valueText(parameter.raw, EXPRESSION);
		// n8n would leave a gap for an expression that yields nothing, as in "Hello , you owe".
		if (!isLone(slotted)) return joinContent(this.fill(slotted, parameter));
		return slotValueText(parameter.value(this.index), slotted.slots[0]);
	}

	flag(name: string): boolean {
		return readFlag(this.sheet.parameter(name), this.index);
	}

	filled(name: string): string {
		const parameter = this.sheet.parameter(name);
		return this.trimmed(this.sheet.slotsOf(parameter), parameter);
	}

	required(name: string, label: string): string {
		const text = this.filled(name);
		if (text !== '') return text;
		throw new Fault('missing_value', `'${label}' is blank for this row. Fill it in.`);
	}

	content(name: string): Content {
		const parameter = this.sheet.parameter(name);
		const slotted = this.sheet.slotsOf(parameter);
		if (!slotted) return { literals: [this.text(name)], values: [] };
		if (!isLone(slotted) || !('code' in slotted.slots[0])) return this.fill(slotted, parameter);
		// A lone expression gives a template that is kept elsewhere. It may differ on every row,
		// so only the finished text can be shared in a batch.
		const template = this.sheet.keptTemplate(this.text(name));
		return { literals: [joinContent(this.fill(template, parameter))], values: [] };
	}

	column(name: string): string {
		return this.sheet.fill(this.sheet.columnPlaceholder(name), this.json);
	}

	cell(name: string): unknown {
		const parameter = this.sheet.parameter(name);
		const slotted = parameter.slots();
		if (!slotted) return parameter.raw;
		const cells = this.cells(slotted, parameter);
		return isLone(slotted) ? cells[0] : joinNumberCells(slotted.literals, cells);
	}

	prose(name: string): string {
		const parameter = this.sheet.parameter(name);
		const slotted = parameter.slots();
		if (!slotted) return this.text(name);
		const values = this.cells(slotted, parameter).map((cell) => valueText(cell, 'A cell'));
		return joinContent({ literals: slotted.literals, values });
	}

	numberRules(): NumberRules {
		return this.sheet.numberRules(this.filled('defaultCountry'));
	}

	earlierResult(): unknown {
		return this.sheet.continuesEarlierSend() ? this.json.sms : null;
	}

	numbers(name: string): PhoneNumber[] {
		const rules = this.numberRules();
		const readings = readCell(this.cell(name), rules);
		if (readings.length === 0) throw missingNumber();
		return readings.map((reading) => {
			const fault = reading instanceof Fault ? reading : checkNumber(reading, rules);
			if (fault) throw fault;
			return reading as PhoneNumber;
		});
	}

	futureTime(name: string): number | null {
		const parameter = this.sheet.parameter(name);
		const slotted = this.sheet.slotsOf(parameter);
		const text = this.trimmed(slotted && this.sheet.withFixedNow(slotted), parameter);
		if (text === '') return null;
		const ms = this.sheet.instant(text);
		if (ms > Date.now()) return ms;
		throw new Fault(
			'invalid_time',
			`${quoted(text)} in 'Send At' is in the past. Choose a later time, and check the workflow's time zone.`,
		);
	}

	private trimmed(slotted: SlottedText | null, parameter: Parameter): string {
		return (
			slotted ? joinContent(this.fill(slotted, parameter)) : valueText(parameter.raw, EXPRESSION)
		).trim();
	}

	/** As they are stored, with null for a blank. */
	private cells({ slots }: SlottedText, parameter: Parameter): unknown[] {
		return slots.map((slot) => {
			if (!('code' in slot)) return readPlaceholderCell(slot, this.json, this.sheet.columns);
			const value = parameter.evaluate(slot.code, this.index);
			return isBlank(value) ? null : value;
		});
	}

	private fill(slotted: SlottedText, parameter: Parameter): Content {
		const values = slotted.slots.map((slot) =>
			'code' in slot
				? expressionText(parameter.evaluate(slot.code, this.index), slot, isLone(slotted))
				: this.sheet.fill(slot, this.json),
		);
		return { literals: slotted.literals, values };
	}
}

export function inputRows(
	context: IExecuteFunctions,
	parameter: (path: string) => Parameter,
	settings: Omit<SheetSettings, 'zone'>,
): InputRows {
	const rows = context.getInputData().map((item: INodeExecutionData) => item.json);
	const sheet = new Sheet(parameter, rows, { ...settings, zone: context.getTimezone() });
	return { length: rows.length, at: (index) => new ItemRow(sheet, index, rows[index]) };
}
