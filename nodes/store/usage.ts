// What counts towards an account's limits.
import type { SqlBool } from 'kysely';
import type { Transaction } from './log';
import { CODE_WORDING } from './schema/keys';
import { inOutbox } from './waiting';

export interface Usage {
	total: number;
	/** When the oldest message that counts was sent. */
	sinceMs: number;
}

/** What this account has submitted in the last `spanMs`. A held message counts once it leaves. */
export async function usage(
	tx: Transaction,
	what: 'segments' | 'codes',
	spanMs: number,
): Promise<Usage> {
	const { session, account, nowMs } = tx;
	const { db, sql } = session;
	const { total, oldest } = await db
		.selectFrom('sms_messages')
		.select([
			sql<number | null>`${what === 'codes' ? sql`count(*)` : sql`sum(segments)`}`.as('total'),
			sql<number | null>`min(created_at)`.as('oldest'),
		])
		.where(session.ownedBy(account.owner))
		.where('created_at', '>', nowMs - spanMs)
		.where('submitted', '=', 1)
		.where(sql<SqlBool>`not ${inOutbox(tx)}`)
		.$if(what === 'codes', (query) => query.where('wording_key', '=', sql.lit(CODE_WORDING)))
		.executeTakeFirstOrThrow();
	return { total: total ?? 0, sinceMs: oldest ?? nowMs };
}

/** An upper bound on the last day's segments: their last exact sum, plus all that have gone since. */
export async function segmentCeiling({ session, account }: Transaction): Promise<number | null> {
	const row = await session.db
		.selectFrom('sms_owners')
		.select('segment_ceiling')
		.where('owner', '=', account.owner)
		.executeTakeFirst();
	return row?.segment_ceiling ?? null;
}

/** After null, the next send that has a limit sums the segments again. */
export async function saveSegmentCeiling(
	{ session, account }: Transaction,
	ceiling: number | null | { plus: number },
): Promise<void> {
	const isRise = ceiling !== null && typeof ceiling === 'object';
	await session.db
		.updateTable('sms_owners')
		.set('segment_ceiling', isRise ? session.sql`segment_ceiling + ${ceiling.plus}` : ceiling)
		.where('owner', '=', account.owner)
		.execute();
}
