// What the guards ask about earlier messages. These queries see every account of the Log Name.
import type { Expression, SqlBool } from 'kysely';
import type { Transaction } from './log';
import type { MessageRow } from './schema/tables';

const COLUMNS = [
	'id',
	'owner',
	'person',
	'run',
	'campaign',
	'created_at',
	'due_at',
	'asked_at',
	'appointment_key',
	'once_key',
	'wording_key',
	'first_wording_key',
	'chain',
	'attempt',
	'replaced',
	'submitted',
	'state',
	'status',
	'reason',
	'schedule_id',
	'choices',
] as const;

export type PastMessage = Pick<MessageRow, (typeof COLUMNS)[number]>;

export async function pastMessages(
	{ session, account }: Transaction,
	column: keyof PastMessage,
	values: readonly string[],
	condition?: Expression<SqlBool>,
): Promise<PastMessage[]> {
	if (values.length === 0) return [];
	const query = session.db
		.selectFrom('sms_messages')
		.select(COLUMNS)
		.where(session.isIn(column, values))
		.where('log_name', '=', account.logName);
	return await (condition ? query.where(condition) : query).execute();
}

/** The messages to these people that were never sent, and that no later try has replaced. */
export function unsentMessages(tx: Transaction, people: string[]): Promise<PastMessage[]> {
	return pastMessages(tx, 'person', people, tx.session.sql`submitted = 0 and replaced = 0`);
}

/** With `wordings`, only the messages that have one of them. */
export async function recentMessages(
	tx: Transaction,
	people: string[],
	{ sinceMs, wordings }: { sinceMs: number; wordings?: string[] },
): Promise<PastMessage[]> {
	const { session } = tx;
	const { sql } = session;
	const has = (column: string): unknown => (wordings ? session.isIn(column, wordings) : sql`true`);
	const submitted = (condition: unknown): Promise<PastMessage[]> =>
		pastMessages(tx, 'person', people, sql`${condition} and submitted = 1`);
	// The index alone can tell these, however many other texts a person has had.
	const plain = await submitted(sql`due_at > ${sinceMs} and ${has('wording_key')}`);
	// An update or a second try can have changed a message's text, or sent it before its row's time.
	const changed = await submitted(sql`(asked_at > due_at or first_wording_key is not null)
		and (due_at > ${sinceMs} or asked_at > ${sinceMs})
		and (${has('wording_key')} or ${has('first_wording_key')})`);
	return [...plain, ...changed];
}

/** How many messages are due to each person since then. For speed, unsent ones are counted too. */
export async function countsSince(
	{ session }: Transaction,
	people: string[],
	sinceMs: number,
): Promise<Map<string, number>> {
	const rows = await session.db
		.selectFrom('sms_messages')
		.select(({ fn }) => ['person', fn.countAll<number>().as('count')])
		.where(session.isIn('person', people))
		.where('due_at', '>', sinceMs)
		.groupBy('person')
		.execute();
	return new Map(rows.map(({ person, count }) => [person, count]));
}
