import { getCountryCallingCode, isSupportedCountry } from 'libphonenumber-js/max';
import { phoneKey } from '../sms/phone/identity';
import type { PhoneNumber } from '../sms/phone/number';

/** Fewer digits would fit too many people to mean anyone. */
const MIN_DIGITS = 6;
const MAX_DIGITS = 18;

/** The digits themselves, and with each one left out. Numbers that differ by one typo share one of these. */
function withOneSlip(digits: string): string[] {
	return [
		digits,
		...[...digits].map((_, index) => digits.slice(0, index) + digits.slice(index + 1)),
	];
}

function withoutPrefix(digits: string): string {
	return digits.replace(/^0+/, '');
}

/** Entries that are no valid number, and the phones that they could mean. */
export class DoubtfulEntries {
	/** An entry may be a piece of the number: without its country code, or cut short. */
	private readonly pieces = new Map<string, string>();

	private readonly slips = new Map<string, string>();

	constructor(entries: readonly string[] = []) {
		for (const entry of entries) this.add(entry);
	}

	add(entry: string): void {
		const runs = (entry.match(/\d[\d ().-]*/g) ?? []).flatMap((run) => [run, ...run.split(/\s/)]);
		const candidates = [entry, ...runs]
			.map((text) => withoutPrefix(text.replace(/\D/g, '')))
			.filter(({ length }) => length >= MIN_DIGITS && length <= MAX_DIGITS);
		for (const digits of candidates) {
			this.pieces.set(digits, entry);
			for (const form of withOneSlip(digits)) this.slips.set(form, entry);
		}
	}

	entryFor({ to, country }: Pick<PhoneNumber, 'to' | 'country'>): string | undefined {
		if (this.pieces.size === 0) return undefined;
		const code = country && isSupportedCountry(country) ? getCountryCallingCode(country) : '';
		for (const whole of new Set([to.slice(1), phoneKey(to).slice(1)])) {
			const national = withoutPrefix(whole.slice(code.length));
			const slipped = [whole, national].flatMap(withOneSlip).find((form) => this.slips.has(form));
			if (slipped) return this.slips.get(slipped);
			for (let start = 0; start + MIN_DIGITS <= whole.length; start++) {
				for (let end = start + MIN_DIGITS; end <= whole.length; end++) {
					const entry = this.pieces.get(whole.slice(start, end));
					if (entry) return entry;
				}
			}
		}
		return undefined;
	}
}
