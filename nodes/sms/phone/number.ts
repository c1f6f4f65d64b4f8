import { getCountryCallingCode, parsePhoneNumberFromString } from 'libphonenumber-js/max';
import { countryName, keepsLeadingZero, writtenMobileLength } from '../../core/countries';
import type { CountryCode } from '../../core/countries';
import { Fault, quoted } from '../../core/fault';
import { phoneKey } from './identity';

export interface PhoneNumber {
	/** E.164 */
	to: string;
	country: string | null;
	/** `mobile`, `mobile_or_landline`, `landline`, `toll_free`...; null if the range is not known. */
	lineType: string | null;
}

export interface NumberRules {
	defaultCountry: CountryCode | null;
	/** Empty allows every country. */
	allowedCountries: ReadonlySet<string>;
	lenient: boolean;
}

const LINE_TYPES: Record<string, string> = {
	FIXED_LINE: 'landline',
	FIXED_LINE_OR_MOBILE: 'mobile_or_landline',
};

/**
 * Also updates a retired spelling, such as Mexico's +521. It does not if that adds just one digit,
 * since the number could as well be a new one with a digit missing.
 */
function parseInternational(digits: string): PhoneNumber | null {
	const [written, current] = [`+${digits}`, phoneKey(`+${digits}`)];
	const updated =
		current === written || current.length === written.length + 1 ? null : parse(current);
	return isMobile(updated) ? updated : parse(written);
}

/** A number of a possible length, with no line type if it is not in a known range. */
function parse(digits: string, defaultCountry?: CountryCode): PhoneNumber | null {
	const parsed = parsePhoneNumberFromString(digits, defaultCountry);
	if (!parsed) return null;
	const type = parsed.getType();
	if (!type && !parsed.isPossible()) return null;
	return {
		to: parsed.number,
		country: parsed.country ?? null,
		lineType: type ? (LINE_TYPES[type] ?? type.toLowerCase()) : null,
	};
}

export function isMobile(number: PhoneNumber | null): boolean {
	return number?.lineType === 'mobile' || number?.lineType === 'mobile_or_landline';
}

function invalid(written: string, why: string): Fault {
	return new Fault('invalid_number', `${quoted(written)} ${why}`);
}

function readInternational(
	written: string,
	digits: string,
	rules: NumberRules,
): PhoneNumber | Fault {
	const number = parseInternational(digits);
	if (number && (number.lineType || rules.lenient)) return number;
	return invalid(
		written,
		'is not a valid international number. Check its country code, and look for a missing or extra digit.',
	);
}

/** Some countries dial abroad with 001, 0011 or 009, so a leading 00 can mean two numbers. */
function readDialledAbroad(
	written: string,
	digits: string,
	rules: NumberRules,
): PhoneNumber | Fault {
	const plain = readInternational(written, digits.slice(2), rules);
	const fromHome = rules.defaultCountry && parse(digits, rules.defaultCountry);
	if (!fromHome || !isMobile(fromHome)) return plain;
	if (plain instanceof Fault || plain.to === fromHome.to) return fromHome;
	return invalid(
		written,
		`could be ${plain.to} or ${fromHome.to}. Write it with + in place of 00.`,
	);
}

function readWithoutCountry(
	written: string,
	digits: string,
	rules: NumberRules,
): PhoneNumber | Fault {
	const foreign = parseInternational(digits);
	if (foreign?.lineType && rules.allowedCountries.has(foreign.country ?? '')) return foreign;
	return invalid(
		written,
		digits.startsWith('0')
			? "is a local number, and no default country is set. Choose 'Default Country', or write the number with + and its country code."
			: "does not show its country. Write it with + and its country code, choose 'Default Country', or list its country under 'Allowed Countries'.",
	);
}

function readWithoutPrefix(
	written: string,
	digits: string,
	rules: NumberRules,
): PhoneNumber | Fault {
	const home = rules.defaultCountry;
	if (!home) return readWithoutCountry(written, digits, rules);

	const homePrefix = `+${getCountryCallingCode(home)}`;
	const dialled = parse(digits, home);
	// The library also follows prefixes such as 011, which a slip of the finger can produce.
	const local = dialled?.to.startsWith(homePrefix) ? dialled : null;
	const withZero =
		keepsLeadingZero(home) && !digits.startsWith('0') ? parse(`${homePrefix}0${digits}`) : null;
	if (withZero && isMobile(withZero)) {
		if (!local || !isMobile(local) || local.to === withZero.to) return withZero;
		return invalid(
			written,
			`could be ${local.to}, or ${withZero.to} with its zero lost. Write it with + and its country code.`,
		);
	}
	if (local && isMobile(local)) return local;

	const withPlus = parseInternational(digits);
	if (withPlus?.lineType) {
		const trusted =
			withPlus.to.startsWith(homePrefix) ||
			rules.allowedCountries.has(withPlus.country ?? '') ||
			digits.length >= writtenMobileLength(home) + 2;
		if (trusted && (isMobile(withPlus) || !local?.lineType)) return withPlus;
	}
	if (local && (local.lineType || rules.lenient)) return local;
	return invalid(
		written,
		`is not a valid number in ${countryName(home)}. Look for a missing or extra digit. If it is abroad, write it with + and its country code.`,
	);
}

/**
 * Reads digits with an optional leading plus. `written` is the user's own spelling, for messages.
 * A number in doubt is refused: a mistyped local number must never reach a stranger abroad.
 */
export function readDigits(
	written: string,
	digits: string,
	rules: NumberRules,
): PhoneNumber | Fault {
	if (digits.startsWith('+'))
		return readInternational(written, digits.replace(/^\+(00)?/, ''), rules);
	if (digits.startsWith('00')) return readDialledAbroad(written, digits, rules);
	return readWithoutPrefix(written, digits, rules);
}

/** Why this real number must not be texted, if there is a reason. */
export function checkNumber(number: PhoneNumber, rules: NumberRules): Fault | null {
	if (rules.allowedCountries.size > 0 && !rules.allowedCountries.has(number.country ?? '')) {
		const place = number.country ? countryName(number.country) : 'no single country';
		return new Fault(
			'country_not_allowed',
			`${number.to} is in ${place}, which is not one of the allowed countries. Correct the number, or add the country to 'Allowed Countries'.`,
		);
	}
	if (isMobile(number)) return null;
	if (number.lineType === 'premium_rate') {
		return new Fault('not_mobile', `${number.to} is a premium-rate number. Use a mobile number.`);
	}
	if (rules.lenient) return null;
	return new Fault(
		'not_mobile',
		`${number.to} is not a mobile number (its type is ${number.lineType?.replaceAll('_', ' ')}). Use a mobile number, or turn on 'Accept Landlines and New Ranges' if it can receive SMS.`,
	);
}

/** E.164 for a number that a provider reports. Anything else, such as an email address, stays. */
export function reportedNumber(text: string | null, country?: CountryCode): string | null {
	if (text === null || !/^\+?[\d ()-]{7,25}$/.test(text)) return text;
	const digits = text.replace(/\D/g, '');
	const local = country && !text.startsWith('+') ? parse(digits, country) : null;
	const written = `+${digits.replace(/^00/, '')}`;
	// Networks report some mobiles in an old spelling, which must match the number that was texted.
	const current = parse(phoneKey(written));
	const international = isMobile(current) ? current : parse(written);
	if (isMobile(local)) return local?.to ?? text;
	return (international?.lineType ? international : (local ?? international))?.to ?? text;
}
