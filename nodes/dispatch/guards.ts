import { Fault } from '../sms/fault';
import { each } from './clock';
import { isReady, readyOnes, repeatedNumbers } from './recipients';
import type { ReadyRecipient, Recipient, SendSettings } from './types';

const MAX_RECIPIENTS = 250_000;

const SAME_KEY = new Fault(
	'already_sent',
	"An earlier row has the same number and 'Send Once Key', so this one was left out.",
);
const SAME_ID = new Fault(
	'invalid_value',
	"An earlier message has the same 'Message ID'. Give each recipient an ID of its own.",
);

export function checkRecipientLimit(count: number): void {
	if (count <= MAX_RECIPIENTS) return;
	throw new Fault(
		'run_stopped',
		'Nothing was sent, because one run takes 250,000 recipients at most. Split the list, for example with Loop Over Items.',
	);
}

/** A text that the provider does not reveal, or a call, is billed at least once. */
export function billedSegments({ draft }: Recipient): number {
	return draft?.cost?.segments ?? 1;
}

/** Marks every recipient whose key an earlier one has. */
async function markRepeats(
	recipients: Recipient[],
	keyOf: (recipient: ReadyRecipient) => string | null,
	faultFor: (first: Recipient) => Fault,
): Promise<void> {
	const firsts = new Map<string, Recipient>();
	await each(recipients, (recipient) => {
		const key = isReady(recipient) ? keyOf(recipient) : null;
		if (key === null) return;
		const first = firsts.get(key);
		if (first) recipient.fault = faultFor(first);
		else firsts.set(key, recipient);
	});
}

function duplicateOf({ rowIndex }: Recipient): Fault {
	return new Fault(
		'duplicate',
		`Row ${rowIndex + 1} has the same message for this number, so this one was left out. To send both, turn on 'Allow Duplicates'.`,
	);
}

function invalidRowStop(recipients: Recipient[]): Fault | null {
	const failed = recipients.filter(({ fault }) => fault?.status === 'failed');
	if (failed.length === 0) return null;
	const [{ rowIndex, fault }] = failed;
	return new Fault(
		'run_stopped',
		`Nothing was sent, because 'Stop on Invalid Row' is on and ${failed.length} failed the checks. The first is row ${rowIndex + 1}: ${fault?.message}`,
	);
}

function budgetStop(ready: Recipient[], budget: number | null): Fault | null {
	if (budget === null) return null;
	const total = ready.reduce((sum, recipient) => sum + billedSegments(recipient), 0);
	if (total <= budget) return null;
	return new Fault(
		'over_budget',
		`Nothing was sent, because this run takes ${total} segments and 'Max Total Segments' is ${budget}. Shorten the text or the list, or raise the limit.`,
	);
}

/** The checks that compare rows with each other. All come before the first request. */
export async function applyGuards(recipients: Recipient[], settings: SendSettings): Promise<void> {
	if (!settings.allowDuplicates) {
		const repeated = await repeatedNumbers(recipients);
		await markRepeats(
			recipients,
			({ to, sendAtMs, onceKey, draft }) =>
				repeated.has(to) ? `${onceKey ?? to} ${sendAtMs} ${draft.wording}` : null,
			duplicateOf,
		);
	}
	await markRepeats(
		recipients,
		({ messageId }) => messageId?.toLowerCase() ?? null,
		() => SAME_ID,
	);

	const ready = await readyOnes(recipients);
	checkRecipientLimit(ready.length);
	const stop =
		(settings.stopOnInvalid ? invalidRowStop(recipients) : null) ??
		budgetStop(ready, settings.maxTotalSegments);
	if (stop) for (const recipient of ready) recipient.fault = stop;

	await markRepeats(
		ready,
		({ onceKey }) => onceKey,
		() => SAME_KEY,
	);
}
