import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Callback, Simulator } from '../types';
import { exchange, isLoopback } from './outgoing';
import type { Answer, Outgoing } from './outgoing';

const CONCURRENCY = 8;
const RETRY_DELAYS_MS = [100, 200, 400];
// Lets the reply to a send leave before the callbacks that it causes.
const HEAD_START_MS = 10;

/** Called again whenever a fresh signature is wanted; the event itself must not change. */
export type Signer = () => Callback;

type Settings = Pick<
	Simulator,
	'callbackMode' | 'resignRetries' | 'callbackTimeoutMs' | 'callbackLog' | 'latencyMs'
>;

interface Job {
	url: string;
	/** The callbacks about one message, which go one after another. */
	callbacks: Signer[];
	done: (lastStatus: number | null) => void;
}

/** Delivers callbacks. Stopping is final: a reset makes a new courier. */
export class Courier {
	private waiting: Job[] = [];
	private readonly workers = new Set<Promise<void>>();
	private readonly stopper = new AbortController();

	constructor(
		private readonly settings: Settings,
		private readonly successStatuses: number[],
	) {
		setMaxListeners(0, this.stopper.signal);
	}

	send(url: string, callbacks: Signer[]): Promise<number | null> {
		return new Promise((done) => {
			this.waiting.push({ url, callbacks, done });
			if (this.workers.size < CONCURRENCY) this.startWorker();
		});
	}

	/** A single attempt, as in a URL check. It is only logged when the URL is out of bounds. */
	probe(outgoing: Outgoing): Promise<Answer | null> {
		const { url, body } = outgoing;
		if (!isLoopback(url)) this.settings.callbackLog.push({ url, body, status: null });
		return this.exchange(outgoing);
	}

	async settled(): Promise<void> {
		while (this.workers.size > 0) await Promise.all(this.workers);
	}

	stop(): void {
		this.stopper.abort();
		for (const job of this.waiting) job.done(null);
		this.waiting = [];
	}

	private get stopped(): boolean {
		return this.stopper.signal.aborted;
	}

	private startWorker(): void {
		const worker: Promise<void> = this.pause(this.settings.latencyMs + HEAD_START_MS).then(
			async () => {
				for (let job = this.nextJob(); job; job = this.nextJob()) job.done(await this.run(job));
				this.workers.delete(worker);
			},
		);
		this.workers.add(worker);
	}

	private nextJob(): Job | undefined {
		return this.settings.callbackMode === 'reordered' ? this.waiting.pop() : this.waiting.shift();
	}

	private async run({ url, callbacks }: Job): Promise<number | null> {
		const mode = this.settings.callbackMode;
		let status: number | null = null;
		for (const sign of mode === 'reordered' ? callbacks.toReversed() : callbacks) {
			const signer = this.settings.resignRetries ? sign : keepSignature(sign);
			status = await this.deliver(url, signer);
			if (mode === 'repeated') status = await this.deliver(url, signer);
		}
		return status;
	}

	private async deliver(url: string, sign: Signer): Promise<number | null> {
		let status = await this.attempt(url, sign);
		for (const delayMs of RETRY_DELAYS_MS) {
			if (!isLoopback(url) || (status !== null && this.successStatuses.includes(status))) break;
			await this.pause(delayMs);
			status = await this.attempt(url, sign);
		}
		return status;
	}

	private async attempt(url: string, sign: Signer): Promise<number | null> {
		if (this.stopped) return null;
		const { headers, body } = sign();
		const status = (await this.exchange({ method: 'POST', url, headers, body }))?.status ?? null;
		if (!this.stopped) this.settings.callbackLog.push({ url, body, status });
		return status;
	}

	private exchange(outgoing: Outgoing): Promise<Answer | null> {
		return exchange(outgoing, {
			timeoutMs: this.settings.callbackTimeoutMs,
			signal: this.stopper.signal,
		});
	}

	private pause(ms: number): Promise<void> {
		return sleep(ms, undefined, { signal: this.stopper.signal }).catch(() => undefined);
	}
}

function keepSignature(sign: Signer): Signer {
	const callback = sign();
	return () => callback;
}
