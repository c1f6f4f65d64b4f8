// Which message a report is about, and what it makes of it. Nothing here reads or writes.
import { fieldsOf, numberOf, textOf } from '../core/data';
import { DAY_MS, MINUTE_MS } from '../core/durations';
import { REASONS } from '../core/reasons';
import type { DeliveryStatus, SmsEvent } from '../sms/events';
import { contentOf } from '../store/content';
import type { LoggedEvent } from '../store/events';
import type { MessageRow, MessageState } from '../store/schema/tables';
import { isInOutbox } from '../store/waiting';

/** Vendors' clocks are not ours, and some give no seconds. */
export const CLOCK_SLACK_MS = 5 * MINUTE_MS;
/** Networks give up on a message after about three days. */
export const REPORT_WAIT_MS = 4 * DAY_MS;

const STATES: Record<DeliveryStatus, MessageState> = {
	pending: 'pending',
	sent: 'pending',
	unknown: 'pending',
	cancelled: 'not_sent',
	failed: 'undelivered',
	delivered: 'delivered',
	clicked: 'delivered',
	not_clicked: 'delivered',
};

/** A message only moves up this list, so the order of its reports does not matter. */
const PROGRESS: readonly MessageState[] = [
	'unknown',
	'pending',
	'not_sent',
	'undelivered',
	'delivered',
];

/** Whether this is a report, and its message has already got further than it says. */
export function isOvertaken({ type, status, message }: SmsEvent): boolean {
	if (type !== 'delivery') return false;
	const known = fieldsOf(message).state as MessageState;
	// The log keeps a failure as undelivered or as not sent, and neither is later than the other.
	const [reported, reached] = [STATES[status as DeliveryStatus], known].map((state) =>
		PROGRESS.indexOf(state === 'not_sent' ? 'undelivered' : state),
	);
	return reported < reached;
}

export function occurredAtMs({ occurredAt, receivedAt }: SmsEvent): number {
	return Date.parse(occurredAt ?? receivedAt);
}

/** The person's number: who replied, or whom the message was for. */
export function numberIn(event: SmsEvent): string | null {
	return textOf(event.type === 'reply' ? event.from : event.to);
}

function only<T>(candidates: T[]): T | undefined {
	return candidates.length === 1 ? candidates[0] : undefined;
}

/** `byId` have the report's message id, and `toPerson` went to its number. */
export function subjectOf(
	{ row, event }: LoggedEvent,
	byId: MessageRow[],
	toPerson: MessageRow[],
): MessageRow | undefined {
	const batchId = textOf(event.batchId);
	const atMs = occurredAtMs(event);
	const couldBe = (message: MessageRow): boolean =>
		!isInOutbox(message) &&
		message.created_at <= row.received_at + CLOCK_SLACK_MS &&
		(batchId === null || message.batch_id === null || message.batch_id === batchId);

	// A user can give two messages the same id, so the latest to the same person wins.
	const named = byId.filter(couldBe).sort((a, b) => b.created_at - a.created_at);
	const ofPerson = named.filter(({ person }) => person === row.person);
	const found = ofPerson.find(({ batch_id }) => batch_id === batchId) ?? ofPerson[0] ?? only(named);
	if (found) return found;

	const unnamed = toPerson.filter(
		(message) => couldBe(message) && (message.message_key === null || row.message_key === null),
	);
	const inBatch = unnamed.filter(({ batch_id }) => batchId !== null && batch_id === batchId);
	if (inBatch.length > 0) return only(inBatch);

	// Last, a message for which the vendor gave us no id. If there are two, neither is chosen.
	return only(
		unnamed.filter(
			({ state, created_at, due_at }) =>
				(state === 'unknown' || state === 'pending') &&
				created_at <= row.received_at &&
				atMs > due_at - CLOCK_SLACK_MS &&
				atMs < due_at + REPORT_WAIT_MS,
		),
	);
}

/** Gives whether the cost has changed. */
export function applyCost(message: MessageRow, event: SmsEvent): boolean {
	const cost = numberOf(event.cost);
	if (cost === null || cost <= (message.cost ?? -1)) return false;
	message.cost = cost;
	message.currency = textOf(event.currency) ?? message.currency;
	return true;
}

/** After a failure on one channel the vendor tries the next, so a resend could arrive twice. */
function stateAfter(event: SmsEvent, message: MessageRow): MessageState {
	if (event.reason === 'opted_out') return 'not_sent';
	const state = STATES[event.status as DeliveryStatus];
	const lastChannel = state === 'undelivered' && contentOf(message)?.lastChannel;
	return lastChannel && lastChannel !== textOf(event.channel)?.toLowerCase() ? 'pending' : state;
}

export function applyReport(message: MessageRow, { row, event }: LoggedEvent): void {
	const isKept = message.content !== null;
	message.message_key ??= row.message_key;
	message.message_id ??= isKept ? textOf(event.messageId) : null;
	message.batch_id ??= textOf(event.batchId);
	applyCost(message, event);

	const state = stateAfter(event, message);
	// Even a cancelled or refused message has gone, if the phone got it.
	const isOver = !message.submitted && state !== 'delivered';
	if (isOver || PROGRESS.indexOf(state) <= PROGRESS.indexOf(message.state)) return;
	message.state = state;
	message.submitted = state === 'not_sent' ? 0 : 1;
	message.reason = REASONS.find((reason) => reason === event.reason) ?? null;
	message.provider_code = textOf(event.providerCode);
	message.channel = textOf(event.channel) ?? message.channel;
	message.detail = isKept && message.keeps_text ? textOf(event.detail) : null;
}
