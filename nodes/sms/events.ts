import { createHash } from 'node:crypto';
import type { Reason } from '../core/reasons';

export const EVENT_TYPES = [
	'delivery',
	'reply',
	'audit',
	'verification',
	'alert',
	'other',
] as const;

export const DELIVERY_STATUSES = [
	'pending',
	'sent',
	'delivered',
	'failed',
	'cancelled',
	'clicked',
	'not_clicked',
	'unknown',
] as const;

export type EventType = (typeof EVENT_TYPES)[number];
export type DeliveryStatus = (typeof DELIVERY_STATUSES)[number];

type Text = string | null;

function blank<T = string>(): T | null {
	return null;
}

/** Every field of each type of event, with its value where the provider gives none. */
const BLANK_FIELDS = {
	delivery: {
		status: 'unknown' as DeliveryStatus,
		final: false,
		messageId: blank(),
		batchId: blank(),
		/** Our own number or sender name. */
		from: blank(),
		to: blank(),
		service: blank(),
		channel: blank(),
		reason: blank<Reason>(),
		detail: blank(),
		providerCode: blank(),
		segments: blank<number>(),
		cost: blank<number>(),
		currency: blank(),
		reference: blank(),
		customArgs: blank<Record<string, unknown>>(),
		templateId: blank(),
		lossStep: blank<number>(),
		lossSource: blank(),
	},
	reply: { from: blank(), to: blank(), text: blank(), optOut: false, optIn: false },
	audit: {
		subject: blank<'template' | 'signature' | 'login' | 'key' | 'api_call' | 'message_history'>(),
		subjectId: blank(),
		status: blank<'approved' | 'rejected'>(),
		action: blank(),
		actor: blank(),
		actorIp: blank(),
		detail: blank(),
	},
	verification: {
		status: blank<'verified' | 'failed' | 'expired'>(),
		messageId: blank(),
		to: blank(),
	},
	alert: {
		subject: blank<
			| 'low_balance'
			| 'low_verification_rate'
			| 'callbacks_refused'
			| 'callbacks_unread'
			| 'not_taken_back'
			| 'send_unconfirmed'
			| 'rows_not_sent'
		>(),
		detail: blank(),
		value: blank<number>(),
		threshold: blank<number>(),
	},
	other: {},
};

export type FieldsOf<T extends EventType> = Partial<(typeof BLANK_FIELDS)[T]>;

/** One piece of a long reply. The pieces of a reply share its `reference`. */
export interface Piece {
	reference: string;
	index: number;
	count: number;
}

/** The one part of a long message that a report is about. Its `messageId` names the whole message. */
export interface Part {
	/** Equal for a repeat of this part's report, and different for the other parts. */
	id: string;
	/** Without this, as many as the log counted when it sent the message. */
	count?: number;
}

/** An event as a provider reads it. `completeEvent` gives it the shape that users see. */
export type ProviderEvent = {
	[T in EventType]: {
		type: T;
		/** Equal for a repeat of this event, and different for any other. */
		identity: unknown;
		occurredAtMs: number | null;
		raw: unknown;
		fields: FieldsOf<T>;
		piece?: Piece;
		part?: Part;
	};
}[EventType];

export type SmsEvent = {
	eventId: string;
	type: EventType;
	provider: string;
	occurredAt: Text;
	receivedAt: string;
	verified: boolean;
	[field: string]: unknown;
};

export interface Arrival {
	provider: string;
	receivedAtMs: number;
	verified: boolean;
}

const OPEN_STATUSES: ReadonlySet<DeliveryStatus> = new Set(['pending', 'sent', 'unknown']);

export function otherEvent(raw: unknown, occurredAtMs: number | null = null): ProviderEvent {
	return { type: 'other', identity: raw, occurredAtMs, raw, fields: {} };
}

export function isoTime(ms: number | null): Text {
	const date = new Date(ms ?? NaN);
	return Number.isNaN(date.getTime()) ? null : date.toISOString();
}

export function eventIdOf(identity: unknown): string {
	return createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 32);
}

export function completeEvent(event: ProviderEvent, arrival: Arrival): SmsEvent {
	return {
		eventId: eventIdOf([arrival.provider, event.type, event.identity]),
		type: event.type,
		provider: arrival.provider,
		occurredAt: isoTime(event.occurredAtMs),
		receivedAt: new Date(arrival.receivedAtMs).toISOString(),
		verified: arrival.verified,
		...BLANK_FIELDS[event.type],
		...event.fields,
		...(event.type === 'delivery' && {
			final: !OPEN_STATUSES.has(event.fields.status ?? 'unknown'),
		}),
		...(event.piece && { piece: event.piece }),
		...(event.part && { part: event.part }),
		raw: event.raw ?? null,
	};
}
