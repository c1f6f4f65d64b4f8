// Polls for what a callback may have missed: at the start, every five minutes, and sooner after a send.
import { clamp } from 'es-toolkit';
import { LRUCache } from 'lru-cache';
import { systemClock } from '../core/clock';
import { MINUTE_MS } from '../core/durations';
import type { Fault } from '../core/fault';
import { pollAccount } from '../receive/poll';
import type { TriggerRules } from '../receive/triggerRules';
import { CAUGHT_UP, readState, saveState, UNREPORTED_SEND } from '../store/accountState';
import type { Log } from '../store/log';
import { caughtUpTimes, knownTriggers } from '../store/triggers';

const USUAL_GAP_MS = 5 * MINUTE_MS;
const SHORT_GAP_MS = 5000;
/** The gap may be shorter still, as long as polling takes no more than this share of the time. */
const POLLING_SHARE = 0.2;
/** A send that has claimed no message for this long is taken to have ended. */
const SEND_PAUSE_MS = 500;
/** The triggers of one n8n start within about this time of each other. */
const STARTING_MS = 15_000;
/** A trigger that stays off, or a provider that stays down, holds messages up no longer than this. */
const LONGEST_WAIT_MS = 2 * MINUTE_MS;

/** An opt-out trigger fetches replies unless the account has a trigger for them, with its own keywords. */
async function isOnlyListener(log: Log, { provider }: TriggerRules): Promise<boolean> {
	if (provider.callbacks.optOutReplies === null) return false;
	return (await log.read(knownTriggers)).every(({ kind }) => kind === 'link');
}

export class CatchUp {
	firstPublishedMs = 0;

	/** The vendor's own data for the events that this worker has just fetched. */
	readonly raw = new LRUCache<string, object>({ max: 20_000, ttl: 5 * MINUTE_MS });

	private readonly startedAtMs = systemClock.now();

	private last = { startedAtMs: -Infinity, tookMs: 0, isComplete: false };

	/** Gives the fault that ended the poll early, if any. */
	async poll(log: Log, rules: TriggerRules): Promise<Fault | null> {
		const { provider, kind, warn } = rules;
		this.last = { startedAtMs: log.now(), tookMs: Infinity, isComplete: false };
		const { last } = this;
		const fault = await pollAccount({
			provider,
			connection: rules.connect(),
			log,
			keywords: {
				optOutKeywords: rules.optOutKeywords,
				notOptOutKeywords: rules.notOptOutKeywords,
			},
			...(kind === 'poll' ? { scope: 'all' } : { scope: 'ours', sinceMs: this.firstPublishedMs }),
			onFetched: (events) =>
				events.forEach(({ eventId, raw }) => raw && this.raw.set(eventId, raw)),
			warn,
		});
		last.tookMs = Math.abs(log.now() - last.startedAtMs);
		// A vendor may refuse polls for as long as it sends callbacks.
		last.isComplete = fault === null || (kind !== 'poll' && fault.reason === 'not_allowed');
		if (!last.isComplete) return fault;
		await log.write((tx) => saveState(tx, CAUGHT_UP, last.startedAtMs));
		return null;
	}

	/** Whether a STOP that came while n8n was down, through any account, may still be on its way. */
	async mayLackStops(log: Log): Promise<boolean> {
		if (log.now() > this.startedAtMs + LONGEST_WAIT_MS) return false;
		return (await log.read(caughtUpTimes)).some((atMs) => atMs < this.startedAtMs - STARTING_MS);
	}

	async ifDue(log: Log, rules: TriggerRules): Promise<void> {
		if (!rules.provider.account?.poller) return;
		if (rules.kind === 'link' && !(await isOnlyListener(log, rules))) return;
		const sentAtMs = (await log.read((tx) => readState<number>(tx, UNREPORTED_SEND))) ?? 0;
		if (Math.abs(log.now() - this.last.startedAtMs) < this.gapMs(log.now() - sentAtMs)) return;
		const fault = await this.poll(log, rules);
		if (fault) throw fault;
	}

	/** Gives whether the log has all that the vendor had at that time. */
	async until(untilMs: number, log: Log, rules: TriggerRules): Promise<boolean> {
		if (!rules.provider.account?.poller) return true;
		const isRecent = Math.abs(log.now() - this.last.startedAtMs) < SHORT_GAP_MS;
		const isUpToDate = (): boolean => this.last.isComplete && this.last.startedAtMs >= untilMs;
		if (!isUpToDate() && !isRecent) await this.poll(log, rules);
		return isUpToDate();
	}

	private gapMs(sinceSendMs: number): number {
		const { isComplete, tookMs } = this.last;
		const usualMs = isComplete ? USUAL_GAP_MS : MINUTE_MS;
		// During a send, each poll would read all of its reports so far again.
		if (sinceSendMs < SEND_PAUSE_MS) return usualMs;
		const shortestMs = isComplete ? Math.min(SHORT_GAP_MS, tookMs / POLLING_SHARE) : SHORT_GAP_MS;
		// Most reports come soon after their send, so the gaps start short and grow.
		return clamp(sinceSendMs / 3, shortestMs, usualMs);
	}
}
