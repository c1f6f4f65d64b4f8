// The messages of one account that match a user's filter.
import { chunk, uniqBy } from 'es-toolkit';
import type { RawBuilder, SelectQueryBuilder, SqlBool } from 'kysely';
import type { Fields } from '../core/data';
import type { OpenMessage } from '../providers/common/contract';
import { findCampaigns } from './campaigns';
import { findEvents, withEvents } from './events';
import type { LoggedEvent } from './events';
import type { Transaction } from './log';
import { findMessages } from './messages';
import { personKey, storable } from './schema/keys';
import type { MessageRow, MessageState, Tables } from './schema/tables';
import { inOutbox, isWaiting, mayBeWaiting, OVERDUE_MS } from './waiting';

export interface MessageFilter {
	to?: readonly string[];
	/** Null for the messages that are in none. */
	campaign?: string | null;
	/** `pending` includes `scheduled`. */
	state?: MessageState | 'scheduled';
	/** A choice, `any` or `none`. */
	answer?: string;
	sinceMs?: number;
	/** The first moment that is left out. */
	untilMs?: number;
}

/** Reading more at once would stall n8n. */
export const PAGE_ROWS = 2000;

const OWN_COLUMNS = ['id', 'person', 'message_id', 'content'] as const;

/** The messages of one request mostly agree in all of these. */
const COMMON_COLUMNS = [
	'campaign',
	'created_at',
	'due_at',
	'row_id',
	'keeps_text',
	'replies',
	'choices',
	'answer',
	'state',
	'status',
	'reason',
	'detail',
	'provider_code',
	'channel',
	'batch_id',
	'schedule_id',
	'submitted',
	'segments',
	'cost',
	'currency',
	'price',
	'price_currency',
] as const;

/** Copying an object that has every column is several times quicker than building one. */
const BLANK_LISTED: Fields = Object.fromEntries(
	[...OWN_COLUMNS, ...COMMON_COLUMNS].map((name) => [name, null]),
);

const GROUPED_BY = [
	'campaign',
	'choices',
	'answer',
	'state',
	'reason',
	'submitted',
	'replaced',
	'currency',
	'price',
	'price_currency',
] as const;

export type ListedMessage = Pick<
	MessageRow,
	(typeof OWN_COLUMNS)[number] | (typeof COMMON_COLUMNS)[number]
>;

/** The sums of the messages that agree in these columns. */
export type MessageGroup = Pick<MessageRow, (typeof GROUPED_BY)[number] | 'cost'> &
	Record<
		| 'count'
		| 'listed'
		| 'segments'
		| 'replies'
		| 'optOuts'
		| 'scheduled'
		| 'overdue'
		| 'unanswered',
		number
	>;

type Query = SelectQueryBuilder<Tables, 'sms_messages', object>;

/** It offered choices and got none. One that still waits, or was cancelled, has asked nothing. */
function isUnanswered(tx: Transaction): RawBuilder<SqlBool> {
	return tx.session.sql`(choices is not null and answer is null
		and not ${isWaiting(tx)} and coalesce(reason, '') <> 'cancelled')`;
}

function hasAnswer(tx: Transaction, answer: string): RawBuilder<SqlBool> {
	const { sql } = tx.session;
	if (answer.toLowerCase() === 'none') return isUnanswered(tx);
	if (answer.toLowerCase() === 'any') return sql`answer is not null`;
	return sql`lower(answer) = lower(${storable(answer)})`;
}

/** The account's messages or events that concern these numbers. */
export function ofNumbers(
	{ session, account }: Transaction,
	numbers: readonly string[],
): RawBuilder<SqlBool> {
	return session.sql`${session.isIn('person', numbers.map(personKey))} and ${session.alsoEquals('owner', account.owner)}`;
}

/** The spellings under which the log has this campaign. Never empty, since SQL's `in` needs a value. */
async function spellingsOf(tx: Transaction, campaign: string): Promise<string[]> {
	const names = (await findCampaigns(tx, [campaign])).map(({ name }) => name);
	return names.length > 0 ? names : [''];
}

/** Every search starts here, so none can see another account's messages. */
async function matching(tx: Transaction, filter: MessageFilter): Promise<Query> {
	const { session } = tx;
	const { to, campaign, state, answer, sinceMs, untilMs } = filter;
	let query: Query = session.db
		.selectFrom('sms_messages')
		.where(to ? ofNumbers(tx, to) : session.ownedBy(tx.account.owner));
	if (campaign === null) query = query.where('campaign', 'is', null);
	else if (campaign !== undefined)
		query = query.where('campaign', 'in', await spellingsOf(tx, campaign));
	if (state)
		query = query.where(state === 'scheduled' ? isWaiting(tx) : session.alsoEquals('state', state));
	if (sinceMs !== undefined) query = query.where('created_at', '>=', Math.ceil(sinceMs));
	if (untilMs !== undefined) query = query.where('created_at', '<', Math.ceil(untilMs));
	if (answer !== undefined) query = query.where(hasAnswer(tx, answer));
	return query;
}

async function idsOf(query: Query): Promise<string[]> {
	return (await query.select('id').execute()).map(({ id }) => id);
}

/** Newest first. Replaced and erased messages are left out. */
export async function listedIds(
	tx: Transaction,
	filter: MessageFilter,
	limit: number,
): Promise<string[]> {
	const query = (await matching(tx, filter))
		.where('replaced', '=', 0)
		.where('content', 'is not', null)
		.orderBy('created_at', 'desc')
		.orderBy('id', 'desc');
	return await idsOf(limit < Infinity ? query.limit(limit) : query);
}

/** In the order of `ids`, without those that have been replaced or erased meanwhile. */
export async function listedMessages(
	{ session }: Transaction,
	ids: readonly string[],
): Promise<ListedMessage[]> {
	// A driver's time goes by the number of values, so the common columns travel as one.
	const toArray = session.kind === 'postgres' ? 'json_build_array' : 'json_array';
	const packed = session.sql.raw<string>(`cast(${toArray}(${COMMON_COLUMNS.join()}) as text)`);
	const rows = await session.db
		.selectFrom('sms_messages')
		.select([...OWN_COLUMNS, packed.as('packed')])
		.where(session.isIn('id', ids))
		.where('replaced', '=', 0)
		.where('content', 'is not', null)
		.execute();
	const byId = new Map<string, ListedMessage>();
	let [above, packedAbove] = [BLANK_LISTED, ''];
	for (const { packed, id, person, message_id, content } of rows) {
		const message: Fields = { ...above, id, person, message_id, content };
		if (packed !== packedAbove) {
			const values = JSON.parse(packed) as unknown[];
			COMMON_COLUMNS.forEach((name, index) => (message[name] = values[index]));
		}
		[above, packedAbove] = [message, packed];
		byId.set(id, message as ListedMessage);
	}
	return ids.map((id) => byId.get(id)).filter((message) => message !== undefined);
}

/** All that waits, or may. */
export async function waitingMessages(
	tx: Transaction,
	filter: MessageFilter,
): Promise<MessageRow[]> {
	const ids = await idsOf((await matching(tx, filter)).where(mayBeWaiting(tx)));
	const found: MessageRow[] = [];
	for (const some of chunk(ids, PAGE_ROWS)) found.push(...(await findMessages(tx, 'id', some)));
	return found;
}

/** The ids of the messages that have this detail, and no known fate. */
export async function unknownMessages(
	tx: Transaction,
	filter: MessageFilter,
	detail: string,
): Promise<Array<{ id: string }>> {
	const query = await matching(tx, { ...filter, state: 'unknown' });
	return await query.select('id').where('detail', '=', detail).execute();
}

export async function messageGroups(
	tx: Transaction,
	filter: MessageFilter,
): Promise<MessageGroup[]> {
	const { session, nowMs } = tx;
	const countOf = (condition: unknown): RawBuilder<number> =>
		session.sql`count(*) filter (where ${condition})`;
	const query = await matching(tx, filter);
	return await query
		.select(GROUPED_BY)
		.select(({ fn }) => [
			fn.countAll<number>().as('count'),
			fn.sum<number | null>('cost').as('cost'),
			// Nothing is billed for a message that the log still holds.
			session.sql<number>`sum(case when ${inOutbox(tx)} then 0 else segments end)`.as('segments'),
			fn.sum<number>('replies').as('replies'),
			fn.sum<number>('opted_out').as('optOuts'),
			countOf(session.sql`replaced = 0 and content is not null`).as('listed'),
			countOf(isWaiting(tx)).as('scheduled'),
			countOf(isUnanswered(tx)).as('unanswered'),
			countOf(session.sql`${inOutbox(tx)} and due_at < ${nowMs - OVERDUE_MS}`).as('overdue'),
		])
		.groupBy([...GROUPED_BY, session.sql`cost is null`])
		.execute();
}

export async function campaignsIn(
	tx: Transaction,
	filter: MessageFilter,
): Promise<Array<string | null>> {
	const rows = await (await matching(tx, filter)).select('campaign').distinct().execute();
	return rows.map(({ campaign }) => campaign);
}

/** When the first of them was sent. */
export async function earliestTime(
	tx: Transaction,
	filter: MessageFilter,
): Promise<number | undefined> {
	const query = (await matching(tx, filter)).select('created_at').orderBy('created_at').limit(1);
	return (await query.executeTakeFirst())?.created_at;
}

/** `sinceMs` is compared with when they reached the log. */
export async function* pagesOfReplies(
	tx: Transaction,
	{ to, campaign, sinceMs = 0 }: MessageFilter,
): AsyncGenerator<LoggedEvent[]> {
	const { session } = tx;
	let query = session.db
		.selectFrom('sms_events')
		.select('id')
		.where(session.sql<SqlBool>`type = 'reply'`)
		.where('received_at', '>=', Math.ceil(sinceMs))
		.where(to ? ofNumbers(tx, to) : session.sql<SqlBool>`owner = ${tx.account.owner}`);
	if (typeof campaign === 'string') {
		// With a join, PostgreSQL may read the whole campaign for each reply.
		const itsCampaign = session.sql`(select campaign from sms_messages where id = log_id)`;
		query = query.where(itsCampaign, 'in', await spellingsOf(tx, campaign));
	}
	const ids = (await query.execute()).map(({ id }) => id);
	for (const some of chunk(ids, PAGE_ROWS)) yield withEvents(await findEvents(tx, some));
}

export interface OpenQuery {
	pendingSinceMs: number;
	/** Pending messages that match one of these are wanted at any age. */
	filters: readonly MessageFilter[];
	/** Null unless the vendor gives prices late. */
	unpricedSinceMs: number | null;
}

/** The messages that are due, and lack a final report or a price. Newest first. */
export async function openMessages(
	tx: Transaction,
	{ pendingSinceMs, filters, unpricedSinceMs }: OpenQuery,
): Promise<OpenMessage[]> {
	const isOpen = tx.session.sql<boolean>`state in ('pending', 'unknown') and not ${inOutbox(tx)}`;
	const own = await matching(tx, {});
	const queries = [own.where(isOpen).where('due_at', '>=', pendingSinceMs)];
	for (const filter of filters)
		queries.push(
			(await matching(tx, { ...filter, state: undefined, answer: undefined }))
				.where(isOpen)
				.where('due_at', '<', pendingSinceMs),
		);
	if (unpricedSinceMs !== null) {
		const settled = own
			.where('state', 'in', ['delivered', 'undelivered'])
			.where('submitted', '=', 1);
		queries.push(settled.where('created_at', '>=', unpricedSinceMs).where('cost', 'is', null));
	}
	const found = await Promise.all(
		queries.map((query) =>
			query
				.select([
					'id',
					'message_id as messageId',
					'batch_id as batchId',
					'due_at as dueAtMs',
					'state',
				])
				.where('content', 'is not', null)
				.where('due_at', '<=', tx.nowMs)
				.execute(),
		),
	);
	return uniqBy(found.flat(), ({ id }) => id)
		.map(({ messageId, batchId, dueAtMs, state }) => ({
			messageId,
			batchId,
			dueAtMs,
			isPending: state === 'pending' || state === 'unknown',
		}))
		.sort((a, b) => b.dueAtMs - a.dueAtMs);
}
