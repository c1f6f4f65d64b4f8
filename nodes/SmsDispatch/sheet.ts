import type { Fields } from '../sms/data';
import { readCountry } from '../sms/phone/countries';
import type { NumberRules } from '../sms/phone/number';
import { remember } from '../sms/remember';
import { Columns } from '../sms/text/columns';
import { fillPlaceholder, mistypedPlaceholder, placeholderFor } from '../sms/text/placeholders';
import type { Placeholder } from '../sms/text/placeholders';
import { readInstant } from '../sms/time/dates';
import { slotText } from './parameter';
import type { Parameter, SlottedText } from './parameter';
import type { NumberSettings } from './settings';

/** What all rows of a run share, each part worked out once. */
export class Sheet {
	readonly columns: Columns;

	readonly keptTemplate = remember(slotText);

	readonly columnPlaceholder = remember((name: string) => placeholderFor(name));

	readonly mistake = remember(({ literals }: SlottedText) =>
		mistypedPlaceholder(literals, this.columns),
	);

	readonly instant: (text: string) => number;

	readonly numberRules: (country: string) => NumberRules;

	constructor(
		readonly parameter: (path: string) => Parameter,
		rows: Fields[],
		private readonly zone: string,
		numbers: NumberSettings,
	) {
		this.columns = new Columns(rows);
		this.instant = remember((text: string) => readInstant(text, zone, "'Send At'"));
		this.numberRules = remember((country: string) => ({
			...numbers,
			defaultCountry: country.trim() === '' ? null : readCountry(country, 'Default Country'),
		}));
	}

	fill(placeholder: Placeholder, row: Fields): string {
		return fillPlaceholder(placeholder, row, this.columns, this.zone);
	}
}
