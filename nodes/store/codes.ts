// One-time codes, by the key of their message.
import type { Transaction } from './log';
import { CODE_WORDING, personKey } from './schema/keys';
import type { CodeRow } from './schema/tables';

export function findCode({ session }: Transaction, id: string): Promise<CodeRow | undefined> {
	return session.db.selectFrom('sms_codes').selectAll().where('id', '=', id).executeTakeFirst();
}

export function saveCode({ session }: Transaction, row: CodeRow): Promise<void> {
	return session.insert('sms_codes', [row], ['salt', 'hash', 'expires_at', 'attempts', 'used']);
}

/** Whether another code has gone to the same number since, through any credential of the Log Name. */
export async function hasNewerCode({ session }: Transaction, id: string): Promise<boolean> {
	const newer = await session.db
		.selectFrom('sms_messages as own')
		.innerJoin('sms_messages as newer', 'newer.person', 'own.person')
		.select('newer.id')
		.where('own.message_key', '=', id)
		.whereRef('newer.log_name', '=', 'own.log_name')
		.where(session.sql<boolean>`(newer.created_at, newer.id) > (own.created_at, own.id)`)
		.where('newer.wording_key', '=', CODE_WORDING)
		.where('newer.submitted', '=', 1)
		.executeTakeFirst();
	return newer !== undefined;
}

/** The message ID of the latest code that this account has sent to the number. */
export async function latestCodeTo(
	{ session, account }: Transaction,
	to: string,
): Promise<string | null> {
	const latest = await session.db
		.selectFrom('sms_messages')
		.select('message_id')
		.where('log_name', '=', account.logName)
		.where('person', '=', personKey(to))
		.where(session.alsoEquals('owner', account.owner))
		.where('wording_key', '=', CODE_WORDING)
		.where('submitted', '=', 1)
		.orderBy('created_at', 'desc')
		.orderBy('id', 'desc')
		.limit(1)
		.executeTakeFirst();
	return latest?.message_id ?? null;
}
