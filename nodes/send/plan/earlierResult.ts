// A row that has been through another send keeps its time, and is left out if it was sent or skipped there.
import type { Draft } from '../../providers/common/contract';
import { fieldsOf, isFields, lookUp, textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import type { Reading } from '../../sms/phone/cell';
import { phoneKey } from '../../sms/phone/identity';
import { REASONS } from '../../core/reasons';
import type { Reason } from '../../core/reasons';
import type { EarlierMessage, RowRequest } from '../types';
import { CarriedOver } from '../verdicts';
import { readEntries } from './longLists';
import type { ListEntry } from './longLists';

const LOST_TIME: ReadonlySet<Reason> = new Set(['invalid_time', 'cannot_schedule']);

const ALREADY_TAKEN = new CarriedOver(
	'duplicate',
	"This row's result says that this text has gone to this number, or is waiting to, so it was left out. To send it again, turn on 'Allow Duplicates'.",
);

/** A message from the log also has a state, which follows its reports and so is newer than its status. */
const STATUS_BY_STATE = {
	delivered: 'accepted',
	pending: 'accepted',
	undelivered: 'failed',
	not_sent: 'failed',
	unknown: 'unknown',
};

function statusOf(result: Readonly<Fields>): string {
	return lookUp(STATUS_BY_STATE, result.state) ?? String(result.status);
}

const HAS_OWN_ITEM = new CarriedOver(
	'duplicate',
	"This item is about another of the row's numbers, so this one was left out. To send to all of them, remove the column sms first.",
);

function isAbout(result: Readonly<Fields>, number: Reading): boolean {
	const to = textOf(result.to);
	return number instanceof Fault
		? to === null
		: to !== null && phoneKey(to) === phoneKey(number.to);
}

/** Where To takes the sheet's own column again, the earlier node's result still counts. */
export function withCarriedResult(request: RowRequest, entries: readonly ListEntry[]): RowRequest {
	const result = request.carriedResult;
	const counts = result && entries.some(({ number }) => isAbout(result, number));
	return counts ? { ...request, earlierResult: result } : request;
}

function timeIn(result: Readonly<Fields>): number {
	return Date.parse(textOf(result.sendAt) ?? '');
}

/** One vendor may add a signature or a footer to the words that another sends bare. */
function isSameText(earlier: string | null, text: string | null): boolean {
	return earlier !== null && text !== null && (earlier.includes(text) || text.includes(earlier));
}

/** The send time of a message that the earlier node failed to send, or only previewed. */
export function earlierTime({ earlierResult }: RowRequest, nowMs: number): number | null {
	if (!earlierResult || !['failed', 'preview'].includes(statusOf(earlierResult))) return null;
	return timeIn(earlierResult) > nowMs ? timeIn(earlierResult) : null;
}

/** Why this node must not send the row either. `draft` is null where repeats are allowed. */
export function earlierHold(
	request: RowRequest,
	number: Reading,
	draft: Draft | null,
): Fault | null {
	const result = request.earlierResult;
	if (!result) return null;
	if (result === request.carriedResult) {
		if (!isAbout(result, number)) return HAS_OWN_ITEM;
		// A bad number fails again by itself. A row skipped there as a repeat may have a new text here.
		if (number instanceof Fault || ['duplicate', 'already_sent'].includes(String(result.reason)))
			return null;
	}
	const status = statusOf(result);
	if (status === 'accepted' || status === 'scheduled')
		return isSameText(textOf(result.text), draft?.text ?? null) ? ALREADY_TAKEN : null;

	const reason = REASONS.find((known) => known === result.reason);
	if (status === 'unknown') {
		const detail = "This row's earlier send got no clear answer, so this node left it out.";
		return new CarriedOver(reason ?? 'no_reply', detail, { uncertain: true, runWide: false });
	}
	if (!reason) return null;
	const hold = (note = ''): Fault =>
		new CarriedOver(reason, `${textOf(result.detail) ?? ''}${note}`, { runWide: false });
	if (status === 'skipped' || reason === 'opted_out' || result.to === null) return hold();
	if (status !== 'failed') return null;
	if (result.dryRun === true) return hold(' The dry run found this, so the row was not sent.');
	const isTimeLost =
		result.sendAtUnknown || (Number.isNaN(timeIn(result)) && LOST_TIME.has(reason));
	return isTimeLost && request.timing.asked === null
		? hold(' This node did not send it either, since it would go out early.')
		: null;
}

function failedMessageIn(event: Readonly<Fields>): EarlierMessage | undefined {
	const { logId, row } = fieldsOf(event.message);
	if (event.type !== 'delivery' || event.status !== 'failed' || typeof logId !== 'string')
		return undefined;
	return { logId, saysFailed: true, columns: isFields(row) ? row : null };
}

/** The logged message that the row came from, whichever column To takes. */
export function earlierMessage(
	{ columns, earlierResult, triggerEvent }: RowRequest,
	number: Reading,
): EarlierMessage | undefined {
	const failed = failedMessageIn(earlierResult?.type === 'delivery' ? earlierResult : columns);
	if (failed) return failed;

	const result =
		earlierResult ?? [columns.error, columns.sms].map(fieldsOf).find(({ logId }) => logId);
	const logId = textOf(result?.logId);
	// A preview has an id only if it stands for a second try.
	if (result && logId !== null)
		return { logId, saysFailed: ['failed', 'preview'].includes(statusOf(result)) };
	return triggerEvent && isAbout(triggerEvent, number) ? failedMessageIn(triggerEvent) : undefined;
}

export interface FirstTry {
	rowIndex: number;
	logId: string;
	to: string;
}

/** For each of the row's numbers, the failed message that it may be the second try of. */
export function failedMessagesOf(request: RowRequest): FirstTry[] {
	const { rowIndex, columns, earlierResult, carriedResult, triggerEvent } = request;
	if (!(earlierResult ?? carriedResult ?? triggerEvent ?? columns.eventId)) return [];
	return readEntries(request.to, request.numberRules).flatMap(({ number }) => {
		const earlier = earlierMessage(request, number);
		if (number instanceof Fault || !earlier?.saysFailed) return [];
		return { rowIndex, logId: earlier.logId, to: number.to };
	});
}
