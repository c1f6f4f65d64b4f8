import { DateTime, IANAZone, Info } from 'luxon';
import { plainDigits } from '../../core/digits';
import { Fault, quoted } from '../../core/fault';
import { countryName } from '../../core/countries';
import { memoize, uniqBy } from 'es-toolkit';
import { LRUCache } from 'lru-cache';
import { withoutAccents } from '../../core/normalise';

/** In a zone's field, stands for the zone of each number's own country. */
export const RECIPIENT_ZONE = 'recipient';
/** Before a zone, stands for that zone in a country that has its clock, and for `recipient` elsewhere. */
export const AT_HOME = 'home:';
/** Before a country's code, stands for all of its zones at once. */
const ALL_OF = 'all:';
/** Stands for the zone where nobody has chosen one. */
export const UNSET_ZONE = 'unset';
/** What n8n uses where nobody has chosen a zone. */
export const N8N_DEFAULT_ZONE = 'America/New_York';

/** Abbreviations that mean one thing, all year round. */
const OFFSETS = new Map([
	['z', 'UTC'],
	['gmt', 'UTC'],
	['utc', 'UTC'],
	['wat', 'UTC+1'],
	['cat', 'UTC+2'],
	['sast', 'UTC+2'],
	['cest', 'UTC+2'],
	['eat', 'UTC+3'],
	['sgt', 'UTC+8'],
	['hkt', 'UTC+8'],
	['jst', 'UTC+9'],
	['brt', 'UTC-3'],
	['edt', 'UTC-4'],
	['pdt', 'UTC-7'],
	['北京时间', 'Asia/Shanghai'],
]);
/** Abbreviations with several meanings: BST is Britain's summer time and Bangladesh's time. */
const AMBIGUOUS = /^(?:[abcins]st|[aeip]ct)$/;
const OFFSET = /^(?:gmt|utc)? ?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?$/;
/** The zone database lists Ürümqi too, but the whole country's clocks show Beijing time. */
const OFFICIAL_ZONES = new Map([['CN', 'Asia/Shanghai']]);

/** Node.js 20 has the property, and later releases the method. */
interface LocaleWithZones {
	timeZones?: string[];
	getTimeZones?(): string[] | undefined;
}

const zoneOfCity = memoize((city: string) =>
	Intl.supportedValuesOf('timeZone').find((zone) => zone.toLowerCase().endsWith(`/${city}`)),
);

/** Looking a name up is slow, and a list has few different ones. */
const knownNames = new LRUCache<string, boolean>({
	max: 1000,
	memoMethod: (name) => IANAZone.isValidZone(name),
});

/** The zone that a name, a city, an offset or an abbreviation surely stands for. */
export function findZone(written: string): string | null {
	const name = plainDigits(written).trim();
	const lower = name.toLowerCase();
	if (name.length > 40 || AMBIGUOUS.test(lower)) return null;
	const [, sign, hours, minutes] = OFFSET.exec(lower) ?? [];
	if (sign) return `UTC${sign}${Number(hours)}${Number(minutes) ? `:${minutes}` : ''}`;
	const joined = withoutAccents(name).replaceAll(' ', '_');
	const known = OFFSETS.get(lower) ?? (knownNames.memo(joined) ? joined : undefined);
	return known ?? zoneOfCity(joined.toLowerCase()) ?? null;
}

export function readZone(zone: string, field: string): string {
	if (zone.toLowerCase() === RECIPIENT_ZONE) return RECIPIENT_ZONE;
	const found = findZone(zone);
	if (found !== null) return found;
	if (!AMBIGUOUS.test(zone.toLowerCase()) && Info.normalizeZone(zone).isValid) return zone;
	throw new Fault(
		'invalid_setting',
		`${quoted(zone)} in '${field}' is not a time zone. Use a name such as Africa/Accra or Asia/Shanghai.`,
	);
}

/** Equal for two zones whose clocks agree in winter and in summer. */
const offsetsOf = memoize((zone: string): string =>
	[1, 7].map((month) => DateTime.utc().set({ month, day: 15 }).setZone(zone).offset).join(),
);

/** One zone for each different clock of the country. */
const zonesIn = memoize((country: string | null): string[] => {
	if (country === null) return [];
	const locale = new Intl.Locale('und', { region: country }) as LocaleWithZones;
	const official = OFFICIAL_ZONES.get(country);
	return official
		? [official]
		: uniqBy(locale.getTimeZones?.() ?? locale.timeZones ?? [], offsetsOf);
});

export function dependsOnNumber(zone: string): boolean {
	return zone === RECIPIENT_ZONE || zone === UNSET_ZONE;
}

/** The real zone that `zone`, from the option `field`, stands for with numbers of these countries. */
export function zoneFor(zone: string, countries: Array<string | null>, field: string): string {
	if (!dependsOnNumber(zone)) return zone;
	const refuse = (cause: string): Fault =>
		new Fault(
			'invalid_time',
			zone === UNSET_ZONE
				? `${cause}, and none has been chosen. Choose one in the workflow's settings, or in a send's option 'Time Zone'.`
				: `${cause}. In '${field}', give a zone's name, or a column that holds one, as in {$zone|recipient}.`,
		);
	const ofEach = countries.map((country) => {
		const zones = zonesIn(country);
		if (country === null || zones.length === 0)
			throw refuse('This number does not tell its time zone');
		if (zones.length === 1) return zones[0];
		// A mobile's number does not tell where in a large country its owner lives.
		throw refuse(`${countryName(country)} has several time zones`);
	});
	if (uniqBy(ofEach, offsetsOf).length === 1) return ofEach[0];
	throw refuse('These numbers are in different time zones');
}

/** Like `zoneFor`, but quiet hours need no guess in a country with several zones: they hold in all. */
export function quietZoneFor(zone: string, country: string | null): string {
	const zones = zonesIn(country);
	if (zone.startsWith(AT_HOME)) {
		const home = zone.slice(AT_HOME.length);
		const isHome = zones.length === 0 || zones.map(offsetsOf).includes(offsetsOf(home));
		return isHome ? home : quietZoneFor(RECIPIENT_ZONE, country);
	}
	if (dependsOnNumber(zone) && zones.length > 1) return ALL_OF + country;
	return zoneFor(zone, [country], 'Quiet Hours Time Zone');
}

/** The real zones behind what `quietZoneFor` gave. */
export function zonesOf(quietZone: string): string[] {
	return quietZone.startsWith(ALL_OF) ? zonesIn(quietZone.slice(ALL_OF.length)) : [quietZone];
}
