/** Other spellings of a mobile number that are still in use, each with today's. */
const RESPELLINGS: ReadonlyArray<readonly [RegExp, string]> = [
	// Argentina: callers abroad add a 9.
	[/^\+54(?!9)(\d{10})$/, '+549$1'],
	// Mexico dropped the 1 in 2019.
	[/^\+521(\d{10})$/, '+52$1'],
	// Brazil added a ninth digit.
	[/^\+55([1-9]{2})([6-9]\d{7})$/, '+55$19$2'],
	// Benin added 01 in 2024.
	[/^\+229(\d{8})$/, '+22901$1'],
	// Côte d'Ivoire added two digits for each network in 2021.
	[/^\+225([04-9][0-3]\d{6})$/, '+22501$1'],
	[/^\+225([04-9][4-6]\d{6})$/, '+22505$1'],
	[/^\+225([04-9][7-9]\d{6})$/, '+22507$1'],
	// Cameroon added a 6 in 2014.
	[/^\+237([5-9]\d{7})$/, '+2376$1'],
];

const RESPELT_COUNTRY = /^\+(?:5[245]|22[59]|237)/;

/** Equal for all E.164 spellings of one phone. Compare people by this, never by the number itself. */
export function phoneKey(to: string): string {
	if (!RESPELT_COUNTRY.test(to)) return to;
	const respelling = RESPELLINGS.find(([spelling]) => spelling.test(to));
	return respelling ? to.replace(...respelling) : to;
}
