// How a message, and later its result, become a row of the log.
import { mapValues, omitBy } from 'es-toolkit';
import { isFields } from '../../core/data';
import type { Fields } from '../../core/data';
import { isoTime } from '../../sms/events';
import type { SendResult } from '../../sms/result';
import { storedContent, toJson } from '../../store/content';
import type { Transaction } from '../../store/log';
import type { OUTCOME_COLUMNS, STATUS_COLUMNS } from '../../store/messages';
import {
	CODE_WORDING,
	hash,
	messageKey,
	onceKey,
	personKey,
	shortHash,
	wordingKey,
} from '../../store/schema/keys';
import type { MessageRow, MessageState, ScheduleFacts, SharedRow } from '../../store/schema/tables';
import { isPlainlyAccepted } from '../results';
import type { Describe, LogRules, Recipient, Verdict } from '../types';
import { billedSegments } from '../verdicts';

/**
 * Stored for a message that has no answer yet. It is about as long as what the answer adds, so that
 * the row stays in its page of the database.
 */
export const IN_FLIGHT = 'The request left, with no answer.';

/** One run of a sending node. */
export interface SendRun extends LogRules {
	readonly id: string;
	/** Names the workflow and the node. A send-once key without a campaign holds only there. */
	readonly node: string;
	readonly byHand: boolean;
}

export function sendsCodes({ maxCodesPerHour }: LogRules): boolean {
	return maxCodesPerHour !== null;
}

/** A one-time code can be in the text and in the row, so the log keeps neither. */
function isPrivate({ draft }: Recipient, run: SendRun): boolean {
	return sendsCodes(run) || draft?.holdsCode === true;
}

/** An earlier node's result is not one of the row's own columns. */
function columnsOf(message: Recipient, run: SendRun): Fields | null {
	if (isPrivate(message, run)) return null;
	const row = message.earlier?.columns ?? message.columns;
	return isFields(row?.sms) && 'status' in row.sms ? { ...row, sms: undefined } : row;
}

/** Null unless the message shares most of its row with others. */
export function rowIdOf(message: Recipient, run: SendRun): string | null {
	const isKept = run.keepContent && message.sharedCells && !isPrivate(message, run);
	return isKept && !message.earlier?.columns ? hash('row', run.id, message.rowIndex) : null;
}

/** Cells that differ by recipient are stored as null, which keeps the order of the columns. */
export function sharedRow({ account }: Transaction, message: Recipient, run: SendRun): SharedRow {
	const cells = mapValues(columnsOf(message, run) ?? {}, (cell, name) =>
		message.sharedCells?.has(name) ? cell : null,
	);
	return { id: String(rowIdOf(message, run)), owner: account.owner, content: toJson(cells) };
}

function ownCells(message: Recipient, run: SendRun): Fields | null {
	const row = run.keepContent ? columnsOf(message, run) : null;
	if (!row || rowIdOf(message, run) === null) return row;
	return omitBy(row, (_, name) => message.sharedCells?.has(name) === true);
}

function scheduleFacts(message: Recipient, settingsKey?: string): ScheduleFacts {
	const { rowZone, quietZone, link, sendOnceKey, draft } = message;
	const key = sendOnceKey === null ? undefined : hash(sendOnceKey);
	return { settingsKey, zone: rowZone, quietZone, link, key, note: draft?.scheduleNote };
}

export function newContent(message: Recipient, run: SendRun, settingsKey?: string): string {
	const { to, country, draft, reference, sendAtMs } = message;
	return storedContent({
		to,
		country,
		encoding: draft?.cost?.encoding ?? null,
		segments: draft?.cost?.segments ?? null,
		reference,
		sendAt: sendAtMs === null ? null : isoTime(sendAtMs),
		codeLength: draft?.codeLength,
		lastChannel: draft?.lastChannel,
		ignoresOptOuts: (run.ignoreOptOuts && sendAtMs !== null) || undefined,
		schedule: sendAtMs === null ? undefined : scheduleFacts(message, settingsKey),
		text: run.keepContent && !isPrivate(message, run) ? (draft?.text ?? null) : null,
		row: ownCells(message, run),
	});
}

/** Equal for two texts that read the same on this person's phone, whatever opt-out link they have. */
export function textKey(person: string, text: string, link: string | undefined): string {
	return wordingKey(person, link ? text.replaceAll(link, '{$optOutLink}') : text);
}

function wordingOf({ draft, link }: Recipient, person: string, run: SendRun): string | null {
	if (sendsCodes(run)) return CODE_WORDING;
	if (!draft || draft.holdsCode) return null;
	return textKey(person, draft.text ?? draft.fingerprint, link);
}

type StatusColumns = Pick<MessageRow, (typeof STATUS_COLUMNS)[number]>;

/** The status of a message whose request has left, and has no answer yet. */
export function inFlight(owner: string, messageId: string | null): StatusColumns {
	return {
		submitted: 1,
		state: 'unknown',
		status: 'unknown',
		reason: 'no_reply',
		provider_code: null,
		channel: null,
		cost: null,
		currency: null,
		message_key: messageKey(owner, messageId),
		batch_id: null,
		schedule_id: null,
		message_id: messageId,
		detail: IN_FLIGHT,
	};
}

/** The message as a first try whose request has left, still without its content. */
export function newMessage(
	{ account, nowMs }: Transaction,
	message: Recipient,
	{ id, campaign, run }: Pick<MessageRow, 'id' | 'campaign'> & { run: SendRun },
): MessageRow {
	const { to, sendOnceKey, askedAtMs, appointment, messageId } = message;
	const { owner, logName, price } = account;
	// Without a number, only the row can tell one recipient from another.
	const person = to
		? personKey(to)
		: hash('row', toJson(ownCells(message, { ...run, keepContent: true })));
	const scope = { logName, campaign, node: run.node };
	return {
		id,
		log_name: logName,
		owner,
		person,
		run: run.id,
		campaign,
		created_at: nowMs,
		due_at: Math.trunc(message.sendAtMs ?? nowMs),
		asked_at: askedAtMs === null ? null : Math.round(askedAtMs),
		appointment_key: appointment ? shortHash('appointment', appointment) : null,
		once_key: sendOnceKey === null ? null : onceKey(sendOnceKey, person, scope),
		wording_key: wordingOf(message, person, run),
		first_wording_key: null,
		chain: null,
		attempt: 0,
		replaced: 0,
		segments: billedSegments(message),
		price: price?.perSegment ?? null,
		price_currency: price?.currency ?? null,
		replies: 0,
		choices: run.choices?.length ? JSON.stringify(run.choices) : null,
		answer: null,
		opted_out: 0,
		keeps_text: run.keepContent ? 1 : 0,
		row_id: rowIdOf(message, run),
		content: null,
		...inFlight(owner, messageId),
	};
}

function stateOf({ status, reason }: SendResult): MessageState {
	if (status === 'accepted' || status === 'scheduled') return 'pending';
	if (status === 'unknown') return 'unknown';
	return status === 'failed' && reason !== 'cancelled' ? 'undelivered' : 'not_sent';
}

export function outcomeColumns(
	result: SendResult,
	keepsText: boolean,
): Pick<MessageRow, (typeof OUTCOME_COLUMNS)[number]> {
	const state = stateOf(result);
	return {
		submitted: state === 'pending' || state === 'unknown' ? 1 : 0,
		state,
		status: result.status,
		reason: result.reason,
		provider_code: result.providerCode,
		channel: result.channel,
		cost: null,
		currency: null,
		batch_id: result.batchId,
		schedule_id: result.scheduleId,
		// A detail may quote the row or the text.
		detail: keepsText && !isPlainlyAccepted(result) ? result.detail : null,
	};
}

/** Gives a row its result. One that is withheld has not been sent, whatever its fault. */
export function mark(row: MessageRow, verdict: Verdict, describe: Describe): void {
	const result = describe(verdict);
	Object.assign(row, outcomeColumns(result, row.keeps_text === 1));
	row.message_key = messageKey(row.owner, result.messageId);
	row.message_id = result.messageId;
	if (verdict.state === 'withheld') Object.assign(row, { state: 'not_sent', submitted: 0 });
}
