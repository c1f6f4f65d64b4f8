import { Fault, messageOf } from '../sms/fault';
import type { Batch } from './batches';
import type { Recipient } from './types';

const MIN_WAVE_RECIPIENTS = 50;
const LOOKUP_CHUNK = 2000;

const ALREADY_SENT = new Fault(
	'already_sent',
	"Another run of this node has sent, or may have sent, to this number with the same 'Send Once Key'.",
);

/** n8n's dedupe store, which has no lock and no read-only lookup. */
export interface KeyStore {
	/** Equal for all executions that share the keys. */
	scope: string;
	/** Records the keys, and returns those that were there before. */
	record(keys: string[]): Promise<string[]>;
	forget(keys: string[]): Promise<void>;
}

/** A stored format: n8n keeps a hash of this text, so any change would forget every key. */
export function storeKey(key: string, to: string): string {
	return `${to} ${key}`;
}

const turns = new Map<string, Promise<unknown>>();

/** Each call rewrites the whole record, so overlapping executions must take turns. */
function inTurn<T>(scope: string, work: () => Promise<T>): Promise<T> {
	const result = (turns.get(scope) ?? Promise.resolve()).then(work);
	const turn: Promise<unknown> = result
		.catch(() => undefined)
		.then(() => turns.get(scope) === turn && turns.delete(scope));
	turns.set(scope, turn);
	return result;
}

function keysOf(recipients: Recipient[]): string[] {
	return [...new Set(recipients.flatMap(({ onceKey }) => onceKey ?? []))];
}

function markKnown(recipients: Recipient[], knownKeys: Set<string>): void {
	for (const recipient of recipients) {
		if (recipient.onceKey !== null && knownKeys.has(recipient.onceKey))
			recipient.fault = ALREADY_SENT;
	}
}

function storeFault(error: unknown): Fault {
	return new Fault(
		'run_stopped',
		`This was not sent, because n8n could not check its 'Send Once Key' (${messageOf(error)}). Save the workflow, and run it again.`,
	);
}

/** Groups of batches to reserve together. A crash holds back at most one group's unsent rows. */
export function makeWaves(batches: Batch[], concurrency: number): Batch[][] {
	const waves: Batch[][] = [];
	let size = Infinity;
	for (const batch of batches) {
		if (size >= MIN_WAVE_RECIPIENTS && (waves.at(-1)?.length ?? Infinity) >= concurrency) {
			waves.push([]);
			size = 0;
		}
		waves[waves.length - 1].push(batch);
		size += batch.length;
	}
	return waves;
}

export class SendOnce {
	constructor(
		private readonly store: KeyStore,
		private readonly warn: (message: string) => void,
	) {}

	/** Marks those whose key was taken. If the store fails, gives the fault that stops the run. */
	async reserve(recipients: Recipient[]): Promise<Fault | null> {
		try {
			markKnown(
				recipients,
				new Set(await inTurn(this.store.scope, () => this.store.record(keysOf(recipients)))),
			);
			return null;
		} catch (error) {
			return storeFault(error);
		}
	}

	/** Frees the keys of reserved recipients whose phones surely have no such message. */
	async release(reserved: Recipient[]): Promise<void> {
		const unsent = reserved.filter(
			({ fault }) => fault?.status === 'failed' || fault?.reason === 'opted_out',
		);
		if (unsent.length === 0) return;
		try {
			await inTurn(this.store.scope, () => this.store.forget(keysOf(unsent)));
		} catch (error) {
			this.warn(
				`n8n could not free the 'Send Once Key' of ${unsent.length} unsent rows (${messageOf(error)}). Send them with a new key.`,
			);
		}
	}

	/** A row that failed unreserved may have gone out in an earlier run. Failover must not get it. */
	async markAlreadySent(failed: Recipient[]): Promise<void> {
		for (let start = 0; start < failed.length; start += LOOKUP_CHUNK) {
			const chunk = failed.slice(start, start + LOOKUP_CHUNK);
			try {
				markKnown(chunk, await inTurn(this.store.scope, () => this.lookUp(keysOf(chunk))));
			} catch (error) {
				for (const recipient of chunk) recipient.fault = storeFault(error);
			}
		}
	}

	private async lookUp(keys: string[]): Promise<Set<string>> {
		const known = new Set(await this.store.record(keys));
		if (known.size < keys.length) await this.store.forget(keys.filter((key) => !known.has(key)));
		return known;
	}
}
