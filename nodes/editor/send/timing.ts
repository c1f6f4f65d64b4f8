// When a row wants its message to go, and on whose clock.
import type { INodeProperties } from 'n8n-workflow';
import type { AskedTime, RowTiming } from '../../send/types';
import { numberField, sendAtField, textField } from '../../fields/fields';
import { offeredIf, optionalText, readInputs } from '../../fields/inputs';
import type { Declaration } from '../../fields/inputs';
import type { SendOperation } from '../../providers/common/contract';
import { attempt, Fault, quoted } from '../../core/fault';
import type { ClockTime } from '../../sms/time/clockTime';
import { findClockTime, refuseSmallHours } from '../../sms/time/dates';
import { AT_HOME, dependsOnNumber } from '../../sms/time/zones';
import type { RowValue } from '../read/fieldValue';
import type { Parameter } from '../read/parameter';
import { timeZoneField, ZONE_CHOICES } from '../read/timeZone';

const MAX_DAYS_BEFORE = 366;

const quietZoneField = textField({
	displayName: 'Quiet Hours Time Zone',
	name: 'quietHoursZone',
	description: `The time zone of 'Quiet Hours', if it is not that of the option 'Time Zone' or else each recipient's own: ${ZONE_CHOICES}`,
	example: 'Africa/Accra or recipient',
});

const daysBeforeField = numberField(
	{
		displayName: 'Days Before',
		name: 'daysBefore',
		default: 1,
		description: "Sends this many days before the date in 'Send At', as for a reminder",
	},
	0,
	MAX_DAYS_BEFORE,
);

const atTimeField = textField({
	displayName: 'At Time',
	name: 'atTime',
	description: "Sends at this time of day, in place of the time in 'Send At'",
	example: '09:00',
});

export function timingOptions({ resource }: SendOperation): Record<string, Declaration> {
	const fields = [sendAtField, timeZoneField, quietZoneField, daysBeforeField, atTimeField];
	// A one-time code must go out at once.
	return Object.fromEntries(
		fields.map((field) => [field.name, offeredIf(resource === 'message', { field })]),
	);
}

function readDaysBefore(text = '0'): number {
	if (/^\d+$/.test(text) && Number(text) <= MAX_DAYS_BEFORE) return Number(text);
	throw new Fault(
		'invalid_time',
		`${quoted(text)} in 'Days Before' is not a whole number from 0 to ${MAX_DAYS_BEFORE}. Correct it.`,
	);
}

function readAtTime(text?: string): ClockTime | null {
	refuseSmallHours(text ?? '', "'At Time'");
	const time = text === undefined ? null : findClockTime(text);
	if (text === undefined || time) return time;
	throw new Fault(
		'invalid_time',
		`${quoted(text)} in 'At Time' is not a time of day. Write it like 09:00.`,
	);
}

const shifts = { daysBefore: optionalText(daysBeforeField), atTime: optionalText(atTimeField) };

function askedTime(options: RowValue): AskedTime | null {
	const written = options.inner(sendAtField.name).writtenTime();
	const texts = readInputs(shifts, options);
	const [daysBefore, atTime] = [readDaysBefore(texts.daysBefore), readAtTime(texts.atTime)];
	if (written) return { ...written, daysBefore, atTime };
	if (daysBefore === 0 && atTime === null) return null;
	throw new Fault(
		'invalid_time',
		"'Days Before' and 'At Time' need a date in 'Send At', and this row has none. Fill it in, or remove those options.",
	);
}

/** A time that an expression works out may differ in every run, so only a column's counts. */
export function isReminder(options: Parameter): boolean {
	const days = options.inner(daysBeforeField.name);
	if (!days.isSet || Number(days.raw) === 0) return false;
	const slots = options.inner(sendAtField.name).slots()?.slots ?? [];
	return slots.length > 0 && slots.every((slot) => 'column' in slot || slot.dragged);
}

/** The workflow's zone says nothing of when it is night in another country. */
function defaultQuietZone(zone: string | Fault, options: RowValue): string | Fault {
	if (zone instanceof Fault || dependsOnNumber(zone)) return zone;
	return options.inner(timeZoneField.name).isSet ? zone : AT_HOME + zone;
}

/** From a row's Options. */
export function timingOf(options: RowValue): RowTiming {
	const zoneIn = (field: INodeProperties): string | Fault =>
		attempt(() => options.inner(field.name).namedZone(field));
	const zone = zoneIn(timeZoneField);
	const quietZone = options.inner(quietZoneField.name).isSet
		? zoneIn(quietZoneField)
		: defaultQuietZone(zone, options);
	return { asked: attempt(() => askedTime(options)), zone, quietZone };
}
