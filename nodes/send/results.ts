// Puts a verdict into the fields and words of a result.
import { safeSentence } from '../providers/common/secrets';
import type { Draft } from '../providers/common/contract';
import { isoTime } from '../sms/events';
import { counted } from '../core/fault';
import type { Fault } from '../core/fault';
import { costOf } from '../sms/price';
import type { Price } from '../sms/price';
import { memoize } from 'es-toolkit';
import type { SendResult } from '../sms/result';
import type { Cost } from '../sms/text/segments';
import { localTime } from '../sms/time/dates';
import type { Describe } from './types';
import { billedSegments, faultIn, isSubmitted } from './verdicts';
import { afterSending } from './visitors';

/** A preview points out a text that would save a segment by losing this few characters. */
const NEAR_MISS_CHARACTERS = 20;
const UNKNOWN_ADVICE =
	"The message may have been sent. Wait for its delivery report, or look in the provider's console, before you send it again.";

const ACCEPTED = 'accepted the message. A delivery report tells whether it reached the phone.';
const EARLIER_CANCELLED = 'The waiting message that it was to replace is already cancelled.';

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

function withNotes(detail: string, draft: Draft | null): string {
	if (!draft?.cost?.estimate && !draft?.caveat) return detail;
	return [detail, draft.cost?.estimate, draft.caveat].filter(Boolean).join(' ');
}

export function acceptedDetail(providerName: string | undefined): string {
	return `${providerName} ${ACCEPTED}`;
}

/** Whether its detail says no more than `acceptedDetail`. */
export function isPlainlyAccepted({ detail }: SendResult): boolean {
	return detail.endsWith(ACCEPTED);
}

export interface ResultContext {
	provider: { id: string; name: string } | null;
	secrets: readonly string[];
	dryRun?: boolean;
	price?: Price | null;
	/** Set for one-time codes, whose results have a sentence for the person who asked. */
	isCode?: boolean;
}

export function resultWriter({
	provider,
	secrets,
	dryRun = false,
	price = null,
	isCode = false,
}: ResultContext): Describe {
	const sentDetails = {
		accepted: acceptedDetail(provider?.name),
		provider: `${provider?.name} has scheduled the message.`,
		n8n: 'n8n holds the message, and sends it at its time while a trigger for this account is published.',
	};
	const faultDetail = memoize((fault: Fault) =>
		safeSentence(
			fault.status === 'unknown' ? `${fault.message} ${UNKNOWN_ADVICE}` : fault.message,
			secrets,
		),
	);
	const sendAt = memoize(isoTime);
	const dueNote = memoize((zone: string) =>
		memoize((ms: number) => ` It is due at ${localTime(ms, zone)}.`),
	);

	// Whatever the provider wrote could echo a key.
	const safe = (text?: string | null): string | null => (text ? safeSentence(text, secrets) : null);
	const safeForBatch = memoize(safe);

	return (verdict) => {
		const { to, country, draft, sendAtMs, reference, messageId } = verdict.message;
		const { campaign, logId, earlier } = verdict.message;
		// A previewed resend keeps the failed message's log id, so that the real send is linked to it too.
		const previewedTry = dryRun && earlier?.saysFailed ? earlier.logId : null;
		const fault = faultIn(verdict);
		const outcome = verdict.state === 'tried' ? verdict.outcome : null;
		const cost = draft?.cost ?? null;
		const sent = sendAtMs === null ? 'accepted' : 'scheduled';
		const { zone, heldBy, scheduleId = null } = verdict.message;
		const due = sendAtMs === null ? '' : dueNote(zone ?? 'UTC')(sendAtMs);
		const preview = to && safe(draft?.preview?.(to));
		const detail = fault
			? faultDetail(fault)
			: (outcome ? sentDetails[heldBy ?? 'accepted'] : previewDetail(cost)) +
				due +
				(preview ? ` ${preview}` : '');
		const lostEarlier = outcome && verdict.message.supersedes ? ` ${EARLIER_CANCELLED}` : '';
		// An id is given only where a report can come for it.
		const reportable = verdict.state === 'ready' || isSubmitted(verdict);
		const vendorId = outcome?.messageId === messageId ? null : safe(outcome?.messageId);
		const charged = reportable ? price : null;
		return {
			status: fault?.status ?? (outcome ? sent : 'preview'),
			reason: fault?.reason ?? null,
			detail: fault ? detail + lostEarlier : withNotes(detail, draft),
			to,
			country,
			text: draft?.text ?? null,
			encoding: cost?.encoding ?? null,
			segments: cost?.segments ?? null,
			unicodeCharacters: cost?.unicodeCharacters ?? null,
			provider: provider?.id ?? null,
			providerCode: safeForBatch(fault?.providerCode ?? outcome?.providerCode),
			messageId: reportable ? (vendorId ?? messageId) : null,
			batchId: safeForBatch(outcome?.batchId),
			scheduleId:
				heldBy === 'n8n' && outcome
					? (outcome.scheduleId ?? null)
					: (safeForBatch(outcome?.scheduleId) ?? scheduleId),
			heldBy: reportable || scheduleId ? heldBy : null,
			sendAt: sendAt(sendAtMs),
			reference,
			channel: safe(outcome?.channel) ?? draft?.channel ?? null,
			dryRun,
			...(verdict.message.isTimeLost && { sendAtUnknown: true }),
			...(isCode && !dryRun && { visitorMessage: afterSending(fault) }),
			campaign,
			logId: logId ?? previewedTry,
			cost: costOf(billedSegments(verdict.message), charged),
			currency: charged?.currency ?? null,
		};
	};
}
