// Messages that wait for their time, whoever holds them.
import type { RawBuilder, SqlBool } from 'kysely';
import { MINUTE_MS } from '../core/durations';
import type { Holder } from '../sms/result';
import type { Transaction } from './log';
import type { MessageRow } from './schema/tables';

/** A message in the outbox has this prefix and its log id as schedule ID. Stored, so it must not change. */
const OWN_SCHEDULE = 'n8n-';

/** A held message goes within seconds, so after this something is wrong. */
export const OVERDUE_MS = MINUTE_MS;

type Standing = Pick<MessageRow, 'state' | 'status' | 'schedule_id' | 'due_at'>;

export function ownScheduleId(logId: string): string {
	return OWN_SCHEDULE + logId;
}

/** Null for the ID of a provider's schedule. */
export function logIdOf(scheduleId: string | null): string | null {
	return scheduleId?.startsWith(OWN_SCHEDULE) ? scheduleId.slice(OWN_SCHEDULE.length) : null;
}

export function isInOutbox({ state, schedule_id }: Standing): boolean {
	return state === 'pending' && logIdOf(schedule_id) !== null;
}

/** Null unless the message is waiting. */
export function holderOf(message: Standing, nowMs: number): Holder | null {
	if (isInOutbox(message)) return 'n8n';
	const { state, status, due_at } = message;
	return state === 'pending' && status === 'scheduled' && due_at > nowMs ? 'provider' : null;
}

/** `isInOutbox`, in SQL. */
export function inOutbox({ session: { sql } }: Transaction): RawBuilder<SqlBool> {
	return sql`(state = 'pending' and coalesce(schedule_id, '') like ${sql.lit(`${OWN_SCHEDULE}%`)})`;
}

/** True where `holderOf` gives a holder. */
export function isWaiting(tx: Transaction): RawBuilder<SqlBool> {
	const { session, nowMs } = tx;
	return session.sql`(${inOutbox(tx)} or (state = 'pending' and status = 'scheduled' and due_at > ${nowMs}))`;
}

/** A schedule whose answer was lost may be waiting too. */
export function mayBeWaiting(tx: Transaction): RawBuilder<SqlBool> {
	const { session, nowMs } = tx;
	return session.sql`(${isWaiting(tx)} or (state in ('pending', 'unknown') and due_at > ${nowMs}))`;
}

/** Through every account of the Log Name. */
export function waitingFor(tx: Transaction, people: string[]): Promise<MessageRow[]> {
	const { session, account } = tx;
	return session.db
		.selectFrom('sms_messages')
		.selectAll()
		.where(session.isIn('person', people))
		.where('log_name', '=', account.logName)
		.where(mayBeWaiting(tx))
		.execute();
}

export async function hasProviderSchedules(tx: Transaction): Promise<boolean> {
	const { session, account, nowMs } = tx;
	const found = await session.db
		.selectFrom('sms_messages')
		.select('id')
		.where(session.ownedBy(account.owner))
		.where(session.sql<SqlBool>`state in ('pending', 'unknown') and not ${inOutbox(tx)}`)
		.where('due_at', '>', nowMs)
		.limit(1)
		.executeTakeFirst();
	return found !== undefined;
}

/** The account's messages that left in this span, and of which nothing has been heard. */
export function unknownBetween(
	{ session, account }: Transaction,
	afterMs: number,
	untilMs: number,
): Promise<MessageRow[]> {
	return session.db
		.selectFrom('sms_messages')
		.selectAll()
		.where(session.ownedBy(account.owner))
		.where('created_at', '>', afterMs)
		.where('created_at', '<=', untilMs)
		.where('state', '=', 'unknown')
		.execute();
}

/** Asks each message's account to take it back from the provider. */
export function addTakeBacks({ session }: Transaction, messages: MessageRow[]): Promise<void> {
	return session.insert(
		'sms_take_backs',
		messages.map(({ id, owner }) => ({ id, owner })),
	);
}

export async function openTakeBacks({ session, account }: Transaction): Promise<string[]> {
	const rows = await session.db
		.selectFrom('sms_take_backs')
		.select('id')
		.where('owner', '=', account.owner)
		.execute();
	return rows.map(({ id }) => id);
}

export async function closeTakeBacks({ session }: Transaction, ids: string[]): Promise<void> {
	if (ids.length === 0) return;
	await session.db.deleteFrom('sms_take_backs').where(session.isIn('id', ids)).execute();
}
