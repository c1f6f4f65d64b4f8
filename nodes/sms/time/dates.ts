import { DateTime, Info } from 'luxon';
import { plainDigits } from '../digits';
import { Fault, quoted } from '../fault';
import type { Reason } from '../reasons';

const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);
/** 1927 to 2173. A smaller number is more likely a year or a count. */
const DAY_NUMBER = /^\d{5}(?:[.,]\d+)?$/;
const ISO_START = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:|$)/i;
const YEAR_FIRST = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?!\d)/;
const YEAR_LAST = /^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)(?!\d)/;
const DAY_FORMATS = [
	'yyyy-M-d',
	'd MMM yyyy',
	'd MMMM yyyy',
	'd-MMM-yyyy',
	'MMM d yyyy',
	'MMMM d yyyy',
];
const TIME_FORMATS = ['', ' H:mm', ' H:mm:ss', ' h a', ' h:mm a', ' h:mm:ss a'];
/** Other spellings that leave no doubt, each with the one that the formats above know. */
const RESPELLINGS: ReadonlyArray<readonly [RegExp, string]> = [
	[YEAR_FIRST, '$1-$2-$3'],
	[/^(\d{4})年(\d\d?)月(\d\d?)日/, '$1-$2-$3 '],
	[/(?<=\d)(?:st|nd|rd|th)\b|\bat\b/gi, ' '],
	[/\bsept\b/i, 'Sep'],
	[/(?<=\d) ?([ap])\.?m\.?$/i, ' $1m'],
	[/[\s,]+/g, ' '],
];
const EXAMPLE = 'Write it with the year first, like 2027-04-03 09:00.';

export function readZone(zone: string, field: string): string {
	if (Info.normalizeZone(zone).isValid) return zone;
	throw new Fault(
		'invalid_setting',
		`${quoted(zone)} in '${field}' is not a time zone. Use a name such as Africa/Accra or Asia/Shanghai.`,
	);
}

function fromDayNumber(days: number, zone: string): DateTime {
	const ms = SPREADSHEET_EPOCH_MS + Math.round(days * 86_400) * 1000;
	return DateTime.fromMillis(ms, { zone: 'utc' }).setZone(zone, { keepLocalTime: true });
}

function fromWritten(text: string, zone: string): DateTime | undefined {
	const tidy = RESPELLINGS.reduce((rest, [from, to]) => rest.replace(from, to), text).trim();
	for (const day of DAY_FORMATS) {
		for (const time of TIME_FORMATS) {
			const parsed = DateTime.fromFormat(tidy, day + time, { zone, locale: 'en-US' });
			if (parsed.isValid) return parsed;
		}
	}
	return undefined;
}

function parse(written: string, zone: string, refuse: (why: string) => Fault): DateTime {
	let text = plainDigits(written).trim();
	const yearLast = YEAR_LAST.exec(text);
	if (yearLast) {
		const [first, second] = [Number(yearLast[1]), Number(yearLast[2])];
		if (yearLast[3].length < 4 || (first <= 12 && second <= 12 && first !== second)) {
			throw refuse('which is ambiguous: the day and the month could be either way round');
		}
		text = text.replace(YEAR_LAST, first > 12 ? '$3-$2-$1' : '$3-$1-$2');
	}
	let parsed: DateTime | undefined;
	if (DAY_NUMBER.test(text)) parsed = fromDayNumber(Number(text.replace(',', '.')), zone);
	else if (ISO_START.test(text)) {
		parsed = DateTime.fromISO(text.replace(' ', 'T').replace(/ (?=[+Z-])/, ''), {
			zone,
			setZone: true,
		});
	}
	if (!parsed?.isValid && text.length <= 40) parsed = fromWritten(text, zone);
	if (!parsed?.isValid) throw refuse('which is not a date');
	return parsed;
}

function refusal(reason: Reason, label: string, written: string): (why: string) => Fault {
	return (why) => new Fault(reason, `${label} holds ${quoted(written)}, ${why}. ${EXAMPLE}`);
}

/**
 * The calendar day as written. A Data Table stores a local day as its moment in UTC, so such a
 * moment is read in `zone`, unless it is midnight: that is how databases store a plain date.
 */
export function readDate(
	written: string,
	zone: string,
	label: string,
): { year: number; month: number; day: number } {
	const date = parse(written, 'utc', refusal('invalid_value', label, written));
	const isMoment = /\dZ$/i.test(written) && !date.equals(date.startOf('day'));
	return isMoment ? date.setZone(zone) : date;
}

/** Epoch milliseconds. A time without an offset is in `zone`. */
export function readInstant(written: string, zone: string, label: string): number {
	return parse(written, zone, refusal('invalid_time', label, written)).toMillis();
}

/** `yyyy-MM-dd HH:mm:ss` on the clock of `zone`, as providers write times. */
export function wallClock(ms: number, zone: string): string {
	return DateTime.fromMillis(ms, { zone }).toFormat('yyyy-MM-dd HH:mm:ss', { locale: 'en-US' });
}

export function fromWallClock(text: string | null, zone: string): number | null {
	if (text === null || !ISO_START.test(text)) return null;
	const parsed = DateTime.fromISO(text.replace(' ', 'T'), { zone });
	return parsed.isValid ? parsed.toMillis() : null;
}
