import { findClockTime, readSendTime } from '../../nodes/sms/time/dates';
import { endOfQuiet, readQuietHours } from '../../nodes/sms/time/quietHours';
import { readZone, zoneFor } from '../../nodes/sms/time/zones';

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
	['46480 0.375', '2027-04-03T08:00'],
	['46480 9:30 AM', '2027-04-03T08:30'],
	['2027-04-03 0.3958333', '2027-04-03T08:30'],
	['2027-04-03 09:00 GMT', '2027-04-03T09:00'],
	['2027-04-03 09:00 UTC+8', '2027-04-03T01:00'],
	['2027-04-03 9:00 +05:30', '2027-04-03T03:30'],
	['2027-04-03 9am (EAT)', '2027-04-03T06:00'],
	['2027-04-03 09:00 America/New_York', '2027-04-03T13:00'],
	['Sat, 03 Apr 2027 09:00:00 +0000', '2027-04-03T09:00'],
	['Sat Apr 03 2027 09:00:00 GMT+0800 (China Standard Time)', '2027-04-03T01:00'],
	['2027年4月3日 下午3:00', '2027-04-03T14:00'],
	['2027年4月3日（周六）上午9点半', '2027-04-03T08:30'],
	['2027/4/3 中午12:15', '2027-04-03T11:15'],
	['samedi 3 avril 2027 à 9h30', '2027-04-03T08:30'],
	['3 de abril de 2027 a las 3:00 p. m.', '2027-04-03T14:00'],
	['9.30am on 3 April 2027', '2027-04-03T08:30'],
	['25.04.2027 14.30', '2027-04-25T13:30'],
	['3 Oct 2027 noon', '2027-10-03T11:00'],
])('%s in Lagos is %s UTC', (text, expected) => {
	expect(iso(readSendTime(text, 'It', { zone: 'Africa/Lagos' }).ms)).toBe(expected);
});

test.each([
	['03/04/2027', /ambiguous/],
	['25/04/27', /ambiguous/],
	['2027-02-30', /not a date/],
	['09:00', /not a date/],
	['2027-04-03 9', /not a date/],
	['2027', /not a date/],
	['tomorrow', /not a date/],
	['2027-04-03 25:00', /not a date/],
	['2027-04-03 09:00 CST', /not a date/],
	['2027-04-03 09:00-10:00 or so', /not a date/],
	['3 April 2027 9:00-10:00', /not a date/],
	['Monday 3 April 2027', /that day is a Saturday/],
])('%s is refused', (text, message) => {
	expect(() => readSendTime(text, 'It', { zone: 'UTC' })).toThrow(message);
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
	expect(iso(endOfQuiet(Date.parse(`${from}Z`), [{ hours: readQuietHours(hours), zone }]))).toBe(
		to,
	);
});

test.each(['9pm to 8am', '08:00-08:00', '25:00-08:00'])('quiet hours %s are refused', (hours) => {
	expect(() => readQuietHours(hours)).toThrow(/like 21:00-08:00/);
});

test.each([
	['2027-04-03 14:30', 'Africa/Accra', 1, '09:00', '2027-04-02T09:00'],
	['2027-04-01', 'Asia/Shanghai', 1, '9am', '2027-03-31T01:00'],
	['2027-04-03 14:30', 'Africa/Accra', 2, '', '2027-04-01T14:30'],
	['46480', 'Africa/Accra', 0, '0.375', '2027-04-03T09:00'],
	// The clocks went forward in between.
	['2027-03-28T10:00:00+01:00', 'Europe/London', 1, '09:00', '2027-03-27T09:00'],
	// A moment in UTC is on the next day in Shanghai, and a database's plain date is on its own.
	['2027-04-02T23:00:00Z', 'Asia/Shanghai', 1, '09:00', '2027-04-02T01:00'],
	['2027-04-03T00:00:00.000Z', 'America/New_York', 1, '09:00', '2027-04-02T13:00'],
])('%s in %s, %i days before at "%s", is %s UTC', (text, zone, daysBefore, time, expected) => {
	const { ms } = readSendTime(text, 'It', { zone, daysBefore, atTime: findClockTime(time) });
	expect(iso(ms)).toBe(expected);
});

test('a zone is a name, a city or an offset, and never an abbreviation with two meanings', () => {
	expect(
		['Africa/Accra', 'new york', 'GMT+1', '+05:30', 'WAT'].map((zone) => readZone(zone, 'It')),
	).toEqual(['Africa/Accra', 'America/New_York', 'UTC+1', 'UTC+5:30', 'UTC+1']);
	for (const zone of ['São Paulo', 'America/São_Paulo'])
		expect(readZone(zone, 'It')).toBe('America/Sao_Paulo');
	for (const zone of ['BST', 'ist', 'Africa/Kumasi'])
		expect(() => readZone(zone, 'It')).toThrow(/not a time zone/);
});

test('a country gives its zone only where all its clocks agree', () => {
	expect(['GH', 'CN', 'DE'].map((country) => zoneFor('recipient', [country], 'It'))).toEqual([
		'Africa/Accra',
		'Asia/Shanghai',
		'Europe/Berlin',
	]);
	for (const country of ['US', 'BR', 'CD'])
		expect(() => zoneFor('recipient', [country], 'It')).toThrow(/several time zones/);
});

test('a time may follow the word "at" in its language, but no word that changes it', () => {
	for (const text of ['às 15h', 'à 15h00', 'at 3pm', 'a las 15:00'])
		expect(findClockTime(text)).toEqual({ hour: 15, minute: 0, second: 0 });
	expect(findClockTime('after 15:00')).toBeNull();
});
