import type { SmsEvent } from '../sms/events';

/** A callback that is larger still gets an execution, alone. */
const MAX_SHARED_EVENTS = 1000;

/** What a callback is to do: start an execution, or answer as the one that carried its events did. */
export type Part = { start: SmsEvent[] } | { stored: boolean };

interface Waiter {
	events: SmsEvent[];
	acknowledged: Promise<boolean>;
	wake(part: Part): void;
}

/** A trigger is in here while n8n is storing one of its executions. */
const queues = new Map<string, Waiter[]>();

function nextGroup(queue: Waiter[]): Waiter[] {
	let count = 0;
	const overflow = queue.findIndex(({ events }) => (count += events.length) > MAX_SHARED_EVENTS);
	return queue.splice(0, overflow === -1 ? queue.length : Math.max(overflow, 1));
}

async function serve(trigger: string, queue: Waiter[]): Promise<void> {
	queues.set(trigger, queue);
	while (queue.length > 0) {
		const group = nextGroup(queue);
		const [carrier, ...carried] = group;
		carrier.wake({ start: group.flatMap(({ events }) => events) });
		const stored = await carrier.acknowledged;
		for (const { wake } of carried) wake({ stored });
	}
	queues.delete(trigger);
}

/** A lone callback starts at once. Those that come while it is being stored share the next execution. */
export function shareExecution(
	trigger: string,
	events: SmsEvent[],
	acknowledged: Promise<boolean>,
): Promise<Part> {
	return new Promise((wake) => {
		const waiter = { events, acknowledged, wake };
		const queue = queues.get(trigger);
		if (queue) queue.push(waiter);
		else void serve(trigger, [waiter]);
	});
}
