// Which events have started which trigger's workflow, and which still have to.
import type { Transaction } from './log';
import type { HandoverRow } from './schema/tables';

export async function findHandovers(
	{ session }: Transaction,
	ids: string[],
): Promise<Map<string, HandoverRow>> {
	if (ids.length === 0) return new Map();
	const rows = await session.db
		.selectFrom('sms_handovers')
		.selectAll()
		.where(session.isIn('id', ids))
		.execute();
	return new Map(rows.map((row) => [row.id, row]));
}

/** An event that already has a row keeps it. */
export function addHandovers({ session }: Transaction, rows: HandoverRow[]): Promise<void> {
	return session.insert('sms_handovers', rows);
}

export function saveHandovers({ session }: Transaction, rows: HandoverRow[]): Promise<void> {
	return session.insert('sms_handovers', rows, ['trigger_id', 'event_id', 'held_until']);
}

/**
 * The oldest events that wait for this trigger, and that no request is handing over. An unverified one
 * is not in the log, so it is left for the vendor to send again.
 */
export function waitingHandovers(
	{ session, nowMs }: Transaction,
	triggerId: string,
	limit: number,
): Promise<HandoverRow[]> {
	return session.db
		.selectFrom('sms_handovers')
		.selectAll()
		.where('trigger_id', '=', triggerId)
		.where('held_until', '<=', nowMs)
		.where('event_id', '<>', '')
		.orderBy('place')
		.limit(limit)
		.execute();
}

export async function releaseHandovers({ session }: Transaction, triggerId: string): Promise<void> {
	await session.db
		.updateTable('sms_handovers')
		.set({ held_until: 0 })
		.where('trigger_id', '=', triggerId)
		.execute();
}
