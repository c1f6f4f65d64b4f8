// A gateway may name the person who replied without a country code. Their STOP must still find them.
import { uniq } from 'es-toolkit';
import { isValidPhoneNumber } from 'libphonenumber-js/max';
import type { CountryCode } from '../core/countries';
import type { SmsEvent } from '../sms/events';
import { reportedNumber } from '../sms/phone/number';
import { contentOf } from '../store/content';
import type { Transaction } from '../store/log';
import { findMessages } from '../store/messages';
import { personKey } from '../store/schema/keys';
import { listedIds, listedMessages } from '../store/search';

const RECENT_MESSAGES = 500;

function lacksCountry({ type, verified, from }: SmsEvent): boolean {
	const isNumber = typeof from === 'string' && /^\+?[\d ()-]{7,}$/.test(from);
	return type === 'reply' && verified && isNumber && !isValidPhoneNumber(from);
}

/** The number that these digits are in one of the countries, if the account has texted just one such. */
async function textedNumber(
	tx: Transaction,
	digits: string,
	countries: CountryCode[],
): Promise<string | null> {
	const readings = uniq(countries.flatMap((country) => reportedNumber(digits, country) ?? []));
	const messages = await findMessages(tx, 'person', readings.map(personKey));
	const texted = readings.filter((to) => messages.some(({ person }) => person === personKey(to)));
	return texted.length === 1 ? texted[0] : null;
}

export async function withCountryCodes(
	tx: Transaction,
	events: readonly SmsEvent[],
): Promise<readonly SmsEvent[]> {
	if (!events.some(lacksCountry)) return events;
	const recent = await listedMessages(tx, await listedIds(tx, {}, RECENT_MESSAGES));
	const countries = uniq(recent.flatMap((message) => contentOf(message)?.country ?? []));
	const completed: SmsEvent[] = [];
	for (const event of events) {
		const digits = String(event.from).replace(/\D/g, '');
		const from =
			lacksCountry(event) && (await textedNumber(tx, digits, countries as CountryCode[]));
		completed.push(from ? { ...event, from } : event);
	}
	return completed;
}
