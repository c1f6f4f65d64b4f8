import type { Sender } from '../providers/types';
import { each } from './clock';
import { repeatedNumbers } from './recipients';
import type { ReadyRecipient } from './types';

export type Batch = ReadyRecipient[];

interface Group {
	batches: Batch[];
	firstWithRoom: number;
	/** The last batch that each number went into. */
	lastBatch: Map<string, number>;
}

/**
 * Recipients that can share a request, in as few batches as possible. Without caller-made ids a
 * number appears once in a batch, so that each id in the reply finds its row. With them it may
 * repeat, but not with the same text, which a provider would take for a mistake.
 */
export async function makeBatches(
	recipients: ReadyRecipient[],
	sender: Sender,
	size: number,
): Promise<Batch[]> {
	if (size === 1) return recipients.map((recipient) => [recipient]);
	const groups = new Map<string, Group>();
	const inOrder: Batch[] = [];
	const repeated = await repeatedNumbers(recipients);
	await each(recipients, (recipient) => {
		const { to, draft, sendAtMs } = recipient;
		const reference = sender.referencePerRequest ? recipient.reference : null;
		const groupKey =
			sendAtMs === null && reference === null
				? draft.batchKey
				: JSON.stringify([draft.batchKey, sendAtMs, reference]);
		let group = groups.get(groupKey);
		if (!group)
			groups.set(groupKey, (group = { batches: [], firstWithRoom: 0, lastBatch: new Map() }));

		const slot = sender.makeId && repeated.has(to) ? `${to} ${draft.wording}` : to;
		let index = Math.max(group.firstWithRoom, (group.lastBatch.get(slot) ?? -1) + 1);
		while (group.batches[index]?.length === size) index++;
		if (index === group.batches.length) inOrder.push((group.batches[index] = []));
		group.batches[index].push(recipient);
		if (repeated.has(to)) group.lastBatch.set(slot, index);
		while (group.batches[group.firstWithRoom]?.length === size) group.firstWithRoom++;
	});
	return inOrder;
}
