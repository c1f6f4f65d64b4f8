// Small facts about one account, each under a name: poll cursors, its pace, its own numbers.
import { DAY_MS } from '../core/durations';
import { contentOf } from './content';
import type { Transaction } from './log';
import { findMessages } from './messages';

/** State key: when the account last sent messages whose reports must be polled. */
export const UNREPORTED_SEND = 'unreported send';

/** The name of the time up to which a trigger's poll has fetched all of the account's replies. */
export const CAUGHT_UP = 'caught up';

/** State keys that start with this hold the settings of a send whose messages wait. */
export const SEND_SETTINGS = 'send settings ';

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

/** Deletes this account's send settings that no waiting message needs any more. */
export async function purgeSendSettings(tx: Transaction): Promise<void> {
	const { session, account, nowMs } = tx;
	const { db } = session;
	const inOutbox = db.selectFrom('sms_outbox').select('settings_key');
	const rows = await db
		.selectFrom('sms_account_state')
		.select('name')
		.where('owner', '=', account.owner)
		.where('name', 'like', `${SEND_SETTINGS}%`)
		.where('name', 'not in', inOutbox.where('owner', '=', account.owner))
		.execute();
	if (rows.length === 0) return;
	// A run's messages share their settings. One that has just left the outbox may be put back in it.
	const oneOfEachRun = await db
		.selectFrom('sms_messages')
		.select(({ fn }) => fn.min<string>('id').as('id'))
		.where(session.ownedBy(account.owner))
		.where('content', 'is not', null)
		.where(
			session.sql<boolean>`state in ('pending', 'unknown') and due_at > ${nowMs - DAY_MS}
				and (state = 'unknown' or status = 'scheduled')`,
		)
		.groupBy(['run', 'state'])
		.execute();
	const messages = await findMessages(
		tx,
		'id',
		oneOfEachRun.map(({ id }) => id),
	);
	const needed = new Set(messages.map((message) => contentOf(message)?.schedule?.settingsKey));
	const unused = rows.map(({ name }) => name).filter((name) => !needed.has(name));
	if (unused.length === 0) return;
	await db
		.deleteFrom('sms_account_state')
		.where('owner', '=', account.owner)
		.where(session.isIn('name', unused))
		.execute();
}
