// Whether a message may go, given its person's history. Nothing here reads or writes.
import { DAY_MS, MINUTE_MS } from '../../core/durations';
import { Fault } from '../../core/fault';
import type { PastMessage } from '../../store/history';
import { campaignKey } from '../../store/schema/keys';
import type { MessageRow } from '../../store/schema/tables';
import { holderOf, isInOutbox } from '../../store/waiting';
import type { EarlierMessage } from '../types';
import type { History } from './history';
import { limitHold } from './limits';
import { sendsCodes } from './newMessage';

const SHORT_WINDOW_MS = 10 * MINUTE_MS;

export const OPTED_OUT = new Fault(
	'opted_out',
	'This number is on the opt-out list, so it was left out. If the person asks for texts again, use Opt-Out List, Remove.',
);
export const KEY_TAKEN = new Fault(
	'already_sent',
	"A message with the same 'Send Once Key' has already gone to this number, or is waiting to. To send another, use a new key or campaign.",
);
export const NOT_REPLACED = new Fault(
	'already_sent',
	"A message with the same 'Send Once Key' is waiting, with another text or time. This row could not replace it, so the earlier one will still go. To stop it, use Message Log, Cancel, through the account that sent it.",
);
const NO_SECOND_TRY = new Fault(
	'already_sent',
	"This row's message has been sent since the row was read, or is still on its way, so it was not sent again.",
);
const REPEAT = new Fault(
	'duplicate',
	"The same text has already gone to this number, or is waiting for the same time, so this one was left out. To send it anyway, turn on 'Allow Duplicates'.",
);
const CODE_TOO_SOON = new Fault(
	'rate_limited',
	"A code went to this number a moment ago. Wait before you send another, or lower 'Seconds Between Codes'.",
);
const TRIED_TWICE = new Fault(
	'already_sent',
	"This message has gone out twice without arriving, so it was not sent a third time. Check the number. To send it anyway, start from your sheet with a new 'Send Once Key' or campaign.",
);
const WAS_BLOCKED = new Fault(
	'already_sent',
	'The network blocked this message, which can mean that the person said STOP, so it was not sent again.',
);
const WENT_TO_OTHER_NUMBER = new Fault(
	'already_sent',
	"The same text has already gone to another of this row's numbers. To send it to this one too, take the other out of the row.",
);
const IN_DOUBT = new Fault(
	'no_reply',
	'The log has an earlier request for this message, and no answer to it, so it was not sent again.',
	{ uncertain: true },
);

export interface Ruling {
	hold: Fault | null;
	/** The message that this one would repeat. A repeat is not logged. */
	repeats: PastMessage | null;
	/** The earlier tries whose place this one takes in lists and counts. */
	replaces: PastMessage[];
	/** The waiting message that must be taken back, if this one goes. */
	supersedes?: PastMessage;
}

function chainOf({ id, chain }: PastMessage): string {
	return chain ?? id;
}

function hasFailed({ state }: PastMessage): boolean {
	return state === 'undelivered' || state === 'not_sent';
}

function readsTheSame(one: PastMessage, other: PastMessage): boolean {
	const wordings = [other.wording_key, other.first_wording_key];
	return [one.wording_key, one.first_wording_key].some((key) => key && wordings.includes(key));
}

/** Compares with both the time that `other` asked for and the time that it was moved to. */
function isForTheSameTime({ asked_at: atMs }: PastMessage, other: PastMessage): boolean {
	if (atMs === null || other.asked_at === null) return atMs === other.asked_at;
	// A time such as "in two hours" differs by seconds between runs that start together.
	return [other.asked_at, other.due_at].some((ms) => Math.abs(atMs - ms) < MINUTE_MS);
}

/** Whether `other` reminded of an appointment that was moved afterwards, to the time of `message`. */
function remindedOfOldTime(message: PastMessage, other: PastMessage): boolean {
	const [now, then] = [message.appointment_key, other.appointment_key];
	const hasGone = other.due_at <= message.created_at && !isInOutbox(other);
	if (!now || !then || now === then || !hasGone || isForTheSameTime(message, other)) return false;
	// The same words a few hours later would tell the person nothing new.
	const movedMs = Math.abs(Number(message.asked_at) - Number(other.asked_at));
	return !readsTheSame(message, other) || movedMs > DAY_MS / 2;
}

/** The waiting message that has this one's key, and another text or time. */
function outdatedBy(message: PastMessage, known: readonly PastMessage[]): PastMessage | undefined {
	if (message.once_key === null) return undefined;
	return known.find(
		(other) =>
			other.once_key === message.once_key &&
			holderOf(other, message.created_at) !== null &&
			!(readsTheSame(message, other) && isForTheSameTime(message, other)),
	);
}

/**
 * A person who presses Execute again, or reruns a crashed campaign, may do so hours later. A workflow
 * that runs by itself may well mean to send the same text every hour.
 */
function isInRepeatWindow(other: PastMessage, nowMs: number, history: History): boolean {
	const { run } = history;
	const otherRun = history.runs.get(other.run);
	const mayBeRerun = run.byHand || otherRun?.by_hand || otherRun?.finished_at === null;
	const windowMs = run.repeatWindowMs ?? (mayBeRerun ? DAY_MS : SHORT_WINDOW_MS);
	// For a scheduled message, the window starts at its time, or at its old time if that is later.
	const startMs = Math.max(
		other.created_at,
		other.due_at,
		other.asked_at ?? 0,
		otherRun?.finished_at ?? 0,
	);
	return windowMs > 0 && nowMs < startMs + windowMs;
}

/** Without a campaign, the same node's runs of the last day count as one list. */
function isOfTheSameList(message: PastMessage, other: PastMessage, history: History): boolean {
	if (other.owner !== message.owner) return false;
	if (message.campaign !== null && other.campaign !== null)
		return campaignKey(message.campaign) === campaignKey(other.campaign);
	const isSameNode = history.runs.get(other.run)?.node === history.run.node;
	return (
		message.campaign === other.campaign &&
		isSameNode &&
		other.created_at > message.created_at - DAY_MS
	);
}

/** The same row, which an earlier run could not send. */
function earlierFailure(message: PastMessage, history: History): PastMessage | undefined {
	const failures = history
		.of(message.person)
		.filter(
			(other) =>
				!other.submitted &&
				!other.replaced &&
				other.run !== message.run &&
				(other.once_key !== null && message.once_key !== null
					? other.once_key === message.once_key
					: isOfTheSameList(message, other, history)),
		);
	return (
		failures.find((other) => readsTheSame(message, other)) ??
		failures.find(
			(other) => message.once_key !== null || !other.wording_key || !message.wording_key,
		)
	);
}

function joinChain(
	message: PastMessage,
	member: PastMessage,
	known: readonly PastMessage[],
): PastMessage[] {
	const tries = known.filter((other) => chainOf(other) === chainOf(member));
	message.chain = chainOf(member);
	message.attempt = Math.max(...tries.map(({ attempt }) => attempt)) + 1;
	return tries;
}

/** Whether an earlier run sent this text to a number of the row that is now passed over. */
function otherNumberRuling(alternative: PastMessage, history: History): Ruling | null {
	const repeats = history
		.of(alternative.person)
		.find(
			(other) =>
				other.submitted &&
				other.run !== history.run.id &&
				!hasFailed(other) &&
				holderOf(other, alternative.created_at) === null &&
				readsTheSame(alternative, other) &&
				isForTheSameTime(alternative, other) &&
				((other.once_key !== null && other.once_key === alternative.once_key) ||
					isInRepeatWindow(other, alternative.created_at, history)),
		);
	if (!repeats) return null;
	const hold = repeats.state === 'unknown' ? IN_DOUBT : WENT_TO_OTHER_NUMBER;
	return { hold, repeats, replaces: [] };
}

/** `alternatives` are the message as it would be for each of its row's other numbers. */
export function judgeAlternatives(alternatives: PastMessage[], history: History): Ruling | null {
	return alternatives.map((one) => otherNumberRuling(one, history)).find(Boolean) ?? null;
}

/** Also gives the message its place in a chain of tries, and what a second try inherits. */
export function judge(
	message: MessageRow,
	earlier: EarlierMessage | undefined,
	history: History,
	canTakeBack: (waiting: PastMessage) => boolean,
): Ruling {
	const { run } = history;
	const known = history.of(message.person);
	const named = known.find(({ id }) => id === earlier?.logId);
	const first = named && (hasFailed(named) || earlier?.saysFailed) ? named : undefined;
	if (first) {
		message.campaign = first.campaign ?? message.campaign;
		message.once_key = first.once_key ?? message.once_key;
		message.choices ??= first.choices;
		message.appointment_key ??= first.appointment_key;
		message.first_wording_key = first.first_wording_key ?? first.wording_key;
	}
	// A second try inherits its key, so it must not replace a waiting message that has the key.
	const outdated = first ? undefined : outdatedBy(message, known);
	const supersedes = outdated && message.submitted && canTakeBack(outdated) ? outdated : undefined;
	const member = first ?? supersedes ?? earlierFailure(message, history);
	const tries = member ? joinChain(message, member, known) : [];

	// A second try is not stopped by the failures that it follows.
	const earlierFailures = first
		? tries.filter((one) => hasFailed(one) && one.attempt <= first.attempt)
		: [];
	const submitted = known.filter(
		(other) => other.submitted && other !== supersedes && !earlierFailures.includes(other),
	);
	const sameTry = first && submitted.find((other) => tries.includes(other));
	const reminder = first ?? (message.submitted ? message : undefined);
	const sameKey = submitted.filter(
		(other) =>
			other.once_key &&
			other.once_key === message.once_key &&
			!(reminder && remindedOfOldTime(reminder, other)),
	);
	const sameText = submitted.filter(
		(other) =>
			other.run !== run.id &&
			readsTheSame(message, other) &&
			isForTheSameTime(message, other) &&
			isInRepeatWindow(other, message.created_at, history),
	);
	// Only tries that were billed count, so one that a vendor refused does not.
	const isUsedUp = first && earlierFailures.filter((one) => one.submitted).length >= 2;
	const wasBlocked = first?.submitted && first.reason === 'blocked';
	const repeated = [
		...(sameTry ? [sameTry] : []),
		...(first && (isUsedUp || wasBlocked) ? [first] : []),
		...sameKey,
		...sameText,
	];
	const repeats = repeated.find(({ state }) => state === 'unknown') ?? repeated[0] ?? null;
	const replaces = tries.filter(({ replaced }) => !replaced);

	const holdOf = (): Fault | null => {
		if (history.optedOut.has(message.person)) return OPTED_OUT;
		if (!repeats) return message.submitted ? limitHold(message, submitted, history) : null;
		if (sendsCodes(run) && repeated.length === sameText.length) return CODE_TOO_SOON;
		// If the database failed while confirming a claim, the unknown message may be this very row.
		if (repeats.state === 'unknown' && (repeats.run !== run.id || !message.submitted))
			return IN_DOUBT;
		if (outdated && !supersedes) return NOT_REPLACED;
		if (sameTry) return NO_SECOND_TRY;
		if (wasBlocked) return WAS_BLOCKED;
		if (isUsedUp) return TRIED_TWICE;
		return sameKey.length > 0 ? KEY_TAKEN : REPEAT;
	};
	return { hold: holdOf(), repeats, replaces, supersedes };
}
