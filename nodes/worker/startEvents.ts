// Starts the workflow for the logged events that have not started it yet, oldest first.
import { partition } from 'es-toolkit';
import { EVENTS_PER_EXECUTION, takeWaiting } from '../receive/handover';
import { wantedOf } from '../receive/triggerRules';
import type { TriggerRules } from '../receive/triggerRules';
import type { SmsEvent } from '../sms/events';
import { waitingHandovers } from '../store/handovers';
import type { Log } from '../store/log';
import { triggerKey } from '../store/schema/keys';

interface Starting {
	rules: TriggerRules;
	host: { start(events: SmsEvent[]): Promise<boolean> };
	/** The vendor's own data, by event. */
	raw: { get(eventId: string): unknown };
	signal: AbortSignal;
}

export async function startWaitingEvents(
	log: Log,
	{ rules, host, raw, signal }: Starting,
): Promise<void> {
	const { trigger, sharesExecutions } = rules;
	// Looking needs no lock, and mostly nothing waits.
	const isAnyWaiting = async (): Promise<boolean> =>
		(await log.read((tx) => waitingHandovers(tx, triggerKey(trigger), 1))).length > 0;
	while (!signal.aborted && (await isAnyWaiting())) {
		const limit = sharesExecutions ? EVENTS_PER_EXECUTION : 1;
		const { events, finish } = await log.write((tx) => takeWaiting(tx, trigger, limit));
		const wanted = wantedOf(
			events.map((event) => ({ ...event, raw: raw.get(event.eventId) ?? null })),
			rules,
		);
		// An opt-out trigger shows trouble as a failed execution, so its opt-outs need their own.
		const groups = partition(wanted, ({ type }) => rules.kind === 'link' && type !== 'reply');
		let isStarted = true;
		for (const group of groups.filter(({ length }) => length > 0))
			isStarted &&= !signal.aborted && (await host.start(group));
		await log.write((tx) => finish(tx, isStarted));
		if (!isStarted) return;
	}
}
