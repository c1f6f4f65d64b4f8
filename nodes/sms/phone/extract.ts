import { plainDigits } from '../digits';
import { Fault } from '../fault';
import { isMobile, readDigits } from './number';
import type { NumberRules, PhoneNumber } from './number';

const MAX_DIGITS = 17;
const MAX_GROUPS = 8;

/** Runs of digits that their own shape or the word before them marks as something else. */
const NOT_PHONES = [
	/(?:https?:\/\/|www\.)(?!wa\.me)\S+/gi,
	/(?<![\d.-])(?:(?:19|20)\d\d[-/.][01]?\d[-/.][0-3]?\d|[0-3]?\d[-/.][0-3]?\d[-/.](?:19|20)\d\d|[0-3]?\d\/[0-3]?\d\/\d\d)(?![-.]?\d)/g,
	/(?<![\d+])(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])(?:-\d+|(?!\d))/g,
	/(?<!\d)\d{1,2}:\d\d(?::\d\d)?(?!\d)/g,
	/(?<![\d.,])\d{1,3}(?:,\d{3}){1,6}(?:\.\d+)?(?!\d)|(?<![\d.])\d{1,20}\.\d\d?(?![.]?\d)/g,
	/(?:\p{Sc}|\b(?:GHS|GHC|NGN|USD|EUR|GBP|CNY|RMB|KES|ZAR|INR)\b) ?\d[\d.,]*/gu,
	/(?<!\d)\d{1,20} ?(?:\p{Sc}|元|(?:GHS|NGN|USD|EUR|GBP|CNY|RMB|cedis|naira|dollars)\b)/gu,
	/(?:\b(?:order|invoice|ref|reference|account|acct|receipt|tracking|ticket|id|transaction|txn)\b|订单号?|单号)(?:[ .:#]|no\b|number\b|is\b){0,6}\d[\d-]*/gi,
];

/** Digit groups joined by single spaces, dashes, dots or brackets, and not part of a word or code. */
const RUN = /(?<![A-Za-z\d#_]|[A-Za-z]-)\(?\+?\d+(?:[ .()\u00a0-]{1,3}\d+)*/g;

function readGroups(groups: string[], rules: NumberRules): PhoneNumber | null {
	const digits = groups.join('').replace(/[^\d+]/g, '');
	if (digits.length < 6 || digits.length > MAX_DIGITS) return null;
	const reading = readDigits(digits, digits, rules);
	return reading instanceof Fault ? null : reading;
}

/** Two numbers, or a number and a count, can stand side by side with only a space between. */
function* numbersInRun(run: string, rules: NumberRules): Generator<PhoneNumber> {
	const groups = run.replace(/(?<=^\(?\+\d{1,3} ?)\(0\)/, '').split(/\s+/);
	let start = 0;
	while (start < groups.length) {
		let best: { number: PhoneNumber; end: number } | null = null;
		for (let end = Math.min(groups.length, start + MAX_GROUPS); end > start; end--) {
			const number = readGroups(groups.slice(start, end), rules);
			if (number && (!best || (isMobile(number) && !isMobile(best.number)))) best = { number, end };
		}
		if (best) yield best.number;
		// Inside a card or account number, a later group must not pass for the start of a phone number.
		else if (groups[start].length > 2 || /^[(+0]/.test(groups[start])) return;
		start = best?.end ?? start + 1;
	}
}

/** Every phone number in free text, once each, in order. */
export function extractNumbers(text: string, rules: NumberRules): PhoneNumber[] {
	const prose = NOT_PHONES.reduce(
		(rest, pattern) => rest.replace(pattern, ' ; '),
		plainDigits(text).replace(/wa\.me\/\+?/gi, ' +'),
	);
	const found = new Map<string, PhoneNumber>();
	for (const run of prose.matchAll(RUN)) {
		if (/[A-Za-z@%]/.test(prose[run.index + run[0].length] ?? '')) continue;
		for (const number of numbersInRun(run[0], rules)) found.set(number.to, number);
	}
	return [...found.values()];
}
