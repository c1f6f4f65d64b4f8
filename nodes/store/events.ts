import type { SmsEvent } from '../sms/events';
import type { Transaction } from './log';
import type { EventRow, MessageRow } from './schema/tables';

/** An event with its row, whose `log_id` says which message it belongs to. */
export interface LoggedEvent {
	row: EventRow;
	event: SmsEvent;
}

/** Erased events are left out. */
export function withEvents(rows: readonly EventRow[]): LoggedEvent[] {
	return rows.flatMap((row) =>
		row.content === null ? [] : { row, event: JSON.parse(row.content) as SmsEvent },
	);
}

export function insertEvents({ session }: Transaction, rows: EventRow[]): Promise<void> {
	return session.insert('sms_events', rows);
}

export function relinkEvents({ session }: Transaction, rows: EventRow[]): Promise<void> {
	return session.update('sms_events', rows, ['log_id', 'person', 'content']);
}

export async function findEvents({ session }: Transaction, ids: string[]): Promise<EventRow[]> {
	if (ids.length === 0) return [];
	return await session.db
		.selectFrom('sms_events')
		.selectAll()
		.where(session.isIn('id', ids))
		.execute();
}

/** The delivery reports since `sinceMs` that name the number or the id of one of these messages. */
export async function reportsNaming(
	{ session, account }: Transaction,
	ids: string[],
	sinceMs: number,
): Promise<LoggedEvent[]> {
	const recent = session.db
		.selectFrom('sms_events')
		.selectAll()
		.where('type', '=', 'delivery')
		.where('received_at', '>=', sinceMs);
	// Mostly there are none, which is quicker to learn than to look up every person.
	const any = recent.where('owner', '=', account.owner).limit(session.sql.lit(1));
	if (!(await any.executeTakeFirst())) return [];
	const own = recent.where(session.alsoEquals('owner', account.owner));
	const messages = session.db.selectFrom('sms_messages').where(session.isIn('id', ids));
	const byNumber = own.where('person', 'in', messages.select('person'));
	const byId = own
		.where('person', 'is', null)
		.where('message_key', 'in', messages.select('message_key'));
	return withEvents(await byNumber.unionAll(byId).execute());
}

export async function repliesTo(
	{ session }: Transaction,
	messages: ReadonlyArray<Pick<MessageRow, 'id' | 'person'>>,
): Promise<LoggedEvent[]> {
	if (messages.length === 0) return [];
	const [ids, people] = [messages.map(({ id }) => id), messages.map(({ person }) => person)];
	const rows = await session.db
		.selectFrom('sms_events')
		.selectAll()
		.where(session.isIn('person', people))
		.where(session.isIn('log_id', ids))
		.where('type', '=', 'reply')
		.orderBy('received_at')
		.execute();
	return withEvents(rows);
}

/** Oldest first. */
export async function latestEvents(
	{ session, account }: Transaction,
	types: readonly string[],
	limit: number,
): Promise<LoggedEvent[]> {
	const rows = await session.db
		.selectFrom('sms_events')
		.selectAll()
		.where('owner', '=', account.owner)
		.where(session.isIn('type', types))
		.orderBy('received_at', 'desc')
		.limit(limit)
		.execute();
	return withEvents(rows.reverse());
}

export async function eventsSince(
	{ session, account }: Transaction,
	sinceMs: number,
): Promise<LoggedEvent[]> {
	const rows = await session.db
		.selectFrom('sms_events')
		.selectAll()
		.where('owner', '=', account.owner)
		.where('received_at', '>=', sinceMs)
		.execute();
	return withEvents(rows);
}
