import type { INodeProperties } from 'n8n-workflow';
import { requireFilled } from '../../fields/inputs';
import type { FieldValue } from '../../fields/inputs';
import { fieldsOf, lookUp } from '../../core/data';
import { attempt, Fault, quoted } from '../../core/fault';
import { joinNumberCells, missingNumber, readCell } from '../../sms/phone/cell';
import { readCountry } from '../../core/countries';
import { checkNumber } from '../../sms/phone/number';
import type { NumberRules, PhoneNumber } from '../../sms/phone/number';
import { memoize } from 'es-toolkit';
import { decimalMarkIn, lacksLastCent } from '../../sms/text/amounts';
import { cellAmount } from '../../sms/text/cellText';
import type { CellRules } from '../../sms/text/cellText';
import { joinContent } from '../../sms/text/content';
import type { Content } from '../../sms/text/content';
import { currencyBeside } from '../../sms/text/currencies';
import { isBlankCell } from '../../sms/text/damage';
import { isTimeFormat } from '../../sms/text/dateFormats';
import { mistypedPlaceholder, unfilledColumn } from '../../sms/text/mistypes';
import { LINK_MARK, LINK_NAME, LINK_PLACEHOLDER } from '../../sms/text/optOutLink';
import { loggedGroup, RowGroup } from '../../sms/text/rowGroup';
import { valueText } from '../../sms/text/values';
import type { DateOrder } from '../../sms/time/calendarDay';
import { futureTime, lacksTimeOfDay } from '../../sms/time/dates';
import { dependsOnNumber, readZone, UNSET_ZONE, zoneFor } from '../../sms/time/zones';
import type { Parameter, Slot, SlottedText } from './parameter';
import { readFlag } from './settings';
import { isLone } from './parameter';
import { EXPRESSION } from './table';
import type { BlankRule, Table } from './table';
import { timeZoneField, withFixedNow } from './timeZone';

export type NumberSettings = Omit<NumberRules, 'defaultCountry'>;

export interface RowSettings extends Pick<
	CellRules,
	'dateOrder' | 'decimalMark' | 'showsCents' | 'warn'
> {
	/** The countries of a row's recipients, where those are not in the field To. */
	countriesOf?(rowIndex: number): Array<string | null> | Fault;
	/** The zone of a row, where that is known from an earlier send. */
	zoneOf?(rowIndex: number): string | undefined;
	/** Set for the values of a send, where {$optOutLink} is filled. */
	allowsLink?: boolean;
}

/** How a sheet of accounts shows a zero, with or without a currency sign. */
const DASH = /^(?:[A-Z]{0,3}\p{Sc}|[A-Z]{3})?\s*\p{Pd}\s*\p{Sc}?$/u;

type Presets = Readonly<Record<string, string>>;

/** A row's index, which counts how often it is read. A value made without it is the same in all rows. */
class Place {
	looks = 0;

	constructor(private readonly rowIndex: number) {}

	get index(): number {
		this.looks++;
		return this.rowIndex;
	}
}

interface Row {
	table: Table;
	place: Place;
	cellRules: CellRules;
	allowsLink: boolean;
	/** The rows that share this row's text. */
	group?: RowGroup;
	numberRules(country: string): NumberRules;
}

export class RowValue implements FieldValue {
	constructor(
		private readonly row: Row,
		private readonly parameter: Parameter,
	) {}

	/**
	 * Wraps `read`, so that all rows share its first result if it never asked which row it is in. So a
	 * result must not keep its RowValue to read from later: `columns` gives a reader that is safe.
	 */
	static reader<T>(read: (value: RowValue) => T): (value: RowValue) => T {
		let shared: { result: T } | undefined;
		return (value) => {
			if (shared) return shared.result;
			const { place } = value.row;
			const { looks } = place;
			const result = read(value);
			if (place.looks === looks) shared = { result };
			return result;
		};
	}

	get isSet(): boolean {
		return this.parameter.isSet;
	}

	get isFixed(): boolean {
		return this.parameter.isFixed;
	}

	inner(name: string): RowValue {
		return new RowValue(this.row, this.parameter.inner(name));
	}

	innerNames(): string[] {
		return Object.keys(fieldsOf(this.parameter.raw));
	}

	neighbour(name: string): RowValue {
		return new RowValue(this.row, this.row.table.parameters.inner(name));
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

	asPlainMessage(): string {
		const { columns, incoming } = this.row.table;
		const text = this.asWritten();
		const fault = unfilledColumn(text, columns);
		if (fault && !incoming().has(text)) throw fault;
		return text.replace(LINK_PLACEHOLDER, (typed) =>
			incoming().has(text) ? typed : this.linkMark(),
		);
	}

	withColumns(): string {
		return this.joined(this.checkedSlots(), 'allowEmpty').trim();
	}

	inPieces(presets: Presets = {}): Content {
		const slotted = this.checkedSlots();
		if (!slotted) return { literals: [this.asWritten()], values: [] };
		const { table } = this.row;
		table.warnOfTyping(slotted);
		if (!isLone(slotted)) return this.fill(slotted, presets);
		const isExpression = 'code' in slotted.slots[0];
		const text = isExpression ? this.asWritten() : joinContent(this.fill(slotted, presets));
		if (isExpression && !table.incoming().has(text)) {
			// The expression gives wording that is kept elsewhere. That may differ on every row,
			// so only the finished text can be shared in a batch.
			const wording = table.keptWording(text);
			table.warnOfTyping(wording);
			return { literals: [joinContent(this.fill(wording, presets))], values: [] };
		}
		const namesColumn = text.includes('{') && mistypedPlaceholder([text], table.columns);
		if (!namesColumn || table.incoming().has(text)) return { literals: ['', ''], values: [text] };
		throw new Fault(
			'invalid_value',
			`${quoted(text)} names a column in braces, and would be sent as it stands. To keep the wording in a cell, drag its column into the field, and write columns like {$name} in it.`,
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

	/** The zone that this field names, or else the workflow's. It may depend on the number. */
	namedZone({ displayName }: INodeProperties): string {
		const { zone, isZoneUnset } = this.row.table.source;
		if (!this.isSet) return isZoneUnset ? UNSET_ZONE : zone;
		return readZone(requireFilled(this.withColumns(), displayName), displayName);
	}

	/** 'Send At' as text, with the date order of its column. Null where it asks for no time. */
	writtenTime(): { text: string; order: DateOrder | null } | null {
		const { table, cellRules } = this.row;
		const slotted = this.checkedSlots();
		if (!slotted) return this.isSet ? { text: this.asWritten(), order: null } : null;
		const zone = (): string => {
			const known = attempt(cellRules.zone);
			return known instanceof Fault ? table.source.zone : known;
		};
		const { literals, slots } = withFixedNow(slotted, table.source.nowMs, zone);
		const values = slots.map((slot) => {
			const value = this.text(slot, 'allowMissing');
			// Only a placeholder's fallback may be blank. Any other blank would send the text early.
			if (value.trim() !== '' || !('code' in slot)) return value;
			throw new Fault(
				'missing_value',
				"'Send At' is blank in this row. Fill it in. To send such rows at once, write the column like {$when|}.",
			);
		});
		const text = joinContent({ literals, values }).trim();
		if (text === '') return null;
		const orders = slots.flatMap((slot) => table.columnOf(slot)?.dateOrder() ?? []);
		return { text, order: orders[0] ?? cellRules.dateOrder ?? null };
	}

	futureTime(): number | null {
		const written = this.writtenTime();
		if (!written) return null;
		const { table, cellRules } = this.row;
		const { ms, hasTime } = futureTime(written, attempt(cellRules.zone), table.source.nowMs);
		if (!hasTime) throw lacksTimeOfDay(written.text);
		return ms;
	}

	numberCell(): unknown {
		const slotted = this.checkedSlots();
		if (!slotted) return this.parameter.raw;
		const cells = this.cells(slotted);
		return isLone(slotted) ? cells[0] : joinNumberCells(slotted.literals, cells);
	}

	/** The amount in this field. A blank is 0. */
	amount(): number {
		const { table, cellRules } = this.row;
		const slotted = this.checkedSlots();
		const slot = slotted && isLone(slotted) ? slotted.slots[0] : null;
		const isCell = slotted && slot && ('code' in slot || !slot.combine);
		const cell = isCell ? this.cells(slotted)[0] : this.withColumns();
		if (isCell && 'code' in slot && table.cell(slot, this.row.place.index) === undefined) {
			const column = slot.dragged?.node === null ? slot.dragged.path.join('.') : null;
			// n8n gives nothing for a misspelt column too, which must not pass for a debt that is paid.
			if (column === null || !table.columns.has(column)) this.text(slot, 'refuse');
		}
		if (isBlankCell(cell) || DASH.test(String(cell).trim())) return 0;
		const column = slot ? table.columnOf(slot) : undefined;
		const label = column ? `The column ${quoted(column.name)}` : "'Only if Above Zero'";
		return Number(cellAmount(cell, { label, format: null, column }, cellRules));
	}

	numberRules(): NumberRules {
		return this.row.numberRules(this.neighbour('defaultCountry').withColumns());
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

	columns(): (name: string) => string {
		const { table, place, cellRules } = this.row;
		const { index } = place;
		return (name) => table.text(table.columnSlot(name), index, 'refuse', cellRules);
	}

	private checkedSlots(): SlottedText | null {
		const slotted = this.parameter.slots();
		return slotted && this.row.table.checked(slotted);
	}

	/** The slots' cells as they are stored, with null for a blank. */
	private cells({ slots }: SlottedText): unknown[] {
		return slots.map((slot) => {
			const cell = this.row.table.cell(slot, this.row.place.index);
			return 'code' in slot && isBlankCell(cell) ? null : cell;
		});
	}

	private joined(slotted: SlottedText | null, ifLone: BlankRule): string {
		if (!slotted) return valueText(this.parameter.raw, EXPRESSION);
		if (slotted.slots.length === 0) return slotted.literals[0];
		if (isLone(slotted)) return this.text(slotted.slots[0], ifLone);
		return joinContent(this.fill(slotted));
	}

	private fill({ literals, slots }: SlottedText, presets: Presets = {}): Content {
		const values = slots.map((slot, place) => {
			const typedCurrency = (): string | null =>
				currencyBeside(literals[place], literals[place + 1]);
			const withCents = (text: string): string =>
				this.row.cellRules.showsCents && lacksLastCent(text) && typedCurrency() ? `${text}0` : text;
			if ('code' in slot) return withCents(this.text(slot, 'refuse'));
			const showsTime = slots.some(
				(other) => 'column' in other && other.column === slot.column && isTimeFormat(other.format),
			);
			const rules = slot.format || slot.combine ? { showsTime, typedCurrency } : undefined;
			const text = lookUp(presets, slot.column.toLowerCase()) ?? this.text(slot, 'refuse', rules);
			return slot.format === null ? withCents(text) : text;
		});
		return { literals, values };
	}

	private text(slot: Slot, blank: BlankRule, more?: Partial<CellRules>): string {
		const { table, place, cellRules } = this.row;
		const isLink = 'column' in slot && slot.column.toLowerCase() === LINK_NAME.toLowerCase();
		// A sheet may bring links of its own.
		if (isLink && !table.columns.has(LINK_NAME)) return this.linkMark();
		const rules = more ? { ...cellRules, ...more } : cellRules;
		if ('column' in slot && slot.combine) return this.group().text(slot, table.columns, rules);
		return table.text(slot, place.index, blank, rules);
	}

	private group(): RowGroup {
		const { table, place, group } = this.row;
		const row = table.source.rows[place.index];
		if (group) return group;
		if (loggedGroup(row)) return new RowGroup([row]);
		throw new Fault(
			'invalid_setting',
			"A placeholder with :list or :sum works only in the text of a send that has the option 'Group by Number'. Add that option, or take the word out.",
		);
	}

	private linkMark(): string {
		if (!this.row.allowsLink) {
			throw new Fault(
				'invalid_setting',
				'{$optOutLink} works only in the text or a template variable of a new send. Take it out here.',
			);
		}
		this.row.table.hasOptOutLink = true;
		return LINK_MARK;
	}
}

function countriesInTo(row: RowValue): Array<string | null> {
	const readings = readCell(row.inner('to').numberCell(), row.numberRules());
	return readings.flatMap((reading) => (reading instanceof Fault ? [] : [reading.country]));
}

/** Gives the node's parameters as each row sees them. */
export function rowValues(
	table: Table,
	numbers: NumberSettings,
	settings: RowSettings = {},
): (index: number, group?: RowGroup) => RowValue {
	const { countriesOf, zoneOf, allowsLink = false } = settings;
	const { dateOrder, decimalMark, showsCents, warn } = settings;
	const numberRules = memoize((country: string) => ({
		...numbers,
		defaultCountry: country === '' ? null : readCountry(country, 'Default Country'),
	}));
	const isZoneNamed = table.parameters.inner('options').inner(timeZoneField.name).isSet;
	return (index, group) => {
		const place = new Place(index);
		const localMark: CellRules['localMark'] = () => {
			const country = row.numberRules().defaultCountry;
			return country === null ? null : decimalMarkIn(country);
		};
		const zone = (): string => {
			const known = zoneOf?.(place.index);
			if (known) return known;
			const named = row.inner('options').inner(timeZoneField.name).namedZone(timeZoneField);
			if (!dependsOnNumber(named)) return named;
			const countries = countriesOf?.(place.index) ?? countriesInTo(row);
			if (countries instanceof Fault) throw countries;
			// A row without a readable number fails for that, so any zone will do.
			if (countries.length === 0) return table.source.zone;
			return zoneFor(named, countries, timeZoneField.displayName);
		};
		// Spreading the settings here would take half of the time to read a row.
		const cellRules = { dateOrder, decimalMark, showsCents, warn, localMark, zone, isZoneNamed };
		const row: RowValue = new RowValue(
			{ table, place, cellRules, allowsLink, group, numberRules },
			table.parameters,
		);
		return row;
	};
}
