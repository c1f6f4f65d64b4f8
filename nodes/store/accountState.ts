// Small facts about one account, each under a name: poll cursors, its pace, its own numbers.
import type { Transaction } from './log';

/** State key: when the account last sent messages whose reports must be polled. */
export const UNREPORTED_SEND = 'unreported send';

/** The name of the time up to which a trigger's poll has fetched all of the account's replies. */
export const CAUGHT_UP = 'caught up';

export async function readStates<T>(
	{ session, account }: Transaction,
	names: readonly string[],
): Promise<Map<string, T>> {
	if (names.length === 0) return new Map();
	const rows = await session.db
		.selectFrom('sms_account_state')
		.selectAll()
		.where('owner', '=', account.owner)
		.where(session.isIn('name', names))
		.execute();
	return new Map(rows.map(({ name, value }) => [name, JSON.parse(value) as T]));
}

export async function readState<T>(tx: Transaction, name: string): Promise<T | undefined> {
	return (await readStates<T>(tx, [name])).get(name);
}

export function saveState(
	{ session, account }: Transaction,
	names: string | readonly string[],
	value: unknown,
): Promise<void> {
	const row = { owner: account.owner, value: JSON.stringify(value) };
	const rows = [...new Set([names].flat())].map((name) => ({ ...row, name }));
	return session.insert('sms_account_state', rows, ['value']);
}

/** State key: when this person was last erased. */
export function erasureOf(person: string): string {
	return `erased ${person}`;
}
