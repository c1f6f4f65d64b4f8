// STOP and START, on their way into the opt-out list. Where their order is in doubt, STOP wins.
import { partition } from 'es-toolkit';
import { textOf } from '../core/data';
import { Fault } from '../core/fault';
import { readConsent } from '../sms/consent';
import type { SmsEvent } from '../sms/events';
import { contentOf } from '../store/content';
import type { Transaction } from '../store/log';
import { dropFromOutbox } from '../store/outbox';
import { addTakeBacks, isInOutbox, waitingFor } from '../store/waiting';
import { blockingStop, latest, optOutsOf, saveOptOuts } from '../store/optOuts';
import { personKey } from '../store/schema/keys';
import type { OptOutRow, OptOutSource } from '../store/schema/tables';
import { CLOCK_SLACK_MS, numberIn, occurredAtMs } from './deliveryReports';

export const OPTED_OUT_MEANWHILE = new Fault(
	'opted_out',
	'The person opted out while this message was waiting, so it was taken back.',
);

export interface ConsentChange {
	number: string;
	optedOut: boolean;
	source: OptOutSource;
	/** If absent, the change counts as the person's latest. */
	atMs?: number;
	/** The person was erased, so the opt-out is stored without the readable number. */
	isErased?: boolean;
}

/**
 * A reply can be read twice, by a trigger and by a poll. The trigger may know extra keywords, which
 * must count. A poll knows only the usual ones, and must not undo 'Not Opt-Out Keywords'.
 */
function countsWhenRepeated({ text, occurredAt }: SmsEvent): boolean {
	const isUsual = readConsent(textOf(text) ?? '', { wholeReplies: [], openers: [] }).optOut;
	// Without a time, a second STOP looks like a repeat of the first.
	return !isUsual || occurredAt === null;
}

export function consentIn(event: SmsEvent, isNew: boolean, nowMs: number): ConsentChange[] {
	const number = numberIn(event);
	if (number === null) return [];
	const atMs = event.occurredAt === null ? undefined : occurredAtMs(event);
	if (event.optOut === true && (isNew || countsWhenRepeated(event)))
		return [{ number, optedOut: true, source: 'reply', atMs }];
	if (!isNew) return [];
	if (event.reason === 'opted_out') return [{ number, optedOut: true, source: 'provider', atMs }];
	if (event.optIn !== true) return [];
	// A START dated in the future would outweigh every STOP until then.
	const isAhead = occurredAtMs(event) > nowMs + CLOCK_SLACK_MS;
	return [
		{ number, optedOut: false, source: 'reply', atMs: isAhead ? nowMs : occurredAtMs(event) },
	];
}

function timeOf(
	{ optedOut, atMs }: ConsentChange,
	last: OptOutRow | undefined,
	nowMs: number,
): number {
	const lastMs = last?.changed_at ?? 0;
	// A START that is dated after now shows that a clock has gone back.
	const isInDoubt = optedOut && !last?.opted_out && lastMs > nowMs;
	return atMs === undefined || isInDoubt ? Math.max(nowMs, lastMs + 1) : atMs;
}

/** Drops these people's messages from the outbox, and queues those at a provider to be cancelled. */
async function stopWaiting(
	tx: Transaction,
	people: string[],
	known: Partial<Record<string, OptOutRow[]>>,
): Promise<void> {
	const blocked = (await waitingFor(tx, people)).filter(
		(message) =>
			blockingStop(known[message.person], message.owner) && !contentOf(message)?.ignoresOptOuts,
	);
	const [ours, theirs] = partition(blocked, isInOutbox);
	const ids = ours.map(({ id }) => id);
	await dropFromOutbox(tx, ids, OPTED_OUT_MEANWHILE);
	await addTakeBacks(tx, theirs);
}

/** Gives, for each change, whether this account was blocked from texting the person before it. */
export async function changeConsent(
	tx: Transaction,
	changes: readonly ConsentChange[],
): Promise<boolean[]> {
	if (changes.length === 0) return [];
	const { owner, logName } = tx.account;
	const known = await optOutsOf(
		tx,
		changes.map(({ number }) => personKey(number)),
	);
	const changed = new Map<string, OptOutRow>();
	const before = changes.map((change) => {
		const { number, optedOut, source } = change;
		const person = personKey(number);
		const rows = known[person] ?? [];
		const stop = blockingStop(rows, owner);
		const row: OptOutRow = {
			person,
			log_name: logName,
			owner,
			opted_out: optedOut ? 1 : 0,
			changed_at: timeOf(change, latest(rows), tx.nowMs),
			source,
			number: optedOut && !change.isErased ? number : null,
		};
		const own = rows.find((one) => one.owner === owner);
		// Adding a number by hand must not hide that the person asked for it.
		const isListed = optedOut && source === 'manual' && own?.number && own === latest(rows);
		if (!isListed && latest([...(own ? [own] : []), row]) === row) {
			known[person] = [...rows.filter((one) => one !== own), row];
			changed.set(person, row);
		}
		return stop !== undefined;
	});
	await saveOptOuts(tx, [...changed.values()]);
	const stopped = [...changed.values()].flatMap((row) => (row.opted_out ? row.person : []));
	if (stopped.length > 0) await stopWaiting(tx, stopped, known);
	return before;
}
