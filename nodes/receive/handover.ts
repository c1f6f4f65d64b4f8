// Each logged event waits for every trigger of its account, until n8n has stored an execution with it.
import { uniqBy } from 'es-toolkit';
import { MINUTE_MS } from '../core/durations';
import type { SmsEvent } from '../sms/events';
import { eventsSince, findEvents, withEvents } from '../store/events';
import { addHandovers, findHandovers, saveHandovers, waitingHandovers } from '../store/handovers';
import type { Transaction } from '../store/log';
import { eventKey, hash, triggerKey } from '../store/schema/keys';
import type { HandoverRow } from '../store/schema/tables';
import type { Trigger } from '../store/triggers';
import { occurredAtMs } from './deliveryReports';
import { withLoggedMessages } from './eventMessage';

export const EVENTS_PER_EXECUTION = 1000;

/** A request that has held an event for this long is taken to have died. */
const CALLBACK_HOLD_MS = 30_000;
export const WORKER_HOLD_MS = 90_000;

/** A poll can fetch days of history, which must not start the workflow now. */
export const HISTORY_MS = { poll: 10 * MINUTE_MS, callback: 1000, link: 1000 };

export interface Handover {
	events: SmsEvent[];
	/** With false, or after a crash, the events wait again. */
	finish(tx: Transaction, isStarted: boolean): Promise<void>;
}

/** `trigger` names the workflow and the node. `index` orders events of the same moment. */
function waitingRow(
	{ nowMs }: Transaction,
	trigger: string,
	event: SmsEvent,
	index: number,
): HandoverRow {
	const { eventId, verified } = event;
	return {
		// Stored, so it must not change. The suffix keeps a forged event from blocking the real one.
		id: hash('handover', trigger, `${trigger} ${eventId}${verified ? '' : ' unverified'}`),
		trigger_id: triggerKey(trigger),
		event_id: verified ? eventId : '',
		place: occurredAtMs(event) * 1000 + Math.min(index, 999),
		held_until: 0,
		taken_at: nowMs,
	};
}

async function hold(
	tx: Transaction,
	rows: HandoverRow[],
	holdMs: number,
): Promise<Handover['finish']> {
	await saveHandovers(
		tx,
		rows.map((row) => ({ ...row, held_until: tx.nowMs + holdMs })),
	);
	const started = { trigger_id: null, event_id: null };
	return (later, isStarted) =>
		saveHandovers(
			later,
			rows.map((row) => ({ ...row, held_until: 0, ...(isStarted && started) })),
		);
}

export function queueEvents(
	tx: Transaction,
	trigger: Trigger,
	events: readonly SmsEvent[],
): Promise<void> {
	const { name, kind, started_at, eventTypes } = trigger;
	const ties = new Map<number, number>();
	const rows = events.flatMap((event) => {
		const atMs = occurredAtMs(event);
		if (name === null || atMs < started_at - HISTORY_MS[kind] || !eventTypes.includes(event.type))
			return [];
		ties.set(atMs, (ties.get(atMs) ?? -1) + 1);
		return waitingRow(tx, name, event, Number(ties.get(atMs)));
	});
	return addHandovers(tx, rows);
}

/** For a poll trigger, whose events may have been fetched by a test before it was published. */
export async function queueLoggedSince(
	tx: Transaction,
	trigger: Trigger,
	sinceMs: number,
): Promise<void> {
	const logged = await eventsSince(tx, sinceMs);
	await queueEvents(
		tx,
		trigger,
		logged.map(({ event }) => event),
	);
}

/** Takes a callback's events, less those that have started the workflow or are just doing so. */
export async function takeEvents(
	tx: Transaction,
	trigger: string,
	given: readonly SmsEvent[],
): Promise<Handover> {
	const rows = given.map((event, index) => ({ event, row: waitingRow(tx, trigger, event, index) }));
	const known = await findHandovers(
		tx,
		rows.map(({ row }) => row.id),
	);
	const free = uniqBy(rows, ({ row }) => row.id).filter(({ row }) => {
		const { trigger_id, held_until } = known.get(row.id) ?? row;
		return trigger_id !== null && held_until <= tx.nowMs;
	});
	const finish = await hold(
		tx,
		free.map(({ row }) => row),
		CALLBACK_HOLD_MS,
	);
	return { events: free.map(({ event }) => event), finish };
}

/** Takes the oldest events that wait for a trigger. One that was erased meanwhile is left out. */
export async function takeWaiting(
	tx: Transaction,
	trigger: string,
	limit: number,
): Promise<Handover> {
	const rows = await waitingHandovers(tx, triggerKey(trigger), limit);
	const ids = rows.map(({ event_id }) => eventKey(tx.account.owner, String(event_id)));
	const byId = new Map((await findEvents(tx, ids)).map((row) => [row.id, row]));
	const logged = withEvents(ids.flatMap((id) => byId.get(id) ?? []));
	return {
		events: await withLoggedMessages(tx, logged),
		finish: await hold(tx, rows, WORKER_HOLD_MS),
	};
}
