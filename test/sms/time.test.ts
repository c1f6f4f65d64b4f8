import { readInstant } from '../../nodes/sms/time/dates';
import { endOfQuiet, readQuietHours } from '../../nodes/sms/time/quietHours';

const iso = (ms: number) => new Date(ms).toISOString().replace(':00.000Z', '');

test.each([
	['2027-04-03T09:00', '2027-04-03T08:00'],
	['2027-04-03 09:00:00', '2027-04-03T08:00'],
	['2027-04-03T09:00:00.000+08:00', '2027-04-03T01:00'],
	['2027/4/3 9:00 PM', '2027-04-03T20:00'],
	['3 Apr 2027 09:00', '2027-04-03T08:00'],
	['25/04/2027 09:00', '2027-04-25T08:00'],
	['2027-04-03 9am', '2027-04-03T08:00'],
	['25/04/2027 9:30pm', '2027-04-25T20:30'],
	['April 3rd, 2027 at 12 p.m.', '2027-04-03T11:00'],
	['1st Sept 2027 12am', '2027-08-31T23:00'],
	['2027年4月3日 09:00', '2027-04-03T08:00'],
	['2027年4月3日', '2027-04-02T23:00'],
	['46480,375', '2027-04-03T08:00'],
	['46480.375', '2027-04-03T08:00'],
])('%s in Lagos is %s UTC', (text, expected) => {
	expect(iso(readInstant(text, 'Africa/Lagos', 'It'))).toBe(expected);
});

test.each([
	['03/04/2027', /ambiguous/],
	['25/04/27', /ambiguous/],
	['2027-02-30', /not a date/],
	['09:00', /not a date/],
	['2027-04-03 9', /not a date/],
	['2027', /not a date/],
	['tomorrow', /not a date/],
])('%s is refused', (text, message) => {
	expect(() => readInstant(text, 'UTC', 'It')).toThrow(message);
});

test.each([
	['21:00-08:00', 'UTC', '2027-01-10T20:59', '2027-01-10T20:59'],
	['21:00-08:00', 'UTC', '2027-01-10T21:00', '2027-01-11T08:00'],
	['21:00-08:00', 'UTC', '2027-01-11T03:00', '2027-01-11T08:00'],
	['21:00-08:00', 'UTC', '2027-01-11T08:00', '2027-01-11T08:00'],
	['12:00 – 14:30', 'Asia/Shanghai', '2027-01-11T05:00', '2027-01-11T06:30'],
	// The clocks go forward in this night, back in the next, and skip the end itself in the last.
	['21:00-08:00', 'Europe/London', '2027-03-27T22:00', '2027-03-28T07:00'],
	['21:00-08:00', 'Europe/London', '2027-10-30T22:00', '2027-10-31T08:00'],
	['22:00-02:30', 'America/New_York', '2027-03-14T04:00', '2027-03-14T07:00'],
])('quiet hours %s in %s move %s to %s', (hours, zone, from, to) => {
	expect(iso(endOfQuiet(Date.parse(`${from}Z`), readQuietHours(hours, zone)))).toBe(to);
});

test.each(['9pm to 8am', '08:00-08:00', '25:00-08:00'])('quiet hours %s are refused', (hours) => {
	expect(() => readQuietHours(hours, 'UTC')).toThrow(/like 21:00-08:00/);
});
