import { hideSecrets } from '../providers/common/secrets';
import { isoTime } from '../sms/events';
import type { Fault } from '../sms/fault';
import { remember } from '../sms/remember';
import type { SendResult } from '../sms/result';
import type { Cost } from '../sms/text/segments';
import type { Recipient } from './types';

/** A text this close to the segment before it is worth trimming. */
const NEAR_MISS_CHARACTERS = 20;
const UNKNOWN_ADVICE =
	"The message may have been sent. Wait for its delivery report, or look in the provider's console, before you send it again.";

export function counted(count: number, noun: string): string {
	return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}

function previewDetail(cost: Cost | null): string {
	if (!cost)
		return 'Dry run: this would be sent. The provider does not reveal its text, so it counts as 1 segment.';
	const notes = [`Dry run: this would be sent as ${counted(cost.segments, 'segment')}.`];
	if (cost.overBy > 0 && cost.overBy <= NEAR_MISS_CHARACTERS) {
		notes.push(
			`It is ${counted(cost.overBy, 'character')} over ${counted(cost.segments - 1, 'segment')}.`,
		);
	}
	if (cost.unicodeCharacters.length > 0) {
		notes.push(
			`It needs Unicode, which fits 70 characters in a segment instead of 160, because of ${cost.unicodeCharacters.slice(0, 10).join(' ')}.`,
		);
	}
	return notes.join(' ');
}

export interface ResultContext {
	provider: { id: string; name: string } | null;
	secrets: readonly string[];
	dryRun?: boolean;
}

export function resultWriter({
	provider,
	secrets,
	dryRun = false,
}: ResultContext): (recipient: Recipient) => SendResult {
	const sentDetails = {
		accepted: `${provider?.name} accepted the message. A delivery report tells whether it reached the phone.`,
		scheduled: `${provider?.name} will send the message at the time in sendAt.`,
	};
	const faultDetail = remember((fault: Fault) =>
		hideSecrets(
			fault.status === 'unknown' ? `${fault.message} ${UNKNOWN_ADVICE}` : fault.message,
			secrets,
		),
	);
	const sendAt = remember(isoTime);

	return ({ to, country, draft, sendAtMs, reference, messageId, fault, outcome }) => {
		const cost = draft?.cost ?? null;
		const sent = sendAtMs === null ? 'accepted' : 'scheduled';
		const detail = fault ? faultDetail(fault) : outcome ? sentDetails[sent] : previewDetail(cost);
		// An id is given only where a report can come for it.
		const reportable = !fault || fault.status === 'unknown';
		return {
			status: fault?.status ?? (outcome ? sent : 'preview'),
			reason: fault?.reason ?? null,
			detail: !fault && cost?.estimate ? `${detail} ${cost.estimate}` : detail,
			to,
			country,
			text: draft?.text ?? null,
			encoding: cost?.encoding ?? null,
			segments: cost?.segments ?? null,
			unicodeCharacters: cost?.unicodeCharacters ?? null,
			provider: provider?.id ?? null,
			providerCode: fault?.providerCode ?? outcome?.providerCode ?? null,
			messageId: reportable ? (outcome?.messageId ?? messageId) : null,
			batchId: outcome?.batchId ?? null,
			scheduleId: outcome?.scheduleId ?? null,
			sendAt: sendAt(sendAtMs),
			reference,
			channel: outcome?.channel ?? draft?.channel ?? null,
			dryRun,
		};
	};
}
