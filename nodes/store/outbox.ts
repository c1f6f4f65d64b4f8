// The messages that the log holds, each with all that its request needs.
import type { Reason } from '../core/reasons';
import type { Transaction } from './log';
import type { OutboxRow } from './schema/tables';

export function saveInOutbox({ session }: Transaction, rows: OutboxRow[]): Promise<void> {
	return session.insert('sms_outbox', rows, ['due_at', 'content']);
}

/** The longest overdue first, and only those that come after `last`. */
export function dueInOutbox(
	{ session, account, nowMs }: Transaction,
	limit: number,
	last: Pick<OutboxRow, 'due_at' | 'id'> = { due_at: 0, id: '' },
): Promise<OutboxRow[]> {
	return session.db
		.selectFrom('sms_outbox')
		.selectAll()
		.where('owner', '=', account.owner)
		.where('due_at', '<=', nowMs)
		.where(session.sql<boolean>`(due_at, id) > (${last.due_at}, ${last.id})`)
		.orderBy('due_at')
		.orderBy('id')
		.limit(limit)
		.execute();
}

/** When the next message that is not yet due will be. */
export async function nextDueTime({ session, account, nowMs }: Transaction): Promise<number> {
	const next = await session.db
		.selectFrom('sms_outbox')
		.select('due_at')
		.where('owner', '=', account.owner)
		.where('due_at', '>', nowMs)
		.orderBy('due_at')
		.limit(1)
		.executeTakeFirst();
	return next?.due_at ?? Infinity;
}

export async function findInOutbox(
	{ session, account }: Transaction,
	ids: string[],
): Promise<OutboxRow[]> {
	if (ids.length === 0) return [];
	return await session.db
		.selectFrom('sms_outbox')
		.selectAll()
		.where(session.isIn('id', ids))
		.where(session.alsoEquals('owner', account.owner))
		.execute();
}

export async function removeFromOutbox({ session }: Transaction, ids: string[]): Promise<void> {
	if (ids.length === 0) return;
	await session.db.deleteFrom('sms_outbox').where(session.isIn('id', ids)).execute();
}

/** Marks them not sent, which frees their send-once keys. Gives the ids of those that were still in the outbox. */
export async function dropFromOutbox(
	{ session, nowMs }: Transaction,
	ids: string[],
	{ reason, message: detail }: { reason: Reason; message: string },
): Promise<string[]> {
	if (ids.length === 0) return [];
	const { db } = session;
	const rows = await db
		.deleteFrom('sms_outbox')
		.where(session.isIn('id', ids))
		.returning('id')
		.execute();
	const dropped = rows.map(({ id }) => id);
	await db
		.updateTable('sms_messages')
		.set({ submitted: 0, state: 'not_sent', reason, detail, created_at: nowMs })
		.where(session.isIn('id', dropped))
		.execute();
	return dropped;
}
