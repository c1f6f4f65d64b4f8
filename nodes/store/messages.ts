// One account's messages: writing them, and finding those that an event or a change is about.
import type { RawBuilder, SqlBool } from 'kysely';
import type { Transaction } from './log';
import { CODE_WORDING } from './schema/keys';
import type { MessageRow } from './schema/tables';
import { inOutbox } from './waiting';

/** The columns that a vendor's answer or report can change, apart from the message's ID. */
export const OUTCOME_COLUMNS = [
	'submitted',
	'state',
	'status',
	'reason',
	'provider_code',
	'channel',
	'cost',
	'currency',
	'batch_id',
	'schedule_id',
	'detail',
] as const;

export const STATUS_COLUMNS = [...OUTCOME_COLUMNS, 'message_key', 'message_id'] as const;

/** Of a message or a question. */
export function choicesOf({ choices }: Pick<MessageRow, 'choices'>): string[] {
	return JSON.parse(choices ?? '[]') as string[];
}

export function insertMessages({ session }: Transaction, rows: MessageRow[]): Promise<void> {
	return session.insert('sms_messages', rows);
}

export function updateMessages(
	{ session }: Transaction,
	rows: ReadonlyArray<Partial<MessageRow> & { id: string }>,
	columns: ReadonlyArray<keyof MessageRow>,
): Promise<void> {
	return session.update('sms_messages', rows, columns);
}

export async function deleteMessages({ session }: Transaction, ids: string[]): Promise<void> {
	if (ids.length === 0) return;
	await session.db.deleteFrom('sms_messages').where(session.isIn('id', ids)).execute();
}

export async function findMessages(
	{ session, account }: Transaction,
	column: 'id' | 'person' | 'message_key' | 'schedule_id',
	values: readonly string[],
	dueSinceMs = 0,
): Promise<MessageRow[]> {
	if (values.length === 0) return [];
	return await session.db
		.selectFrom('sms_messages')
		.selectAll()
		.where(session.isIn(column, values))
		.where(session.alsoEquals('owner', account.owner))
		.where('due_at', '>=', dueSinceMs)
		.execute();
}

export async function erasedAmong({ session }: Transaction, ids: string[]): Promise<Set<string>> {
	const rows = await session.db
		.selectFrom('sms_messages')
		.select('id')
		.where(session.isIn('id', ids))
		.where('content', 'is', null)
		.execute();
	return new Set(rows.map(({ id }) => id));
}

function canHaveArrived(tx: Transaction): RawBuilder<SqlBool> {
	return tx.session.sql`submitted = 1 and state <> 'undelivered' and not ${inOutbox(tx)}`;
}

/** The ids of the messages with choices that can have reached these people, newest first. */
export async function messagesWithChoices(tx: Transaction, people: string[]): Promise<string[]> {
	if (people.length === 0) return [];
	const { session, account } = tx;
	const rows = await session.db
		.selectFrom('sms_messages')
		.select('id')
		.where(session.isIn('person', people))
		.where(session.alsoEquals('owner', account.owner))
		.where('choices', 'is not', null)
		.where(canHaveArrived(tx))
		.orderBy('due_at', 'desc')
		.orderBy('id', 'desc')
		.execute();
	return rows.map(({ id }) => id);
}

/** The id of the latest message that can have reached the person by then, one-time codes apart. */
export async function latestMessageTo(
	tx: Transaction,
	person: string,
	untilMs: number,
): Promise<string | undefined> {
	const { session, account } = tx;
	const found = await session.db
		.selectFrom('sms_messages')
		.select('id')
		.where('person', '=', person)
		.where(session.alsoEquals('owner', account.owner))
		.where('due_at', '<=', untilMs)
		.where(canHaveArrived(tx))
		.where(session.sql<boolean>`coalesce(wording_key, '') <> ${CODE_WORDING}`)
		.orderBy('due_at', 'desc')
		.orderBy('id', 'desc')
		.limit(session.sql.lit(1))
		.executeTakeFirst();
	return found?.id;
}

/** The newest messages that did not arrive, and that no later try has replaced. */
export function openFailures(
	{ session, account }: Transaction,
	{ campaigns, sinceMs, limit }: { campaigns: string[] | null; sinceMs: number; limit: number },
): Promise<MessageRow[]> {
	return session.db
		.selectFrom('sms_messages')
		.selectAll()
		.where(session.ownedBy(account.owner))
		.where(campaigns ? session.isIn('campaign', campaigns) : session.sql<boolean>`campaign is null`)
		.where('created_at', '>', sinceMs)
		.where(session.sql<boolean>`state in ('not_sent', 'undelivered') and replaced = 0`)
		.orderBy('created_at', 'desc')
		.limit(limit)
		.execute();
}
