// The incoming texts, as Get Replies gives them.
import { chunk } from 'es-toolkit';
import type { Fields } from '../core/data';
import { CLOCK_SLACK_MS, occurredAtMs } from '../receive/deliveryReports';
import { withMessages } from '../receive/eventMessage';
import type { SmsEvent } from '../sms/events';
import type { LoggedEvent } from '../store/events';
import type { Log } from '../store/log';
import { findMessages } from '../store/messages';
import { PAGE_ROWS, pagesOfReplies } from '../store/search';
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
		const found: Array<LoggedEvent & { atMs: number }> = [];
		for await (const page of pagesOfReplies(tx, { ...filter, sinceMs: sinceMs - CLOCK_SLACK_MS })) {
			const timed = page.map((one) => ({ ...one, atMs: occurredAtMs(one.event) }));
			found.push(...timed.filter(({ atMs }) => atMs >= sinceMs && atMs < untilMs));
		}
		found.sort((a, b) => b.atMs - a.atMs || b.row.received_at - a.row.received_at);

		const replies: Reply[] = [];
		const sentAtMs = new Map<string, number>();
		for (const some of chunk(found.slice(0, limit), PAGE_ROWS)) {
			const ids = some.flatMap(({ row }) => row.log_id ?? []);
			const messages = await findMessages(tx, 'id', ids);
			replies.push(...((await withMessages(tx, some, messages)) as Reply[]));
			for (const { id, due_at } of messages) sentAtMs.set(id, due_at);
		}
		return { replies, total: found.length, sentAtMs };
	});
}
