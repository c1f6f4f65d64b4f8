import { each } from './clock';
import type { ReadyRecipient, Recipient } from './types';

export function isReady(recipient: Recipient): recipient is ReadyRecipient {
	return recipient.fault === null && recipient.to !== null && recipient.draft !== null;
}

export async function readyOnes(recipients: Recipient[]): Promise<ReadyRecipient[]> {
	const ready: ReadyRecipient[] = [];
	await each(recipients, (recipient) => void (isReady(recipient) && ready.push(recipient)));
	return ready;
}

/** Few numbers repeat, and only those need their texts compared. */
export async function repeatedNumbers(recipients: Recipient[]): Promise<Set<string | null>> {
	const [seen, repeated] = [new Set<string | null>(), new Set<string | null>()];
	await each(recipients, ({ to }) => void (seen.has(to) ? repeated : seen).add(to));
	return repeated;
}
