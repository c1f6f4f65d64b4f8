// A send's settings are kept among the account's state for as long as any of its messages waits.
import { DAY_MS } from '../core/durations';
import { contentOf } from './content';
import type { Transaction } from './log';
import { findMessages } from './messages';

/** State keys that start with this hold the settings of a send whose messages wait. */
export const SEND_SETTINGS = 'send settings ';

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
	// A run's scheduled messages share their settings, so one of them is enough. Each unknown one is
	// read, since it may have just left the outbox, and be put back in it.
	const samples = await db
		.selectFrom('sms_messages')
		.select(({ fn }) => fn.min<string>('id').as('id'))
		.where(session.ownedBy(account.owner))
		.where('content', 'is not', null)
		.where(
			session.sql<boolean>`state in ('pending', 'unknown') and due_at > ${nowMs - DAY_MS}
				and (state = 'unknown' or status = 'scheduled')`,
		)
		.groupBy(['run', session.sql`case when state = 'unknown' then id end`])
		.execute();
	const messages = await findMessages(
		tx,
		'id',
		samples.map(({ id }) => id),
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
