// The incoming texts, as Get Replies gives them.
import { orderBy } from 'es-toolkit';
import type { Fields } from '../core/data';
import { CLOCK_SLACK_MS, occurredAtMs } from '../receive/deliveryReports';
import { withMessages } from '../receive/eventMessage';
import type { SmsEvent } from '../sms/events';
import type { Log } from '../store/log';
import { findMessages } from '../store/messages';
import { incomingTexts } from '../store/search';
import type { MessageFilter } from '../store/search';

export type Reply = SmsEvent & {
	from: string | null;
	text: string | null;
	choice: string | null;
	message: { logId: string; text: string | null; row: Fields | null } | null;
};

export interface Inbox {
	/** Newest first. */
	replies: Reply[];
	/** How many match, also beyond the limit. */
	total: number;
	/** When each of their messages was sent. */
	sentAtMs: ReadonlyMap<string, number>;
}

export const EMPTY_INBOX: Inbox = { replies: [], total: 0, sentAtMs: new Map() };

/** A reply's own time counts, and not that of the poll which brought it. */
export async function readInbox(log: Log, filter: MessageFilter, limit: number): Promise<Inbox> {
	const { sinceMs = 0, untilMs = Infinity } = filter;
	await log.purge();
	return await log.read(async (tx) => {
		const logged = await incomingTexts(tx, { ...filter, sinceMs: sinceMs - CLOCK_SLACK_MS });
		const found = logged.filter(
			({ event }) => occurredAtMs(event) >= sinceMs && occurredAtMs(event) < untilMs,
		);
		const newest = orderBy(
			found,
			[({ event }) => occurredAtMs(event), ({ row }) => row.received_at],
			['desc', 'desc'],
		).slice(0, limit);
		const ids = newest.flatMap(({ row }) => row.log_id ?? []);
		const messages = await findMessages(tx, 'id', ids);
		return {
			replies: (await withMessages(tx, newest, messages)) as Reply[],
			total: found.length,
			sentAtMs: new Map(messages.map(({ id, due_at }) => [id, due_at])),
		};
	});
}
