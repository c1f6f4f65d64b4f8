import { setTimeout as pause } from 'node:timers/promises';
import { writing } from './context';
import type { Context, Visit } from './context';
import { hash, idMaker } from './keys';
import type { Handover } from './types';

/** A process that has held an event for this long is taken to have died. */
const HOLD_MS = 30_000;
const RETRY_MS = 100;

/** Takes all that are new, or none, so two callers can never wait for each other. */
async function take(
	{ session, nowMs }: Visit,
	ids: string[],
	holder: string,
): Promise<string[] | null> {
	const known = await session.db
		.selectFrom('sms_handovers')
		.selectAll()
		.where(session.isIn('id', ids))
		.execute();
	if (known.some((row) => row.holder !== null && Math.abs(nowMs - row.taken_at) < HOLD_MS))
		return null;
	const done = new Set(known.filter((row) => row.holder === null).map(({ id }) => id));
	const fresh = ids.filter((id) => !done.has(id));
	await session.insert(
		'sms_handovers',
		fresh.map((id) => ({ id, holder, taken_at: nowMs })),
		['holder', 'taken_at'],
	);
	return fresh;
}

export async function handOver(
	context: Context,
	trigger: string,
	eventIds: readonly string[],
): Promise<Handover> {
	const eventIdOf = new Map(
		eventIds.map((eventId) => [hash('handover', trigger, eventId), eventId]),
	);
	const holder = idMaker(context.now())();
	let taken: string[] | null = eventIds.length === 0 ? [] : null;
	while (!(taken ??= await writing(context, (visit) => take(visit, [...eventIdOf.keys()], holder))))
		await pause(RETRY_MS);

	const ids = taken;
	return {
		fresh: new Set(ids.flatMap((id) => eventIdOf.get(id) ?? [])),
		async finish(started) {
			if (ids.length === 0) return;
			await writing(context, async ({ session }) => {
				const own = session.isIn('id', ids);
				await (started
					? session.db.updateTable('sms_handovers').set({ holder: null }).where(own).execute()
					: session.db
							.deleteFrom('sms_handovers')
							.where(own)
							.where('holder', '=', holder)
							.execute());
			});
		},
	};
}
