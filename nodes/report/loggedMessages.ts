// The log's messages, as Get Many gives them.
import { chunk, groupBy, memoize, sortBy } from 'es-toolkit';
import { textOf } from '../core/data';
import type { Fields } from '../core/data';
import { yieldToHost } from '../core/eventLoop';
import { findProvider } from '../providers/registry';
import { occurredAtMs } from '../receive/deliveryReports';
import { IN_FLIGHT } from '../send/claim/newMessage';
import { acceptedDetail } from '../send/results';
import { isoTime } from '../sms/events';
import type { SmsEvent } from '../sms/events';
import type { SendResult } from '../sms/result';
import { repliesTo } from '../store/events';
import type { Log, Transaction } from '../store/log';
import { contentReader } from '../store/rows';
import type { MessageContent, MessageState } from '../store/schema/tables';
import { listedIds, listedMessages, PAGE_ROWS } from '../store/search';
import type { ListedMessage, MessageFilter } from '../store/search';
import { holderOf, OVERDUE_MS } from '../store/waiting';
import { overdueNotice } from './overview';
import { moneyOf } from './totals';

const NO_ANSWER =
	"The request left, and no answer was recorded. The message may have been sent. Wait for its delivery report, or look in the provider's console.";
const NO_DETAIL = 'The details were not kept, because the send kept no content.';

export type LoggedReply = { text: string | null; receivedAt: string; optOut: boolean };

export interface LoggedMessage {
	row: Fields;
	/** `status` is what the send said. `state`, `reason` and `detail` follow the reports. */
	sms: Omit<SendResult, 'unicodeCharacters' | 'dryRun'> & {
		logId: string;
		state: MessageState;
		sentAt: string | null;
		replies: LoggedReply[];
		/** Only for a message that offered choices. */
		answer?: string | null;
	};
}

function toReply(event: SmsEvent): LoggedReply {
	return {
		text: textOf(event.text),
		receivedAt: event.occurredAt ?? event.receivedAt,
		optOut: event.optOut === true,
	};
}

const acceptedBy = memoize((provider: string) => acceptedDetail(findProvider(provider)?.name));

/** The log leaves out or shortens the two sentences that most messages have. */
export function detailOf(message: ListedMessage, provider: string): string {
	const { detail, keeps_text, status, state } = message;
	if (detail === IN_FLIGHT) return NO_ANSWER;
	if (detail !== null || !keeps_text) return detail ?? NO_DETAIL;
	const isAccepted = status === 'accepted' && state === 'pending';
	return isAccepted ? acceptedBy(provider) : '';
}

/** Gives a reader of these messages' replies, oldest first. */
async function replyReader(
	tx: Transaction,
	messages: readonly ListedMessage[],
): Promise<(message: ListedMessage) => LoggedReply[]> {
	const answered = messages.filter(({ replies }) => replies > 0);
	const events = sortBy(await repliesTo(tx, answered), [({ event }) => occurredAtMs(event)]);
	const byMessage = groupBy(events, ({ row }) => String(row.log_id));
	return ({ id, replies }) =>
		(replies > 0 && byMessage[id]?.map(({ event }) => toReply(event))) || [];
}

function toLogged(
	message: ListedMessage,
	content: MessageContent,
	{ account: { provider, price }, now }: Log,
	{ replies, sentAt }: Pick<LoggedMessage['sms'], 'replies' | 'sentAt'>,
): LoggedMessage {
	const { cost, currency } = moneyOf(message, price);
	const heldBy = holderOf(message, now());
	const isOverdue = heldBy === 'n8n' && message.due_at < now() - OVERDUE_MS;
	const sms = {
		status: message.status,
		state: message.state,
		reason: message.reason,
		detail: isOverdue ? `It is overdue. ${overdueNotice(1)}` : detailOf(message, provider),
		to: content.to,
		country: content.country,
		encoding: content.encoding,
		segments: content.segments,
		reference: content.reference,
		sendAt: content.sendAt,
		text: content.text,
		provider,
		providerCode: message.provider_code,
		messageId: message.message_id,
		batchId: message.batch_id,
		scheduleId: message.schedule_id,
		heldBy,
		channel: message.channel,
		cost,
		currency,
		logId: message.id,
		campaign: message.campaign,
		sentAt: message.state === 'not_sent' || heldBy === 'n8n' ? null : sentAt,
		replies,
		...(message.choices !== null && { answer: message.answer }),
	};
	return { row: content.row ?? {}, sms };
}

/** Newest first. Messages that were replaced or erased, or are past their days, are left out. */
export async function loggedIds(log: Log, filter: MessageFilter, limit: number): Promise<string[]> {
	await log.purge();
	return await log.read((tx) => listedIds(tx, filter, limit));
}

/** Reads a page at a time, so a long list is never in memory as a whole. */
export function eachLogged(
	log: Log,
	ids: readonly string[],
	visit: (message: LoggedMessage) => void,
): Promise<void> {
	const timeOf = memoize(isoTime);
	const pages = chunk(ids, PAGE_ROWS);
	return log.read(async (tx) => {
		const nextPage = async (): Promise<ListedMessage[] | undefined> => {
			const some = pages.shift();
			return some && (await listedMessages(tx, some));
		};
		for (let next = await nextPage(); next;) {
			const page = next;
			const repliesOf = await replyReader(tx, page);
			const contentOf = await contentReader(tx, page);
			const visitPage = (): void => {
				for (const message of page) {
					const more = { replies: repliesOf(message), sentAt: timeOf(message.created_at) };
					visit(toLogged(message, contentOf(message) as MessageContent, log, more));
				}
			};
			// The pause lets the next query leave, so that the database works meanwhile.
			[next] = await Promise.all([nextPage(), yieldToHost().then(visitPage)]);
		}
	});
}

export async function listMessages(
	log: Log,
	filter: MessageFilter,
	limit = Infinity,
): Promise<LoggedMessage[]> {
	const found: LoggedMessage[] = [];
	await eachLogged(log, await loggedIds(log, filter, limit), (message) => found.push(message));
	return found;
}
