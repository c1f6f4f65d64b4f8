import { Fault, quoted } from '../sms/fault';
import { cellParts, LostDigits, readCellPart } from '../sms/phone/cell';
import { possibleNumbers } from '../sms/phone/extract';
import type { NumberRules } from '../sms/phone/number';
import { each } from './clock';

function stopped(why: string): Fault {
	return new Fault(
		'run_stopped',
		`Nothing was sent, because 'Do Not Send To' cannot be trusted. ${why}`,
	);
}

/** The E.164 numbers to skip. A doubtful entry counts in every way that it can be read. */
export async function readOptOutList(
	list: unknown,
	rules: NumberRules,
	warn: (message: string) => void,
): Promise<Set<string>> {
	const generous: NumberRules = { ...rules, lenient: true };
	const numbers = new Set<string>();
	const unreadable: string[] = [];
	const parts = cellParts(list);
	await each(parts, (part) => {
		if (typeof part === 'object')
			throw stopped('It holds whole rows. Give it only the column with the numbers.');
		const readings = readCellPart(part, generous);
		const lost = readings.find((reading) => reading instanceof LostDigits);
		if (lost) throw stopped(lost.message);
		const text = String(part).trim();
		const withPlus = /^[1-9][\d\s.()-]+$/.test(text) ? readCellPart(`+${text}`, generous) : [];
		const amongNotes = readings.some((reading) => reading instanceof Fault)
			? possibleNumbers(text, generous)
			: [];
		const found = [...readings, ...withPlus, ...amongNotes].flatMap((reading) =>
			reading instanceof Fault ? [] : reading.to,
		);
		for (const to of found) numbers.add(to);
		if (found.length === 0) unreadable.push(text);
	});
	if (unreadable.length === 0) return numbers;
	if (numbers.size === 0) {
		throw stopped(
			`None of it reads as a phone number, for example ${quoted(unreadable[0])}. List numbers with + and their country code, or choose 'Default Country'.`,
		);
	}
	warn(
		`'Do Not Send To' has ${unreadable.length} that cannot be read as a phone number, for example ${quoted(unreadable[0])}. Correct the list.`,
	);
	return numbers;
}
