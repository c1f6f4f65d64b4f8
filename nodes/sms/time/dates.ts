import { DateTime } from 'luxon';
import { plainDigits } from '../../core/digits';
import { Fault, quoted } from '../../core/fault';
import type { Reason } from '../../core/reasons';
import { withoutAccents } from '../../core/normalise';
import { readCalendarDay } from './calendarDay';
import type { CalendarDay, DateOrder } from './calendarDay';
import { takeClockTime } from './clockTime';
import type { ClockTime } from './clockTime';
import { findZone } from './zones';

const SPREADSHEET_EPOCH_MS = Date.UTC(1899, 11, 30);
const MAX_LENGTH = 100;
/** A spreadsheet's number for a day from 1927 to 2173. A smaller number is more likely a year or a count. */
const DAY_NUMBER = /^\d{5}(?:[.,]\d+)?$/;
const ISO_START = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:|$)/i;
/** What may name a zone at the end. JavaScript writes the zone's long name after its offset. */
const ZONE_AT_END =
	/(?:(?<=:\d\d(?: ?[ap]m)? ?)[+-]\d\d?(?::?\d\d)?|(?<![a-z/])\(?(?:(?:GMT|UTC) ?[+-][\d:]+|[A-Z]+\/[\w/-]+|Z|[A-Z]{2,3}[TC]|北京时间)\)?)(?= \([a-z ]+\)$|$)/i;
/** In "09:00-10:00", the second time could pass for an offset. */
const TIME_SPAN = / (\d\d?):\d\d ?- ?(\d\d?)(?::\d\d)?$/;
const IN_UTC = /\d(?:Z|\+00(?::?00)?)$/i;
const WITH_OFFSET = /^\d{4}-\d\d-\d\dT[\d:.]+[+-][\d:]+$/i;
const MIDNIGHT = /[T ]00:00(?::00(?:\.0+)?)?[Z+-]/i;
const EXAMPLE = 'Write it with the year first, like 2027-04-03 09:00.';

interface Written {
	moment: DateTime;
	hasTime: boolean;
}

type Refuse = (why: string) => Fault;

function fromDayNumber(days: number, zone: string): DateTime {
	const ms = SPREADSHEET_EPOCH_MS + Math.round(days * 86_400) * 1000;
	return DateTime.fromMillis(ms, { zone: 'utc' }).setZone(zone, { keepLocalTime: true });
}

function fromIso(text: string, zone: string): Written | null {
	if (!ISO_START.test(text)) return null;
	const iso = text.replace(' ', 'T').replace(/ (?=[+Z-])/, '');
	const moment = DateTime.fromISO(iso, { zone, setZone: true });
	return moment.isValid ? { moment, hasTime: text.length > 10 } : null;
}

function takeZone(text: string): { zone: string | null; rest: string } {
	const found = ZONE_AT_END.exec(text);
	const zone = found && findZone(found[0].replace(/[()]/g, ''));
	return { zone, rest: found && zone ? text.slice(0, found.index) : text };
}

function simplified(text: string): string {
	return withoutAccents(text)
		.toLowerCase()
		.replace(/(?<=\d)t(?=\d)|\s+/g, ' ')
		.trim();
}

function fromWords(
	text: string,
	defaultZone: string,
	order: DateOrder | null,
	refuse: Refuse,
): Written {
	const { zone: ownZone, rest: local } = takeZone(text);
	const zone = ownZone ?? defaultZone;
	const { time, rest } = takeClockTime(simplified(local));
	if (DAY_NUMBER.test(rest.trim())) {
		const days = Number(rest.replace(',', '.'));
		const moment = fromDayNumber(days, zone).set(time ?? {});
		return { moment, hasTime: time !== null || !Number.isInteger(days) };
	}
	const day = readCalendarDay(rest, order);
	if (day === 'ambiguous') {
		throw refuse(
			`which is ambiguous: the day and the month could be either way round. Add 'Show More Options' and set 'Date Order', or write the year first`,
		);
	}
	const moment =
		day &&
		DateTime.fromObject({ year: day.year, month: day.month, day: day.day, ...time }, { zone });
	if (!day || !moment?.isValid) throw refuse('which is not a date');
	if (day.weekday && day.weekday !== moment.weekday)
		throw refuse(`but that day is a ${moment.toFormat('cccc', { locale: 'en-US' })}`);
	return { moment, hasTime: time !== null };
}

function parse(written: string, zone: string, order: DateOrder | null, refuse: Refuse): Written {
	if (written.length > MAX_LENGTH) throw refuse('which is not a date');
	const text = plainDigits(written).trim();
	const [, from, until] = TIME_SPAN.exec(text) ?? [];
	if (Number(from) <= Number(until)) throw refuse('which is not a date with one time');
	return fromIso(text, zone) ?? fromWords(text, zone, order, refuse);
}

function refusal(reason: Reason, label: string, written: string): Refuse {
	return (why) => new Fault(reason, `${label} holds ${quoted(written)}, ${why}. ${EXAMPLE}`);
}

/** Databases, n8n's Data Tables among them, store a local time as its moment in UTC. */
export function isInUtc(written: string): boolean {
	return IN_UTC.test(written);
}

export function hasOffset(written: string): boolean {
	return isInUtc(written) || WITH_OFFSET.test(written);
}

/** Databases store a plain date as its midnight, which no zone may move to another day. */
export function isMidnight(written: string): boolean {
	return MIDNIGHT.test(written);
}

/** The calendar day as written, or else on the clock of `zone`. */
export function readDate(
	written: string,
	zone: string | null,
	label: string,
	order: DateOrder | null = null,
): CalendarDay {
	const { moment } = parse(written, 'utc', order, refusal('invalid_value', label, written));
	return zone ? moment.setZone(zone) : moment;
}

/** A time of day that stands alone, in any usual spelling. */
export function findClockTime(written: string): ClockTime | null {
	if (written.length > MAX_LENGTH) return null;
	const { time, rest } = takeClockTime(simplified(plainDigits(written)));
	return /^(?:at|as?|a las?|um)?$/.test(rest.trim()) ? time : null;
}

/** A time of day, alone or after a date: as written, or else on the clock of `zone`. */
export function readTime(written: string, zone: string | null, label: string): ClockTime {
	const refuse = (): Fault =>
		new Fault(
			'invalid_value',
			`${label} holds ${quoted(written)}, which is not a time of day. Write it like 09:30.`,
		);
	const alone = findClockTime(written);
	if (alone) return alone;
	// Only the time is wanted, so either order will do.
	const { moment, hasTime } = parse(written, 'utc', 'dayFirst', refuse);
	if (!hasTime) throw refuse();
	return zone ? moment.setZone(zone) : moment;
}

export interface Timing {
	/** For a time that names no zone of its own. */
	zone: string;
	order?: DateOrder | null;
	daysBefore?: number;
	atTime?: ClockTime | null;
}

export interface SendTime {
	ms: number;
	/** The zone on whose clock it was meant. */
	zone: string;
	/** False for a bare date, which is read as its midnight. */
	hasTime: boolean;
}

/** When to send: the written time, or a time of day on an earlier day of the calendar. */
export function readSendTime(written: string, label: string, timing: Timing): SendTime {
	const { zone, order = null, daysBefore = 0, atTime = null } = timing;
	const { moment, hasTime } = parse(written, zone, order, refusal('invalid_time', label, written));
	const isMoved = daysBefore !== 0 || atTime !== null;
	const isUtc = isInUtc(written.trim());
	const isPlainDate = isMoved && isUtc && isMidnight(written);
	const inZone = moment.setZone(zone, { keepLocalTime: isPlainDate });
	// An offset knows nothing of summer time, so days are counted in a zone that agrees with it.
	const start = isUtc || inZone.offset === moment.offset ? inZone : moment;
	const day = start.minus({ days: daysBefore });
	const at = atTime ? day.set({ ...atTime, millisecond: 0 }) : day;
	const isTimed = atTime !== null || (hasTime && !isPlainDate);
	return { ms: at.toMillis(), zone: start.zoneName ?? zone, hasTime: isTimed };
}

/** People write 2:30 for the afternoon, and few mean to text anyone at that hour of the night. */
export function refuseSmallHours(text: string, label: string): void {
	const time = /(?:^|[\da-z,] +)([1-6]:\d\d)(?::\d\d)?$/i.exec(text.trim())?.[1];
	if (time === undefined) return;
	throw new Fault(
		'invalid_time',
		`${quoted(text)} in ${label} could be at night or in the afternoon. Write ${time} pm, or 0${time} for the night.`,
	);
}

/** Reads 'Send At'. `zone` is a fault where the row's zone is not known. */
export function futureTime(
	{ text, ...timing }: Omit<Timing, 'zone'> & { text: string },
	zone: string | Fault,
	nowMs: number,
): SendTime {
	if (!timing.atTime) refuseSmallHours(text, "'Send At'");
	const inZone = (name: string): SendTime =>
		readSendTime(text, "'Send At'", { ...timing, zone: name });
	const time = inZone(zone instanceof Fault ? 'UTC' : zone);
	// A time that brings its own offset is the same in any zone, and so needs none.
	if (zone instanceof Fault && time.ms !== inZone('UTC+1').ms) throw zone;
	if (time.ms > nowMs) return time;
	throw new Fault(
		'invalid_time',
		`${quoted(text)} in 'Send At' gives ${localTime(time.ms, time.zone)}, which is in the past. Choose a later time, and check the time zone.`,
	);
}

export function lacksTimeOfDay(written: string): Fault {
	return new Fault(
		'invalid_time',
		`${quoted(written)} in 'Send At' has no time of day, so the text would arrive at midnight. Write one after the date, like 09:00.`,
	);
}

/** Epoch milliseconds. A time without an offset is in `zone`. */
export function readInstant(written: string, zone: string, label: string): number {
	return readSendTime(written, label, { zone }).ms;
}

/** As a result names it: `2027-04-03 09:00 (Africa/Accra)`. */
export function localTime(ms: number, zone: string): string {
	return `${wallClock(ms, zone).slice(0, 16)} (${zone})`;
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
