// Removes one account's content about a person. Counts, keys and opt-outs stay.
import { countBy, groupBy, uniq } from 'es-toolkit';
import { erasureOf, saveState } from './accountState';
import type { Transaction } from './log';
import { dropFromOutbox } from './outbox';
import { NO_CONTENT } from './retention';
import { deleteUnusedRows } from './rows';
import { personKey } from './schema/keys';
import { ofNumbers } from './search';
import { inOutbox } from './waiting';

export interface Erased {
	messages: number;
	replies: number;
	/** The other accounts of the Log Name that still have content about the person. */
	otherOwners: string[];
}

async function otherHolders(
	{ session, account }: Transaction,
	people: string[],
): Promise<Array<{ person: string | null; owner: string }>> {
	const { db } = session;
	const ofLogName = db
		.selectFrom('sms_credentials')
		.select('owner')
		.where('log_name', '=', account.logName);
	const found = await Promise.all([
		db
			.selectFrom('sms_messages')
			.select(['person', 'owner'])
			.distinct()
			.where(session.isIn('person', people))
			.where('log_name', '=', account.logName)
			.where('content', 'is not', null)
			.execute(),
		db
			.selectFrom('sms_events')
			.select(['person', 'owner'])
			.distinct()
			.where(session.isIn('person', people))
			.where(session.sql`owner || ''`, 'in', ofLogName)
			.where('content', 'is not', null)
			.execute(),
		db
			.selectFrom('sms_opt_outs')
			.select(['person', 'owner'])
			.where(session.isIn('person', people))
			.where('log_name', '=', account.logName)
			.where('number', 'is not', null)
			.execute(),
	]);
	return found.flat();
}

/** Gives what was removed for each number. */
export async function erase(tx: Transaction, numbers: readonly string[]): Promise<Erased[]> {
	const { db } = tx.session;
	const people = numbers.map(personKey);
	const isTheirs = ofNumbers(tx, numbers);
	// A message may have entered the outbox since the erase cancelled the waiting ones.
	const held = await db
		.selectFrom('sms_messages')
		.select('id')
		.where(isTheirs)
		.where(inOutbox(tx))
		.execute();
	await dropFromOutbox(
		tx,
		held.map(({ id }) => id),
		{ reason: 'cancelled', message: '' },
	);
	const messages = await db
		.updateTable('sms_messages')
		.set(NO_CONTENT)
		.where(isTheirs)
		.where('content', 'is not', null)
		.returning(['person', 'replaced', 'row_id'])
		.execute();
	await deleteUnusedRows(tx, messages);
	await saveState(tx, people.map(erasureOf), tx.nowMs);
	// The emptied events stay, so that a repeated callback brings nothing back.
	const events = await db
		.updateTable('sms_events')
		.set({ content: null })
		.where(isTheirs)
		.where('content', 'is not', null)
		.returning(['person', 'type'])
		.execute();
	await db.deleteFrom('sms_questions').where(isTheirs).execute();
	await db.updateTable('sms_opt_outs').set({ number: null }).where(isTheirs).execute();

	const messageCounts = countBy(messages, ({ person, replaced }) => (replaced ? '' : person));
	const replyCounts = countBy(events, ({ person, type }) =>
		type === 'reply' ? String(person) : '',
	);
	const holders = groupBy(await otherHolders(tx, people), ({ person }) => String(person));
	return people.map((person) => ({
		otherOwners: uniq(holders[person]?.map(({ owner }) => owner) ?? []),
		messages: messageCounts[person] ?? 0,
		replies: replyCounts[person] ?? 0,
	}));
}
