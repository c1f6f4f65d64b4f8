// Builds the reports and replies of a vendor that carries only SMS.
import { textOf } from '../../core/data';
import type { FieldsOf, ProviderEvent } from '../../sms/events';
import { reportedNumber } from '../../sms/phone/number';

/** What a vendor's statuses mean, by its own word or code for each. */
export type StatusTable = Readonly<Record<string, FieldsOf<'delivery'>>>;

/** The statuses that most vendors have. */
export const STATUS = {
	sent: { status: 'sent', detail: 'The operator took the message.' },
	buffered: { status: 'pending', detail: 'The message is waiting at the operator.' },
	delivered: { status: 'delivered', detail: 'The message reached the phone.' },
	expired: { status: 'failed', reason: 'expired', detail: 'The phone was not reached in time.' },
	failed: { status: 'failed', reason: 'undeliverable', detail: 'It could not be delivered.' },
	rejected: { status: 'failed', reason: 'undeliverable', detail: 'The operator refused it.' },
} satisfies StatusTable;

type Envelope = Omit<ProviderEvent, 'type' | 'fields'>;

/** An event's fields, with the named ones still as the vendor wrote them. */
type WithUnread<Fields, Name extends string> = Omit<Fields, Name> & Partial<Record<Name, unknown>>;

function numberIn(value: unknown): string | null {
	return reportedNumber(textOf(value));
}

export function smsReport(
	envelope: Envelope,
	{
		from,
		to,
		cost = null,
		currency = null,
		...rest
	}: WithUnread<FieldsOf<'delivery'>, 'from' | 'to'>,
): ProviderEvent {
	const fields = {
		...rest,
		from: numberIn(from),
		to: numberIn(to),
		service: 'sms',
		channel: 'sms',
		cost,
		currency: cost === null ? null : currency,
	};
	return { type: 'delivery', ...envelope, fields };
}

export function smsReply(
	envelope: Envelope,
	{ from, to, text, ...rest }: WithUnread<FieldsOf<'reply'>, 'from' | 'to' | 'text'>,
): ProviderEvent {
	const fields = { ...rest, from: numberIn(from), to: numberIn(to), text: textOf(text) ?? '' };
	return { type: 'reply', ...envelope, fields };
}
