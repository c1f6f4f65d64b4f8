import { Fault } from '../sms/fault';
import { each } from './clock';
import { isReady, readyOnes, repeatedNumbers } from './recipients';
import type { ReadyRecipient, Recipient, SendSettings } from './types';

const MAX_RECIPIENTS = 250_000;
/** An earlier node that works out "in two hours" for each row gives times this close. */
const SAME_TIME_MS = 60_000;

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
	fault: Fault,
): Promise<void> {
	const seen = new Set<string>();
	await each(recipients, (recipient) => {
		const key = isReady(recipient) ? keyOf(recipient) : null;
		if (key === null) return;
		if (seen.has(key)) recipient.fault = fault;
		else seen.add(key);
	});
}

function duplicateOf({ rowIndex }: Recipient): Fault {
	return new Fault(
		'duplicate',
		`Row ${rowIndex + 1} has the same message for this number, so this one was left out. To send both, turn on 'Allow Duplicates'.`,
	);
}

async function markDuplicates(recipients: Recipient[]): Promise<void> {
	const repeated = await repeatedNumbers(recipients);
	const firsts = new Map<string, Recipient>();
	await each(recipients, (recipient) => {
		if (!isReady(recipient) || !repeated.has(recipient.to)) return;
		const { to, onceKey, draft, askedAtMs, sendAtMs } = recipient;
		const key = (time: string): string => `${onceKey ?? to} ${time} ${draft.wording}`;
		const span = askedAtMs === null ? null : Math.floor(askedAtMs / SAME_TIME_MS);
		const near = (span === null ? [] : [span - 1, span, span + 1])
			.map((neighbour) => firsts.get(key(`~${neighbour}`)))
			.find(
				(other) => other && Math.abs(Number(other.askedAtMs) - Number(askedAtMs)) < SAME_TIME_MS,
			);
		const first = firsts.get(key(`${sendAtMs}`)) ?? near;
		if (first) return void (recipient.fault = duplicateOf(first));
		firsts.set(key(`${sendAtMs}`), recipient);
		if (span !== null) firsts.set(key(`~${span}`), recipient);
	});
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
	if (!settings.allowDuplicates) await markDuplicates(recipients);
	await markRepeats(recipients, ({ messageId }) => messageId?.toLowerCase() ?? null, SAME_ID);

	const ready = await readyOnes(recipients);
	checkRecipientLimit(ready.length);
	const stop =
		(settings.stopOnInvalid ? invalidRowStop(recipients) : null) ??
		budgetStop(ready, settings.maxTotalSegments);
	if (stop) for (const recipient of ready) recipient.fault = stop;

	await markRepeats(ready, ({ onceKey }) => onceKey, SAME_KEY);
}
