import { each } from '../../core/eventLoop';
import { Fault, quoted } from '../../core/fault';
import { cellParts, LostDigits, readCellPart } from '../../sms/phone/cell';
import type { Reading } from '../../sms/phone/cell';
import { possibleNumbers } from '../../sms/phone/extract';
import { phoneKey } from '../../sms/phone/identity';
import type { NumberRules, PhoneNumber } from '../../sms/phone/number';
import { personKey } from '../../store/schema/keys';
import { DoubtfulEntries } from '../doubtfulEntries';
import type { Excluded } from '../types';

const OPTED_OUT = new Fault(
	'opted_out',
	"This number is on the 'Do Not Send To' list, so it was left out.",
);

export interface OptOutList {
	holdFor(number: PhoneNumber): Fault | null;
	stored(): Excluded;
}

function stopped(why: string): Fault {
	return new Fault(
		'run_stopped',
		`Nothing was sent, because 'Do Not Send To' cannot be trusted. ${why}`,
	);
}

function couldMean(entry: string): Fault {
	return new Fault(
		'opted_out',
		`${quoted(entry)} in 'Do Not Send To' is not a whole phone number, and could mean this one, so it was left out. Write that entry in full, with + and its country code.`,
	);
}

function digitCount(text: string): number {
	return text.replace(/\D/g, '').length;
}

function isKnown(reading: Reading): boolean {
	return !(reading instanceof Fault) && reading.lineType !== null;
}

/** Gives every number that the entry can be read as, and the entry as `doubt` if it could mean others. */
function readEntry(part: unknown, rules: NumberRules): { numbers: string[]; doubt: string | null } {
	if (typeof part === 'object')
		throw stopped('It holds whole rows. Give it only the column with the numbers.');
	const readings = readCellPart(part, rules);
	const lost = readings.find((reading) => reading instanceof LostDigits);
	if (lost) throw stopped(lost.message);

	const text = String(part).trim();
	const [, prefix, digits] = /^(\+|00|(?=[1-9]))([\d\s.()-]+)$/.exec(text) ?? [];
	const abroad = digits ? readCellPart(phoneKey(`+${digits.replace(/\D/g, '')}`), rules) : [];
	const isSure = readings.every(isKnown) || (Boolean(prefix) && abroad.every(isKnown));
	const amongNotes = isSure ? [] : possibleNumbers(text, rules);
	const found = [...readings, ...abroad, ...amongNotes];
	// A whole number beside a note needs no guess, unless the note has digits of its own.
	const whole = amongNotes.filter(isKnown);
	const isExplained =
		/\p{L}/u.test(text) && digitCount(text) <= digitCount(whole.map(({ to }) => to).join(''));
	return {
		numbers: found.flatMap((reading) => (reading instanceof Fault ? [] : reading.to)),
		doubt: isSure || isExplained ? null : text,
	};
}

/** Rejects if the list cannot be trusted at all. */
export async function readOptOutList(
	list: readonly unknown[],
	rules: NumberRules,
	warn: (message: string) => void,
): Promise<OptOutList> {
	const generous: NumberRules = { ...rules, lenient: true };
	const phones = new Set<string>();
	const doubts: string[] = [];
	const unreadable: string[] = [];
	await each(cellParts(list), (part) => {
		const { numbers, doubt } = readEntry(part, generous);
		for (const to of numbers) phones.add(phoneKey(to));
		if (doubt !== null) doubts.push(doubt);
		if (numbers.length === 0) unreadable.push(String(part).trim());
	});

	const examples = unreadable.slice(0, 3).map(quoted).join(', ');
	if (unreadable.length > 0 && phones.size === 0) {
		throw stopped(
			`None of it reads as a phone number, for example ${examples}. List numbers with + and their country code, or choose 'Default Country'.`,
		);
	}
	if (unreadable.length > 0) {
		warn(
			`'Do Not Send To' has ${unreadable.length} that cannot be read as a phone number, for example ${examples}. Everyone that they could mean was left out. Correct the list.`,
		);
	}
	const doubtful = new DoubtfulEntries(doubts);
	return {
		stored: () => ({
			people: [...phones].map(personKey),
			doubts: doubts.map((entry) => entry.replace(/\p{L}+/gu, ';')),
		}),
		holdFor(number) {
			if (phones.has(phoneKey(number.to))) return OPTED_OUT;
			const entry = doubtful.entryFor(number);
			return entry === undefined ? null : couldMean(entry);
		},
	};
}

export function isExcluded(
	{ people, doubts }: Excluded,
	number: Pick<PhoneNumber, 'to' | 'country'>,
): boolean {
	return people.includes(personKey(number.to)) || !!new DoubtfulEntries(doubts).entryFor(number);
}
