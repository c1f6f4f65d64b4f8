// Content goes when its days are over. Counts, keys and opt-outs stay.
import { DAY_MS } from '../core/durations';
import type { Transaction } from './log';
import { deleteUnusedRows } from './rows';
import type { OwnerRow, Table } from './schema/tables';
import { purgeSendSettings } from './sendSettings';
import { inOutbox } from './waiting';

export const NO_CONTENT = {
	content: null,
	detail: null,
	message_id: null,
	choices: null,
	answer: null,
};
const ROWS_PER_STEP = 5000;

/** Tables whose rows are deleted so many days after the time in one column. */
const SHORT_LIVED: ReadonlyArray<readonly [table: Table, column: string, days: number]> = [
	// For a day, an expired code is still told apart from one that never existed.
	['sms_codes', 'expires_at', 1],
	['sms_questions', 'expires_at', 1],
	['sms_signatures', 'expires_at', 1],
	['sms_pieces', 'received_at', 7],
	['sms_runs', 'started_at', 30],
	// Far longer than a vendor goes on repeating a callback.
	['sms_handovers', 'taken_at', 30],
];

/** Gives whether more is left. */
async function purgeOwner(
	tx: Transaction,
	{ owner, keep_days, purged_to }: OwnerRow,
): Promise<boolean> {
	const {
		session: { db, sql },
		nowMs,
	} = tx;
	const untilMs = Math.max(0, Math.floor(nowMs - keep_days * DAY_MS));
	const withContent = db
		.selectFrom('sms_messages')
		.where(tx.session.ownedBy(owner))
		.where('created_at', '>=', purged_to)
		.where('created_at', '<', untilMs)
		.where('content', 'is not', null)
		.orderBy('created_at');
	// The days of a message that was sent for later count from its time.
	const oldMessages = withContent
		.select('id')
		.where(sql<boolean>`due_at < ${untilMs} and not ${inOutbox(tx)}`)
		.limit(sql.lit(ROWS_PER_STEP));
	const messages = await db
		.updateTable('sms_messages')
		.set(NO_CONTENT)
		.where('id', 'in', oldMessages)
		.returning('row_id')
		.execute();
	await deleteUnusedRows(tx, messages);
	if (messages.length > 0) {
		const next = await withContent.select('created_at').limit(sql.lit(1)).executeTakeFirst();
		const change = { purged_to: next?.created_at ?? untilMs };
		await db.updateTable('sms_owners').set(change).where('owner', '=', owner).execute();
	}
	const oldEvents = db
		.selectFrom('sms_events')
		.select('id')
		.where('owner', '=', owner)
		.where('received_at', '<', untilMs)
		.limit(sql.lit(ROWS_PER_STEP));
	const events = await db
		.deleteFrom('sms_events')
		.where('id', 'in', oldEvents)
		.returning('type')
		.execute();
	return Math.max(messages.length, events.length) === ROWS_PER_STEP;
}

/** One bounded step, for every account, also one no longer in use. Gives whether more is left. */
export async function purgeSome(tx: Transaction): Promise<boolean> {
	const { session, account, nowMs } = tx;
	const { db, sql } = session;
	const own = {
		owner: account.owner,
		keep_days: account.keepDays,
		purged_to: 0,
		merged_into: null,
	};
	await session.insert('sms_owners', [own], ['keep_days']);
	for (const owner of await db.selectFrom('sms_owners').selectAll().execute())
		if (await purgeOwner(tx, owner)) return true;
	await purgeSendSettings(tx);

	for (const [name, column, days] of SHORT_LIVED) {
		const [table, time] = [sql.table(name), sql.ref(column)];
		const { rows } = await sql`delete from ${table} where ${time} in (
			select ${time} from ${table} where ${time} < ${nowMs - days * DAY_MS}
			limit ${sql.lit(ROWS_PER_STEP)}) returning 1`.execute(db);
		if (rows.length >= ROWS_PER_STEP) return true;
	}
	return false;
}
