import { setImmediate, setTimeout } from 'node:timers/promises';

const SLICE_MS = 25;

/** Shared by all loops, so that several short ones in a row cannot add up to a stall. */
let sliceEnd = 0;

/** Ends early, without an error, when the signal fires. */
export async function pause(ms: number, signal?: AbortSignal): Promise<void> {
	if (ms > 0) await setTimeout(ms, undefined, { signal }).catch(() => undefined);
}

let lastTurn: Promise<void> = Promise.resolve();

/** Each caller goes on in a turn of the event loop of its own, so their work cannot add up. */
export function ownTurn(): Promise<void> {
	return (lastTurn = lastTurn.then(() => setImmediate()));
}

/** A loop over a long list that lets n8n answer other requests meanwhile. */
export async function eachIndex(
	count: number,
	step: (index: number) => void | Promise<void>,
): Promise<void> {
	for (let index = 0; index < count; index++) {
		const pending = step(index);
		if (pending) await pending;
		// After every step: while the garbage collector marks, a single one can take milliseconds.
		if (performance.now() > sliceEnd) {
			await setImmediate();
			sliceEnd = performance.now() + SLICE_MS;
		}
	}
}

export function each<T>(list: readonly T[], step: (entry: T) => void): Promise<void> {
	return eachIndex(list.length, (index) => step(list[index]));
}
