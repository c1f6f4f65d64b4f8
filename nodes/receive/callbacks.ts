// From a verified callback to an execution. In a burst, callbacks share their writes to the log, and
// are answered as soon as it has their events. One request stays open, to start the workflow for all.
import { memoize, sumBy } from 'es-toolkit';
import { messageOf } from '../core/fault';
import { groupCommit } from '../core/groupCommit';
import { Rejection } from '../providers/common/callbacks';
import type { SmsEvent } from '../sms/events';
import type { Log, Transaction } from '../store/log';
import { knownTriggers } from '../store/triggers';
import { EVENTS_PER_EXECUTION, takeEvents } from './handover';
import type { Handover } from './handover';
import { joinPieces } from './pieces';
import { recordEvents } from './record';
import { noteVerified } from './registration';
import { findReplays } from './replays';
import { resumeAnswered } from './resume';
import { wantedOf } from './triggerRules';
import type { TriggerRules } from './triggerRules';
import { noteUnread } from './unread';
import type { Callback } from './verify';

/** A callback with more events gets a write and an execution of its own. */
const MAX_SHARED_EVENTS_EACH = 10;
const CALLBACKS_PER_WRITE = EVENTS_PER_EXECUTION / MAX_SHARED_EVENTS_EACH;
/** In a burst, an execution starts once no callback has come for this long, or else at the limit. */
const QUIET_MS = 20;
const MAX_GATHERING_MS = 250;

const REPLAYED = new Rejection(401, 'This signature was already used with another body.');

export interface Arrival extends Callback {
	log: Log;
	rules: TriggerRules;
	/** Starts the workflow through this request. Gives whether n8n stored the execution. */
	start(events: SmsEvent[]): Promise<boolean>;
	pause(ms: number): Promise<void>;
}

type Taken = Pick<Handover, 'events'> & Partial<Handover>;

async function record(
	tx: Transaction,
	group: readonly Arrival[],
): Promise<Taken & { replays: boolean[] }> {
	const [{ rules }] = group;
	const replays = await findReplays(tx, group, rules.oneBodyPerSignature);
	const given = group.flatMap(({ events }, index) => {
		if (!replays[index]) return events;
		return rules.allowUnverified ? events.map((event) => ({ ...event, verified: false })) : [];
	});
	const triggers = await knownTriggers(tx);
	if (given.some(({ verified }) => verified)) await noteVerified(tx, rules, triggers);
	await noteUnread(tx, given, rules);
	const whole = await joinPieces(tx, given, rules);
	// This trigger takes its events below. A test in the editor leaves them queued for the published one.
	const others = triggers.filter(({ name }) => rules.isTest || name !== rules.trigger);
	const wanted = wantedOf(await recordEvents(tx, whole, { triggers: others }), rules);
	if (rules.isTest) return { replays, events: wanted };
	const handover = await takeEvents(tx, rules.trigger, wanted);
	return { replays, ...handover, ...(!rules.dropDuplicates && { events: wanted }) };
}

/** If n8n does not store the execution, its events wait in the log for the worker. */
async function execute({ start, log, rules }: Arrival, parts: Taken[]): Promise<boolean> {
	const isStored = await start(parts.flatMap(({ events }) => events));
	if (rules.isTest) return isStored;
	log
		.write(async (tx) => {
			for (const { finish } of parts) await finish?.(tx, isStored);
		})
		.catch((error: unknown) => rules.warn(messageOf(error)));
	return isStored;
}

/** The events for the next execution. */
interface Gathering {
	parts: Taken[];
	/** The callback whose request will start it. */
	starter: Arrival;
	isStored: Promise<boolean>;
}

/** In an object, so that the next write does not wait for the promise. */
type Answer = { isSafe: boolean | Promise<boolean> };

/** Takes the callbacks of one trigger. */
class Intake {
	private arrived = 0;

	private logged = 0;

	private gathering: Gathering | null = null;

	private storing: Promise<unknown> | undefined;

	private readonly submit = groupCommit<Arrival, Answer>(
		(group) => this.commit(group).finally(() => (this.logged += group.length)),
		CALLBACKS_PER_WRITE,
	);

	async take(arrival: Arrival): Promise<boolean> {
		this.arrived++;
		return await (
			await this.submit(arrival)
		).isSafe;
	}

	private async commit(group: readonly Arrival[]): Promise<Array<Answer | Rejection>> {
		const [{ log, rules }] = group;
		// The busier n8n is, the more callbacks pile up behind this, and share the next execution.
		await this.storing;
		const { replays, ...taken } = await log.write((tx) => record(tx, group));
		resumeAnswered(
			log,
			group.flatMap(({ events }) => events),
			rules.warn,
		);

		const hasEvents = taken.events.length > 0;
		// An unverified event is not in the log, so it is safe only in a stored execution.
		if (rules.allowUnverified) {
			const isSafe = !hasEvents || (await execute(group[0], [taken]));
			return group.map(() => ({ isSafe }));
		}
		const next = hasEvents ? this.gather(taken, group[replays.indexOf(false)]) : null;
		return group.map((arrival, index) =>
			replays[index] ? REPLAYED : { isSafe: arrival === next?.starter ? next.isStored : true },
		);
	}

	private gather(taken: Taken, starter: Arrival): Gathering {
		const open = this.gathering;
		if (
			open &&
			sumBy([...open.parts, taken], ({ events }) => events.length) <= EVENTS_PER_EXECUTION
		) {
			open.parts.push(taken);
			return open;
		}
		const parts = [taken];
		const isStored = this.untilQuiet(starter).then(() => {
			if (this.gathering?.parts === parts) this.gathering = null;
			const stored = execute(starter, parts);
			this.storing = stored.catch(() => {});
			return stored;
		});
		return (this.gathering = { parts, starter, isStored });
	}

	/** Waits while other callbacks keep coming. One that came alone does not wait. */
	private async untilQuiet({ log, pause }: Arrival): Promise<void> {
		const startMs = log.now();
		// The starter's own write has not been counted yet.
		let isBusy = this.arrived > this.logged + 1;
		while (isBusy && Math.abs(log.now() - startMs) < MAX_GATHERING_MS) {
			const loggedBefore = this.logged;
			await pause(QUIET_MS);
			isBusy = this.arrived > loggedBefore;
		}
	}
}

const sharedIntake = memoize<(trigger: string) => Intake>(() => new Intake());

/** Gives whether the callback is safe, so that the vendor need not send it again. */
export function takeCallback(arrival: Arrival): Promise<boolean> {
	const { rules, log, events } = arrival;
	const shares = rules.sharesExecutions && !rules.isTest && events.length <= MAX_SHARED_EVENTS_EACH;
	const intake = shares ? sharedIntake(`${rules.trigger} ${log.account.owner}`) : new Intake();
	return intake.take(arrival);
}
