// Joins accounts that turn out to be one. Some keys are hashed with their account, so they are made anew.
import { groupBy, maxBy, uniq } from 'es-toolkit';
import { textOf } from '../core/data';
import type { Session } from './database/session';
import { withEvents } from './events';
import type { LogAccount, Transaction } from './log';
import { HAS_NEW_MESSAGES } from './schema/tables';
import { latest } from './optOuts';
import { eventKey, messageKey } from './schema/keys';

const ROWS_PER_PAGE = 5000;
const SIMPLY_OWNED = [
	'sms_credentials',
	'sms_questions',
	'sms_links',
	'sms_triggers',
	'sms_rows',
	'sms_pieces',
	'sms_outbox',
	'sms_take_backs',
] as const;

async function moveMessages({ session }: Transaction, from: string, to: string): Promise<void> {
	const { db } = session;
	const page = db
		.selectFrom('sms_messages')
		.select(['id', 'message_id', 'message_key'])
		.where(session.ownedBy(from))
		.limit(ROWS_PER_PAGE);
	for (let rows = await page.execute(); rows.length > 0; rows = await page.execute()) {
		const newKeys = new Map(rows.map((row) => [row.message_key, messageKey(to, row.message_id)]));
		const moved = rows.map(({ id, message_id }) => ({
			id,
			owner: to,
			message_key: messageKey(to, message_id),
		}));
		await session.update('sms_messages', moved, ['owner', 'message_key']);
		const oldKeys = rows.flatMap(({ message_key }) => message_key ?? []);
		const codes = await db
			.deleteFrom('sms_codes')
			.where(session.isIn('id', oldKeys))
			.returningAll()
			.execute();
		await session.insert(
			'sms_codes',
			codes.map((code) => ({ ...code, id: newKeys.get(code.id) ?? code.id })),
		);
	}
}

async function moveEvents({ session }: Transaction, from: string, to: string): Promise<void> {
	const { db } = session;
	const page = db
		.selectFrom('sms_events')
		.select('id')
		.where('owner', '=', from)
		.limit(ROWS_PER_PAGE);
	const take = db.deleteFrom('sms_events').where('id', 'in', page).returningAll();
	for (let rows = await take.execute(); rows.length > 0; rows = await take.execute()) {
		for (const { row, event } of withEvents(rows)) {
			row.id = eventKey(to, event.eventId);
			row.message_key = messageKey(to, textOf(event.messageId));
		}
		await session.insert(
			'sms_events',
			rows.map((row) => ({ ...row, owner: to })),
		);
	}
}

async function moveOptOuts({ session }: Transaction, from: string, to: string): Promise<void> {
	const rows = await session.db
		.deleteFrom('sms_opt_outs')
		.where('owner', 'in', [from, to])
		.returningAll()
		.execute();
	const byPerson = groupBy(rows, ({ person, log_name }) => `${person} ${log_name}`);
	const kept = Object.values(byPerson).flatMap((own) => latest(own) ?? []);
	await session.insert(
		'sms_opt_outs',
		kept.map((row) => ({ ...row, owner: to })),
	);
}

async function moveAccount(tx: Transaction, from: string, to: string): Promise<void> {
	const { session } = tx;
	const { db } = session;
	await moveMessages(tx, from, to);
	await moveEvents(tx, from, to);
	if (
		await db
			.selectFrom('sms_opt_outs')
			.select('person')
			.where('owner', '=', from)
			.limit(1)
			.executeTakeFirst()
	)
		await moveOptOuts(tx, from, to);
	for (const table of SIMPLY_OWNED)
		await db.updateTable(table).set({ owner: to }).where('owner', '=', from).execute();
	const state = await db
		.deleteFrom('sms_account_state')
		.where('owner', '=', from)
		.returningAll()
		.execute();
	await session.insert(
		'sms_account_state',
		state.map((row) => ({ ...row, owner: to })),
	);
}

/** Gives the account that stays, which is the one with the most messages. */
export async function mergeAccounts(tx: Transaction, given: string[]): Promise<string> {
	const { db } = tx.session;
	const owners = uniq(given);
	if (owners.length === 1) return owners[0];
	const counts = await db
		.selectFrom('sms_messages')
		.select(({ fn }) => ['owner', fn.countAll<number>().as('count')])
		.where(({ or }) => or(owners.map((owner) => tx.session.ownedBy(owner))))
		.groupBy('owner')
		.execute();
	const to = maxBy(counts, ({ count }) => count)?.owner ?? owners[1];
	const others = owners.filter((owner) => owner !== to);
	for (const from of others) await moveAccount(tx, from, to);
	// A run that is under way still has the old name, and finds the new one through this note.
	const notes = others.map((owner) => ({
		owner,
		keep_days: tx.account.keepDays,
		purged_to: 0,
		merged_into: to,
	}));
	await tx.session.insert('sms_owners', notes, ['merged_into']);
	await db
		.updateTable('sms_owners')
		.set({ merged_into: to })
		.where('merged_into', 'in', others)
		.execute();
	await db.updateTable('sms_owners').set(HAS_NEW_MESSAGES).where('owner', '=', to).execute();
	return to;
}

/** The account may have joined another since a run or a worker opened the log. */
export async function afterMerges({ db }: Session, account: LogAccount): Promise<LogAccount> {
	const row = await db
		.selectFrom('sms_owners')
		.select('merged_into')
		.where('owner', '=', account.owner)
		.executeTakeFirst();
	return { ...account, owner: row?.merged_into ?? account.owner };
}
