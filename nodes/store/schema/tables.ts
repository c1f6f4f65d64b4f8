// The rows as they are today. Times are epoch milliseconds. A `person` or a `…_key` is a hash.
import type { Fields } from '../../core/data';
import type { Reason } from '../../core/reasons';
import type { SendResult, SendStatus } from '../../sms/result';
import type { EventType } from '../../sms/events';

export type Flag = 0 | 1;

export const MESSAGE_STATES = [
	'delivered',
	'pending',
	'undelivered',
	'unknown',
	'not_sent',
] as const;

export type MessageState = (typeof MESSAGE_STATES)[number];

export type OptOutSource = 'reply' | 'provider' | 'manual' | 'link';

/** The personal part of a message, which erasing and retention remove. */
export type MessageContent = Pick<
	SendResult,
	'to' | 'country' | 'text' | 'encoding' | 'segments' | 'reference' | 'sendAt'
> & {
	row: Fields | null;
	codeLength?: number;
	lastChannel?: string;
	ignoresOptOuts?: true;
	schedule?: ScheduleFacts;
};

/** What an update or a take-back needs to know of the send that scheduled a message. */
export interface ScheduleFacts {
	/** Names the send's settings, which are among the account's state. */
	settingsKey?: string;
	zone?: string | null;
	quietZone?: string | null;
	/** The opt-out link in its text. */
	link?: string;
	/** A hash of its Send Once Key alone, which is the same for any number. */
	key?: string;
	/** Its draft's `scheduleNote`. */
	note?: Fields;
}

/**
 * The last three letters of a message's `owner`, which are random. The indexes hold these, since the
 * whole name would be most of each entry. Stored, so it must not change.
 */
export const OWNER_END = 'substr(owner, length(owner) - 2)';

/** A message's row stays for good. Only its personal columns are emptied. */
export interface MessageRow {
	id: string;
	log_name: string;
	/** The account that sent it. */
	owner: string;
	person: string;
	run: string;
	campaign: string | null;
	/** For a message that the log held, when it left the outbox. */
	created_at: number;
	/** When it was to reach the phone. */
	due_at: number;
	/** The row's own time, before quiet hours and the vendor's rounding. */
	asked_at: number | null;
	/** In a reminder, stands for the date in its row. */
	appointment_key: string | null;
	once_key: string | null;
	wording_key: string | null;
	/** In a second try, the first try's wording: either one counts as a repeat. */
	first_wording_key: string | null;
	/** The first try's id. Null in the first try itself. */
	chain: string | null;
	/** Its place in the chain, from 0. */
	attempt: number;
	/** A later try stands in its place. Only its cost still counts. */
	replaced: Flag;
	/** Whether the vendor took it, or may have. Only then does it hold a key or count to a limit. */
	submitted: Flag;
	state: MessageState;
	status: SendStatus;
	reason: Reason | null;
	provider_code: string | null;
	channel: string | null;
	segments: number;
	/** As the vendor reported it. */
	cost: number | null;
	currency: string | null;
	/** The credential's price per segment when it was sent. */
	price: number | null;
	price_currency: string | null;
	replies: number;
	/** The answers that it offers, as a JSON list. */
	choices: string | null;
	/** The choice that the person made last. */
	answer: string | null;
	opted_out: Flag;
	message_key: string | null;
	batch_id: string | null;
	schedule_id: string | null;
	keeps_text: Flag;
	message_id: string | null;
	/** Null also for the usual sentence on an accepted message. */
	detail: string | null;
	/** Where the rest of its row is, if it shares that with other messages. */
	row_id: string | null;
	/** A MessageContent, as `storedContent` writes it. */
	content: string | null;
}

/** One run of a sending node. Runs from before this table have no row. */
export interface RunRow {
	id: string;
	started_at: number;
	/** Null while it is under way, and if it crashed or stopped before its last row. */
	finished_at: number | null;
	/** Started by hand, or as a retry. */
	by_hand: Flag;
	/** Names the workflow and the node. */
	node: string | null;
	/** The guards that a second try of its messages keeps, as JSON. */
	guards: string | null;
}

/** One spelling of a campaign's name. */
export interface CampaignRow {
	log_name: string;
	name_key: string;
	name: string;
}

export interface EventRow {
	id: string;
	owner: string;
	type: EventType;
	person: string | null;
	message_key: string | null;
	/** The message that it belongs to, once that is known. */
	log_id: string | null;
	received_at: number;
	/** An SmsEvent as JSON. */
	content: string | null;
}

/** A person's latest STOP or START through one account. */
export interface OptOutRow {
	person: string;
	log_name: string;
	owner: string;
	opted_out: Flag;
	changed_at: number;
	source: OptOutSource;
	number: string | null;
}

/** A person's opt-out link. It stays for good. */
export interface LinkRow {
	/** A hash of the token. */
	id: string;
	owner: string;
	provider: string;
	log_name: string;
	/** Its key is the token. */
	encrypted_number: string;
}

/** An event that is queued for one trigger, or has started its workflow. */
export interface HandoverRow {
	id: string;
	/** Both are null once the event has started the workflow. */
	trigger_id: string | null;
	event_id: string | null;
	/** Orders the events by when they happened. */
	place: number;
	/** Until then, a request or a worker is starting the workflow with it. */
	held_until: number;
	taken_at: number;
}

/** A callback's signature and body, hashed, for vendors whose signature does not cover the body. */
export interface SignatureRow {
	signature_key: string;
	body_key: string;
	seen_at: number;
	expires_at: number;
}

/** A piece of a long reply, or a delivered part of a long message. */
export interface PieceRow {
	id: string;
	owner: string;
	/** The same for all the pieces of one reply, or the parts of one message. */
	whole_key: string;
	/** Its place in the order of arrival. */
	place: number;
	received_at: number;
	/** A part's price. */
	cost: number | null;
	/** A piece's SmsEvent as JSON, until its reply is joined. */
	content: string | null;
	/** Names the person and the Log Name, while an unfinished reply reads as an opt-out. */
	stop_key: string | null;
}

export interface OwnerRow {
	owner: string;
	keep_days: number;
	/** No message older than this has content. */
	purged_to: number;
	/** Set once this account has turned out to be part of another. */
	merged_into: string | null;
	/** The segments of the last 24 hours are no more than this. Null until a limit has summed them. */
	segment_ceiling?: number | null;
}

/** For an account that was given another's messages: retention and the daily limit must look anew. */
export const HAS_NEW_MESSAGES = { purged_to: 0, segment_ceiling: null };

export interface QuestionRow {
	id: string;
	owner: string;
	person: string;
	/** A list as JSON. */
	choices: string;
	resume_url: string;
	asked_at: number;
	expires_at: number;
	/** The message that asks it. */
	log_id: string | null;
	/** A QuestionReply as JSON. */
	reply: string | null;
	/** A QuestionFailure as JSON, if the message did not arrive. */
	failure: string | null;
	/** The replies that fit no choice, as JSON. */
	other_replies: string | null;
	/** When the reply or the failure came. */
	ended_at: number | null;
	/** When its execution last took the outcome. */
	resumed_at: number | null;
}

export interface CodeRow {
	/** The key of its message. */
	id: string;
	/** Null for a vendor's own code, of which only the tries are counted. */
	salt: string | null;
	hash: string | null;
	expires_at: number;
	attempts: number;
	used: Flag;
}

export interface TriggerSettings {
	eventTypes: readonly EventType[];
	optOutKeywords: readonly string[];
	notOptOutKeywords: readonly string[];
	/** A send whose credential has another callback secret cannot use the trigger's address. */
	secretKey: string;
}

/** A trigger that is published, or was. */
export interface TriggerRow {
	id: string;
	/** The workflow and the node. Null until a trigger of an earlier release has started again. */
	name: string | null;
	owner: string;
	kind: 'callback' | 'poll' | 'link';
	url: string | null;
	/** TriggerSettings as JSON. */
	settings: string;
	/** When it was first published. */
	started_at: number;
	alive_until: number;
	/** The events that were logged since then are still to be queued for it. */
	unread_from: number | null;
	/** When it last refused a callback, if it has verified none since. */
	refused_at: number | null;
}

/** One n8n credential, with one Log Name and one vendor account ID. */
export interface CredentialRow {
	id: string;
	/** Its type and its id in n8n. */
	credential: string;
	log_name: string;
	owner: string;
	secret_key: string;
	vendor_key: string | null;
	/** Whether the vendor has accepted its secret. */
	is_proven: Flag;
	checked_at: number;
}

export interface AccountStateRow {
	owner: string;
	name: string;
	/** JSON. */
	value: string;
}

/** The cells that the recipients of one row have in common. */
export interface SharedRow {
	id: string;
	owner: string;
	/** JSON. */
	content: string;
}

/** A message that the log holds until it is due. The row goes when its request leaves. */
export interface OutboxRow {
	/** Its message's id. */
	id: string;
	owner: string;
	due_at: number;
	/** The name under which `sms_account_state` has the settings of its send. */
	settings_key: string;
	/** An OutboxContent as JSON. */
	content: string;
}

/** What a held message's request is made from. */
export interface OutboxContent {
	to: string;
	country: string | null;
	reference: string | null;
	quietZone: string | null;
	/** The values of the operation's own inputs. */
	values: Fields;
}

/** A message that its provider holds, and whose person has since opted out. */
export interface TakeBackRow {
	/** Its message's id. */
	id: string;
	owner: string;
}

export interface Tables {
	sms_outbox: OutboxRow;
	sms_take_backs: TakeBackRow;
	sms_messages: MessageRow;
	sms_runs: RunRow;
	sms_campaigns: CampaignRow;
	sms_events: EventRow;
	sms_signatures: SignatureRow;
	sms_pieces: PieceRow;
	sms_opt_outs: OptOutRow;
	sms_links: LinkRow;
	sms_handovers: HandoverRow;
	sms_owners: OwnerRow;
	sms_questions: QuestionRow;
	sms_codes: CodeRow;
	sms_triggers: TriggerRow;
	sms_credentials: CredentialRow;
	sms_account_state: AccountStateRow;
	sms_rows: SharedRow;
	sms_migrations: { name: string };
}

export const PRIMARY_KEYS = {
	sms_outbox: ['id'],
	sms_take_backs: ['id'],
	sms_messages: ['id'],
	sms_runs: ['id'],
	sms_campaigns: ['log_name', 'name'],
	sms_events: ['id'],
	sms_signatures: ['signature_key', 'body_key'],
	sms_pieces: ['id'],
	sms_opt_outs: ['person', 'log_name', 'owner'],
	sms_links: ['id'],
	sms_handovers: ['id'],
	sms_owners: ['owner'],
	sms_questions: ['id'],
	sms_codes: ['id'],
	sms_triggers: ['id'],
	sms_credentials: ['id'],
	sms_account_state: ['owner', 'name'],
	sms_rows: ['id'],
} as const;

export type Table = keyof typeof PRIMARY_KEYS;
