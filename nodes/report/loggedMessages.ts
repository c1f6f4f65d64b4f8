// The log's messages, as Get Many gives them.
import { groupBy, memoize, sortBy } from 'es-toolkit';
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
import type { Log } from '../store/log';
import { contentReader } from '../store/rows';
import type { MessageContent, MessageState } from '../store/schema/tables';
import { pageOfMessages } from '../store/search';
import type { ListedMessage, MessageFilter } from '../store/search';
import { holderOf, OVERDUE_MS } from '../store/waiting';
import { overdueNotice } from './overview';
import { moneyOf } from './totals';

const PAGE_ROWS = 2000;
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

/** The log leaves out or shortens the two sentences that most messages have. */
export function detailOf(message: ListedMessage, provider: string): string {
	const { detail, keeps_text, status, state } = message;
	if (detail === IN_FLIGHT) return NO_ANSWER;
	if (detail !== null || !keeps_text) return detail ?? NO_DETAIL;
	const isAccepted = status === 'accepted' && state === 'pending';
	return isAccepted ? acceptedDetail(findProvider(provider)?.name) : '';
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
export async function listMessages(
	log: Log,
	filter: MessageFilter,
	limit = Infinity,
): Promise<LoggedMessage[]> {
	await log.purge();
	const timeOf = memoize(isoTime);
	const found: LoggedMessage[] = [];
	for (let last: ListedMessage | undefined; found.length < limit; await yieldToHost()) {
		const size = Math.min(PAGE_ROWS, limit - found.length);
		const page = await log.read((tx) => pageOfMessages(tx, filter, { last, size }));
		const answered = page.filter(({ replies }) => replies > 0);
		const events = await log.read((tx) => repliesTo(tx, answered));
		const inOrder = sortBy(events, [({ event }) => occurredAtMs(event)]);
		const byMessage = groupBy(inOrder, ({ row }) => String(row.log_id));
		const contentOf = await log.read((tx) => contentReader(tx, page));
		for (const message of page) {
			const replies = byMessage[message.id]?.map(({ event }) => toReply(event)) ?? [];
			found.push(
				toLogged(message, contentOf(message) as MessageContent, log, {
					replies,
					sentAt: timeOf(message.created_at),
				}),
			);
		}
		if (page.length < size) break;
		last = page.at(-1);
	}
	return found;
}
