import { DateTime, Info } from 'luxon';
import { plainDigits } from '../../core/digits';
import { DAY_MS, MINUTE_MS } from '../../core/durations';
import { Fault, quoted } from '../../core/fault';
import { zonesOf } from './zones';

const RANGE = /^([01]?\d|2[0-4])[:.]([0-5]\d)\s*(?:-|to)\s*([01]?\d|2[0-4])[:.]([0-5]\d)$/;

export interface QuietHours {
	startMinute: number;
	endMinute: number;
}

/** Quiet hours, and the zone in which they hold. */
export interface QuietRule {
	hours: QuietHours;
	zone: string;
}

export function readQuietHours(text: string): QuietHours {
	const [, ...parts] = (RANGE.exec(plainDigits(text).trim()) ?? []).map(Number);
	const startMinute = (parts[0] * 60 + parts[1]) % 1440;
	const endMinute = (parts[2] * 60 + parts[3]) % 1440;
	if (parts.length > 0 && startMinute !== endMinute) return { startMinute, endMinute };
	throw new Fault(
		'invalid_setting',
		`${quoted(text)} in 'Quiet Hours' is not a span of the day. Write two different times on the 24-hour clock, like 21:00-08:00.`,
	);
}

function minutesLeft(ms: number, { startMinute, endMinute }: QuietHours, zone: string): number {
	const clock = DateTime.fromMillis(ms, { zone });
	const elapsed = (clock.hour * 60 + clock.minute - startMinute + 1440) % 1440;
	return Math.max(0, ((endMinute - startMinute + 1440) % 1440) - elapsed);
}

function endInZone(ms: number, quiet: QuietHours, zoneName: string): number {
	const zone = Info.normalizeZone(zoneName);
	let at = ms;
	for (
		let left = minutesLeft(at, quiet, zoneName);
		left > 0;
		left = minutesLeft(at, quiet, zoneName)
	) {
		const minute = Math.floor(at / MINUTE_MS);
		const clocksChange = zone.offset(at) !== zone.offset(at + left * MINUTE_MS);
		// Clocks change on a quarter hour, so stepping to each one cannot jump over the change.
		at = (minute + (clocksChange ? Math.min(left, 15 - (minute % 15)) : left)) * MINUTE_MS;
	}
	return at;
}

/** The first moment from `ms` on that is quiet by none of the rules. */
export function endOfQuiet(ms: number, rules: readonly QuietRule[]): number {
	for (let at = ms; at < ms + 2 * DAY_MS;) {
		const ends = rules.flatMap(({ hours, zone }) =>
			zonesOf(zone).map((one) => endInZone(at, hours, one)),
		);
		if (ends.every((end) => end === at)) return at;
		at = Math.max(...ends);
	}
	throw new Fault(
		'invalid_time',
		"At every hour of the day it is quiet hours in one of this number's possible time zones. Shorten 'Quiet Hours', or name one zone in 'Quiet Hours Time Zone'.",
	);
}
