// With this imported, backoff and pacing move the node's clock on instead of being waited for.
import { systemClock } from '../../nodes/core/clock';

export const pauses: number[] = [];

let skippedMs = 0;
/** The clock for waits never goes back, not even between tests. */
let allSkippedMs = 0;

systemClock.now = () => Date.now() + skippedMs;
systemClock.monotonicMs = () => Math.floor(performance.now()) + allSkippedMs;
systemClock.sleep = async (ms) => {
	if (ms <= 0) return;
	pauses.push(ms);
	skippedMs += ms;
	allSkippedMs += ms;
};

export function resetClock() {
	pauses.length = 0;
	skippedMs = 0;
}

beforeEach(resetClock);
