// Long loops share n8n's one thread with its editor and its webhooks.
import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 5;

/** Shared by all loops, so that several short ones in a row cannot add up to a stall. */
let sliceEnd = 0;

let lastYield: Promise<void> = Promise.resolve();

/** Gives n8n a turn. Callers resume one per turn, so that many at once cannot stall it. */
export function yieldToHost(): Promise<void> {
	return (lastYield = lastYield.then(() => setImmediate()));
}

/** A loop over a long list that lets n8n answer other requests meanwhile. */
export async function eachIndex(
	count: number,
	step: (index: number) => void | Promise<void>,
): Promise<void> {
	for (let index = 0; index < count; index++) {
		const pending = step(index);
		if (pending) await pending;
		// The time is checked after every step: while garbage is collected, one step can take milliseconds.
		if (performance.now() > sliceEnd) {
			await setImmediate();
			sliceEnd = performance.now() + SLICE_MS;
		}
	}
}

export function each<T>(list: readonly T[], step: (entry: T) => unknown): Promise<void> {
	return eachIndex(list.length, (index) => {
		step(list[index]);
	});
}

export async function mapEach<T, U>(
	list: readonly T[],
	change: (entry: T, index: number) => U,
): Promise<U[]> {
	const changed: U[] = [];
	await each(list, (entry) => changed.push(change(entry, changed.length)));
	return changed;
}
