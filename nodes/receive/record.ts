// Writes events to the log, whether they came by callback or by polling. A repeat changes nothing.
import { intersection, partition, uniq } from 'es-toolkit';
import { textOf } from '../core/data';
import { DAY_MS } from '../core/durations';
import type { ConsentRules } from '../providers/common/events';
import { completeEvent } from '../sms/events';
import type { FieldsOf, SmsEvent } from '../sms/events';
import { erasureOf, readStates, saveState } from '../store/accountState';
import { findEvents, insertEvents, relinkEvents, withEvents } from '../store/events';
import type { LoggedEvent } from '../store/events';
import type { Log, Transaction } from '../store/log';
import { eventKey, messageKey, personKey } from '../store/schema/keys';
import type { EventRow } from '../store/schema/tables';
import { knownTriggers } from '../store/triggers';
import type { Trigger } from '../store/triggers';
import { changeConsent, consentIn } from './consent';
import type { ConsentChange } from './consent';
import { numberIn, occurredAtMs } from './deliveryReports';
import { withMessages } from './eventMessage';
import { queueEvents } from './handover';
import { withCountryCodes } from './localNumbers';
import { applyLatePrices, applyReplies, applyReports, MessageCache } from './match';
import { countParts, hasOverduePieces, overdueReplies } from './pieces';

export interface Recording {
	/** Other programs may share the account, and a poll then fetches their events too. */
	polled?: 'all' | 'ours';
	/** The account's triggers, if the caller has read them. */
	triggers?: readonly Trigger[];
}

function withRow(event: SmsEvent, { account: { owner }, nowMs }: Transaction): LoggedEvent {
	const number = numberIn(event);
	const row = {
		id: eventKey(owner, event.eventId),
		owner,
		type: event.type,
		person: number === null ? null : personKey(number),
		message_key: messageKey(owner, textOf(event.messageId)),
		log_id: null,
		received_at: nowMs,
		// The vendor's own data can repeat a text, a code or a secret.
		content: JSON.stringify({ ...event, raw: null }),
	};
	return { row, event };
}

/** The state key for our own number in this event: a report's sender, or the number that was replied to. */
function ownNumberOf(event: SmsEvent): string | null {
	const number = textOf(event.type === 'reply' ? event.to : event.from);
	return number && `number ${personKey(number)}`;
}

/**
 * Reports on our messages, and replies to a number that we have sent from or received on. A STOP to
 * any other number counts too, since the log may not know all of ours.
 */
async function oursAmong(
	tx: Transaction,
	events: LoggedEvent[],
	isPolled: boolean,
): Promise<LoggedEvent[]> {
	const isSure = ({ row }: LoggedEvent): boolean =>
		!isPolled || (row.type === 'delivery' && row.log_id !== null);
	const namesOf = (some: LoggedEvent[]): string[] =>
		uniq(some.flatMap(({ event }) => ownNumberOf(event) ?? []));
	const known = new Set((await readStates(tx, namesOf(events))).keys());
	const learned = namesOf(events.filter(isSure)).filter((name) => !known.has(name));
	await saveState(tx, learned, true);
	return events.filter((one) => {
		const name = ownNumberOf(one.event);
		return (
			isSure(one) ||
			one.event.optOut === true ||
			(one.row.type === 'reply' && (!name || known.has(name) || learned.includes(name)))
		);
	});
}

/** Whether each event is from before its person was erased. A poll must not bring it back. */
async function erasureCheck(
	tx: Transaction,
	events: LoggedEvent[],
): Promise<(one: LoggedEvent) => boolean> {
	const names = events.flatMap(({ row }) => (row.person ? erasureOf(row.person) : []));
	const times = await readStates<number>(tx, names);
	return ({ row, event }) =>
		occurredAtMs(event) <= (times.get(erasureOf(String(row.person))) ?? -1);
}

/** A report may have been logged before its credential was known to share the message's account. */
async function matchAgain(rows: EventRow[], messages: MessageCache): Promise<void> {
	const unmatched = rows.filter(({ type, log_id }) => type === 'delivery' && log_id === null);
	if (unmatched.length === 0) return;
	await applyReports(withEvents(unmatched), messages);
	await relinkEvents(
		messages.tx,
		unmatched.filter(({ log_id }) => log_id !== null),
	);
}

/** Gives the events back, the reports and replies with their `message`. */
export async function recordEvents(
	tx: Transaction,
	given: readonly SmsEvent[],
	{ polled, triggers }: Recording = {},
): Promise<SmsEvent[]> {
	const events = await countParts(tx, await withCountryCodes(tx, given));
	// Anyone can make up an unverified event, so it neither changes the log nor reads it.
	const all = events.filter(({ verified }) => verified).map((event) => withRow(event, tx));
	const stored = new Map(
		(
			await findEvents(
				tx,
				all.map(({ row }) => row.id),
			)
		).map((row) => [row.id, row]),
	);
	const [fresh, repeats] = partition(
		all,
		({ row }) => !stored.has(row.id) && Boolean(stored.set(row.id, row)),
	);

	const messages = new MessageCache(tx);
	await applyReports(
		fresh.filter(({ row }) => row.type === 'delivery'),
		messages,
	);
	await matchAgain(
		repeats.flatMap(({ row }) => stored.get(row.id) ?? []),
		messages,
	);
	const ours = await oursAmong(tx, fresh, polled !== undefined);
	const taken = polled === 'ours' ? ours : fresh;
	const isErased = await erasureCheck(tx, all);
	const isInRetention = ({ event }: LoggedEvent): boolean =>
		!polled || occurredAtMs(event) >= tx.nowMs - tx.account.keepDays * DAY_MS;
	const kept = taken.filter(isInRetention);
	for (const { row } of kept.filter(isErased)) row.content = null;
	await applyReplies(
		kept.filter(({ row }) => row.type === 'reply'),
		messages,
	);
	await insertEvents(
		tx,
		kept.map(({ row }) => row),
	);

	const consent = (some: LoggedEvent[], isNew: boolean): ConsentChange[] =>
		some.flatMap((one) =>
			consentIn(one.event, isNew, tx.nowMs).map((change) => ({
				...change,
				isErased: isErased(one),
			})),
		);
	await changeConsent(tx, [...consent(repeats, false), ...consent(taken, true)]);

	for (const trigger of kept.length > 0 ? (triggers ?? (await knownTriggers(tx))) : []) {
		const wanted = trigger.kind === 'poll' ? kept : intersection(kept, ours);
		await queueEvents(
			tx,
			trigger,
			wanted.flatMap(({ row, event }) => (row.content ? event : [])),
		);
	}

	for (const { row } of repeats) row.log_id = stored.get(row.id)?.log_id ?? null;
	await applyLatePrices(repeats, messages);
	const rows = new Map(all.map(({ row, event }) => [event, row]));
	return await withMessages(
		tx,
		events.map((event) => ({ event, row: rows.get(event) })),
		messages.all(),
	);
}

/** Trouble that no send could show. Where an opt-out trigger is the only one, it is told. */
export async function recordTrouble(tx: Transaction, events: readonly SmsEvent[]): Promise<void> {
	const known = await knownTriggers(tx);
	const isHeard = known.some(({ kind, isAlive }) => kind !== 'link' && isAlive);
	const triggers = known.map((trigger): Trigger =>
		trigger.kind === 'link' && !isHeard
			? { ...trigger, eventTypes: ['delivery', 'alert'] }
			: trigger,
	);
	await recordEvents(tx, events, { triggers });
}

/** An alert of our own. Two with the same `identity` are one. */
export async function recordAlert(
	tx: Transaction,
	identity: unknown,
	fields: FieldsOf<'alert'>,
): Promise<void> {
	const alert = { type: 'alert', identity, occurredAtMs: tx.nowMs, raw: null, fields } as const;
	await recordTrouble(tx, [
		completeEvent(alert, { provider: tx.account.provider, receivedAtMs: tx.nowMs, verified: true }),
	]);
}

/** A reply of which a piece never came may still hold a STOP. */
export async function recordOverdueReplies(log: Log, rules: ConsentRules): Promise<void> {
	if (await log.read(hasOverduePieces))
		await log.write(async (tx) => recordEvents(tx, await overdueReplies(tx, rules)));
}
