// From a verified callback to an execution. Callbacks that arrive while the last execution is being
// stored share one write to the log and the next execution.
import { memoize } from 'es-toolkit';
import { messageOf } from '../core/fault';
import { groupCommit } from '../core/groupCommit';
import { Rejection } from '../providers/common/callbacks';
import type { SmsEvent } from '../sms/events';
import type { Log, Transaction } from '../store/log';
import { knownTriggers } from '../store/triggers';
import { takeEvents } from './handover';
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

/** Together they keep a shared execution to 1,000 events. A larger callback gets one of its own. */
const MAX_SHARING_CALLBACKS = 100;
const MAX_SHARED_EVENTS_EACH = 10;

const REPLAYED = new Rejection(401, 'This signature was already used with another body.');

export interface Arrival extends Callback {
	log: Log;
	rules: TriggerRules;
	/** Starts the workflow through this request. Gives whether n8n stored the execution. */
	start(events: SmsEvent[]): Promise<boolean>;
}

type Recorded = Pick<Handover, 'events'> & Partial<Handover> & { replays: boolean[] };

async function record(tx: Transaction, group: readonly Arrival[]): Promise<Recorded> {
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
	const wanted = wantedOf(await recordEvents(tx, whole, { triggers }), rules);
	// A test in the editor leaves the events queued for the published trigger.
	if (rules.isTest) return { replays, events: wanted };
	const handover = await takeEvents(tx, rules.trigger, wanted);
	return { replays, ...handover, ...(!rules.dropDuplicates && { events: wanted }) };
}

async function commit(group: readonly Arrival[]): Promise<Array<boolean | Rejection>> {
	const [{ log, rules }] = group;
	const { replays, events, finish } = await log.write((tx) => record(tx, group));
	resumeAnswered(
		log,
		group.flatMap((arrival) => arrival.events),
		rules.warn,
	);

	const isRefused = (index: number): boolean => replays[index] && !rules.allowUnverified;
	const starter = events.length > 0 ? group.find((_, index) => !isRefused(index)) : undefined;
	const isStored = (await starter?.start(events)) ?? true;
	if (starter && finish)
		log.write((tx) => finish(tx, isStored)).catch((error: unknown) => rules.warn(messageOf(error)));
	return group.map((_, index) => (isRefused(index) ? REPLAYED : isStored));
}

const sharedCommit = memoize<(trigger: string) => (arrival: Arrival) => Promise<boolean>>(() =>
	groupCommit<Arrival, boolean>(commit, MAX_SHARING_CALLBACKS),
);

/** Gives whether the callback is safe, so that the vendor need not send it again. */
export function takeCallback(arrival: Arrival): Promise<boolean> {
	const { rules, log, events } = arrival;
	const shares = rules.sharesExecutions && !rules.isTest && events.length <= MAX_SHARED_EVENTS_EACH;
	const submit = shares
		? sharedCommit(`${rules.trigger} ${log.account.owner}`)
		: groupCommit<Arrival, boolean>(commit, 1);
	return submit(arrival);
}
