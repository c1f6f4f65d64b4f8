import type { Fields } from '../sms/data';
import { quoted } from '../sms/fault';
import { readCountry } from '../sms/phone/countries';
import type { NumberRules } from '../sms/phone/number';
import { remember } from '../sms/remember';
import { Columns } from '../sms/text/columns';
import { fillPlaceholder, mistypedPlaceholder, placeholderFor } from '../sms/text/placeholders';
import type { Placeholder } from '../sms/text/placeholders';
import { readInstant } from '../sms/time/dates';
import { isLone, slotText } from './parameter';
import type { Parameter, SlottedText } from './parameter';
import type { NumberSettings } from './settings';

const NOW = /(?<![\w$.'"])\$now\b/g;

export interface SheetSettings {
	zone: string;
	numbers: NumberSettings;
	warn(message: string): void;
}

function isEarlierNumber(slotted: SlottedText | null): boolean {
	if (!slotted || !isLone(slotted)) return false;
	const [slot] = slotted.slots;
	if (!('code' in slot)) return slot.column === 'sms.to' && slot.fallback === null;
	return slot.dragged?.node === null && slot.dragged.path.join('.') === 'sms.to';
}

/** What all rows of a run share, each part worked out once. */
export class Sheet {
	readonly columns: Columns;

	readonly keptTemplate = remember(slotText);

	readonly columnPlaceholder = remember((name: string) => placeholderFor(name));

	private readonly mistake = remember(({ literals }: SlottedText) =>
		mistypedPlaceholder(literals, this.columns),
	);

	/** A fallback would hide a misspelt name. */
	private readonly warnIfAbsent = remember((column: string) => {
		if (this.columns.has(column)) return;
		this.settings.warn(
			`No row has a column named ${quoted(column)}, so every row took its fallback. Check the spelling.`,
		);
	});

	/** n8n's $now moves on from row to row, which would give each row a schedule of its own. */
	readonly withFixedNow = remember(({ literals, slots }: SlottedText): SlottedText => {
		const now = `DateTime.fromMillis(${Date.now()}).setZone(${JSON.stringify(this.settings.zone)})`;
		return {
			literals,
			slots: slots.map((slot) =>
				'code' in slot ? { ...slot, code: slot.code.replace(NOW, () => now) } : slot,
			),
		};
	});

	readonly instant: (text: string) => number;

	readonly numberRules: (country: string) => NumberRules;

	private continues: boolean | undefined;

	constructor(
		readonly parameter: (path: string) => Parameter,
		rows: Fields[],
		private readonly settings: SheetSettings,
	) {
		const { zone, numbers } = settings;
		this.columns = new Columns(rows);
		this.instant = remember((text: string) => readInstant(text, zone, "'Send At'"));
		this.numberRules = remember((country: string) => ({
			...numbers,
			defaultCountry: country.trim() === '' ? null : readCountry(country, 'Default Country'),
		}));
	}

	continuesEarlierSend(): boolean {
		return (this.continues ??= isEarlierNumber(this.parameter('to').slots()));
	}

	/** The field's pieces, unless the author slipped in typing a placeholder. */
	slotsOf(parameter: Parameter): SlottedText | null {
		const slotted = parameter.slots();
		const mistake = slotted && this.mistake(slotted);
		if (mistake) throw mistake;
		return slotted;
	}

	fill(placeholder: Placeholder, row: Fields): string {
		if (placeholder.fallback !== null) this.warnIfAbsent(placeholder.column);
		return fillPlaceholder(placeholder, row, this.columns, this.settings.zone);
	}
}
