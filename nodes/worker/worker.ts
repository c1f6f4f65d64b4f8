// A published trigger is its account's worker: it has the credential, and a timer.
import { clearInterval, setInterval } from 'node:timers';
import { setTimeout } from 'node:timers/promises';
import { systemClock } from '../core/clock';
import { messageOf } from '../core/fault';
import { recordOverdueReplies } from '../receive/record';
import { LEASE_MS, renew, retire } from '../receive/registration';
import { resumeExecutions } from '../receive/resume';
import type { TriggerRules } from '../receive/triggerRules';
import { alertUnconfirmed } from '../receive/unconfirmed';
import type { SmsEvent } from '../sms/events';
import { releaseHandovers } from '../store/handovers';
import type { Log } from '../store/log';
import { nextDueTime } from '../store/outbox';
import { triggerKey } from '../store/schema/keys';
import { CatchUp } from './catchUp';
import { startWaitingEvents } from './startEvents';
import { WaitingMessages } from './waitingMessages';

const TICK_MS = 2000;
const LAST_ANSWERS_MS = 10_000;

export interface WorkerHost {
	/** With the credential as it is now. */
	readRules(): Promise<TriggerRules>;
	/** Starts the workflow. Gives whether n8n has stored the execution. */
	start(events: SmsEvent[]): Promise<boolean>;
}

export class Worker {
	readonly catchUp = new CatchUp();

	private timer: NodeJS.Timeout | undefined;

	private firstPoll: Promise<void> | undefined;

	private renewedAtMs = -Infinity;

	private readonly stopping = new AbortController();

	private readonly waiting = new WaitingMessages(this.stopping.signal);

	private readonly running = new Map<string, Promise<void>>();

	private readonly lastWarnings = new Map<string, string>();

	constructor(
		private readonly host: WorkerHost,
		private rules: TriggerRules,
	) {}

	/** Rejects if the log cannot be used. The timer runs all the same, and tries again. */
	async start(): Promise<void> {
		this.timer = setInterval(() => {
			void this.job('alarm', (log) => this.tickWhenDue(log));
			void this.tick();
		}, TICK_MS).unref();
		await this.renew();
		// Frees the events that the previous worker had locked when it stopped.
		const log = await this.rules.openLog();
		await log.write((tx) => releaseHandovers(tx, triggerKey(this.rules.trigger)));
	}

	/** Never rejects: nothing may keep a workflow from being switched off. */
	async stop(): Promise<void> {
		clearInterval(this.timer);
		this.stopping.abort();
		await this.running.get('renew');
		// Held messages whose requests are under way should get their answers logged.
		await Promise.race([
			this.running.get('outbox'),
			setTimeout(LAST_ANSWERS_MS, null, { ref: false }),
		]);
		await this.job('retire', (log) => log.write((tx) => retire(tx, this.rules)));
	}

	/** Starts each job that is not still at work, so that a slow one holds up no other. */
	async tick(): Promise<void> {
		if (Math.abs(systemClock.now() - this.renewedAtMs) > LEASE_MS / 3)
			await this.job('renew', () => this.renew());
		const { rules, host, catchUp, waiting } = this;
		const { signal } = this.stopping;
		if (signal.aborted || this.renewedAtMs === -Infinity) return;
		const startEvents = (): Promise<void> =>
			this.job('events', (log) =>
				startWaitingEvents(log, { rules, host, signal, raw: catchUp.raw }),
			);
		const hearsReplies = rules.kind !== 'link';
		const polling = this.job('poll', (log) => catchUp.ifDue(log, rules));
		this.firstPoll ??= polling;
		await Promise.all([
			polling,
			startEvents(),
			hearsReplies && this.job('pieces', (log) => recordOverdueReplies(log, rules)),
			this.job('outbox', async (log) => {
				// Someone may have said STOP while nothing was listening.
				await this.firstPoll;
				if (!signal.aborted && !(await catchUp.mayLackStops(log)))
					await waiting.sendDue(log, rules);
			}),
			this.job('take back', (log) => waiting.takeBack(log, rules)),
			hearsReplies &&
				this.job('questions', (log) =>
					resumeExecutions(log, this.warnOnce('resume'), (untilMs) =>
						catchUp.until(untilMs, log, rules),
					),
				),
		]);
		await startEvents();
	}

	/** A held message that falls due between two ticks need not wait for the second. */
	private async tickWhenDue(log: Log): Promise<void> {
		const waitMs = (await log.read(nextDueTime)) - log.now();
		if (waitMs >= TICK_MS) return;
		// A timer can fire a millisecond early.
		await setTimeout(Math.max(0, waitMs) + 1, null, { ref: false });
		if (!this.stopping.signal.aborted) void this.tick();
	}

	private async renew(): Promise<void> {
		const rules = (this.rules = await this.host.readRules());
		const log = await rules.openLog();
		if (this.stopping.signal.aborted) return;
		this.catchUp.firstPublishedMs = await log.write(async (tx) => {
			const firstPublishedMs = await renew(tx, rules);
			await alertUnconfirmed(tx);
			return firstPublishedMs;
		});
		this.renewedAtMs = log.now();
	}

	/** A fault that lasts would otherwise fill n8n's log, every few seconds. */
	private warnOnce(subject: string): (message: string) => void {
		return (message) => {
			if (this.lastWarnings.get(subject) !== message) this.rules.warn(message);
			this.lastWarnings.set(subject, message);
		};
	}

	private job(name: string, work: (log: Log) => Promise<void>): Promise<void> {
		const running =
			this.running.get(name) ??
			this.rules
				.openLog()
				.then(work)
				.catch((error: unknown) => this.warnOnce(name)(messageOf(error)))
				.finally(() => this.running.delete(name));
		this.running.set(name, running);
		return running;
	}
}
