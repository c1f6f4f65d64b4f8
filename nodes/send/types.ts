// The values that pass between the steps of a send: read → plan → deliver → report.
import type { Fields } from '../core/data';
import type { Fault } from '../core/fault';
import type { NumberRules } from '../sms/phone/number';
import type { Holder, SendResult } from '../sms/result';
import type { RowGroup } from '../sms/text/rowGroup';
import type { DateOrder } from '../sms/time/calendarDay';
import type { ClockTime } from '../sms/time/clockTime';
import type { QuietHours } from '../sms/time/quietHours';
import type { Draft, Message, Outcome } from '../providers/common/contract';
import type { Log } from '../store/log';

/** What holds for the whole run. */
export interface Policy {
	readonly replaceLookalikes: boolean;
	readonly maxSegments: number;
	readonly maxTotalSegments: number | null;
	readonly stopOnInvalid: boolean;
	readonly allowDuplicates: boolean;
	readonly doNotSendTo: readonly unknown[];
	readonly quietHours: QuietHours | null;
	readonly heldBy: Holder | 'auto';
	readonly batchSize: number;
	readonly concurrency: number;
}

/** How the rows of a list become messages. */
export interface ListRules {
	readonly groupByNumber: boolean;
	readonly firstNumberOnly: boolean;
}

/** What the log checks each message against, and what it keeps. */
export interface LogRules {
	/** 0 for off. Null where the user has set none, and the length depends on how the runs began. */
	readonly repeatWindowMs: number | null;
	readonly maxPerNumberPerDay: number | null;
	readonly maxSegmentsPerDay: number | null;
	/** Null for any send but that of one-time codes. */
	readonly maxCodesPerHour: number | null;
	/** Otherwise a message that would pass a daily limit is skipped. */
	readonly waitsOverLimit: boolean;
	/** A held message that an outage has made later than this is not sent. */
	readonly maxDelayMs: number;
	readonly ignoreOptOuts: boolean;
	readonly keepContent: boolean;
	/** The answers that each message offers. */
	readonly choices?: readonly string[];
}

export interface Pacing {
	readonly requestsPerSecond: number;
	readonly timeoutMs: number;
}

/** A Do Not Send To list as the log keeps it. */
export interface Excluded {
	/** Hashes of its numbers. */
	readonly people: readonly string[];
	/** The digits of its entries that are no whole number. */
	readonly doubts: readonly string[];
}

/** The node's settings that a waiting message needs. They are stored, so old ones must stay readable. */
export interface SendSettings {
	/** The name of the provider's send operation. */
	readonly operation: string;
	readonly policy: Pick<Policy, 'replaceLookalikes' | 'quietHours' | 'batchSize' | 'concurrency'>;
	readonly pacing: Pacing;
	readonly rules: LogRules;
	/** From here on, what only an update of the waiting message needs. */
	readonly maxSegments?: number;
	readonly allowedCountries?: readonly string[];
	/** Do Not Send To, for an added number. */
	readonly excluded?: Excluded;
	/** The zone of quiet hours for an added number, as `quietZoneFor` takes it. */
	readonly quietZone?: string;
	/** The placeholders of the send's text in their order, such as `name` and `due:date`. */
	readonly placeholders?: readonly string[];
}

/** The logged message that a row came from. If that one failed, the row is its second try. */
export interface EarlierMessage {
	readonly logId: string;
	/** Whether the row says that the message failed. If the log disagrees, the row is not sent. */
	readonly saysFailed: boolean;
	/** The original row, if the input is a delivery event. */
	readonly columns?: Readonly<Fields> | null;
}

/** Send At as it is written. Which moment that is can depend on the recipient's country. */
export interface AskedTime {
	readonly text: string;
	readonly order: DateOrder | null;
	readonly daysBefore: number;
	readonly atTime: ClockTime | null;
}

/** A zone is an IANA name, or a marker such as `recipient` that `zoneFor` resolves by country. */
export interface RowTiming {
	readonly asked: AskedTime | null | Fault;
	readonly zone: string | Fault;
	readonly quietZone: string | Fault;
}

/** What one row asks for. A part that cannot be read is a Fault, and the other parts are still read. */
export interface RowRequest {
	readonly rowIndex: number;
	readonly columns: Readonly<Fields>;
	/** The entries of To, not yet read as numbers. */
	readonly to: readonly unknown[];
	readonly numberRules: NumberRules;
	readonly timing: RowTiming;
	/** In a reminder, which goes some days before a date in its row, that date as it is written. */
	readonly appointment?: string;
	readonly reference: string | null;
	readonly sendOnceKey: string | null;
	readonly campaign: string | null;
	/** The values of the operation's own inputs. */
	readonly values: Readonly<Fields> | Fault;
	/** Gives those values where the row shares its text with other rows. */
	readonly valuesIn?: (group: RowGroup) => Readonly<Fields> | Fault;
	/** The result of another node, if To takes its number from there. */
	readonly earlierResult: Readonly<Fields> | null;
	/** A send's result that is in the row though To does not read it. It counts for the same number. */
	readonly carriedResult: Readonly<Fields> | null;
	/** The event of an SMS Dispatch trigger that the row stems from. */
	readonly triggerEvent?: Readonly<Fields> | null;
}

/** A row that is empty, or whose recipients cannot be told. */
export interface UnreadRow {
	readonly rowIndex: number;
	readonly columns?: Readonly<Fields>;
	readonly campaign?: string | null;
	readonly fault: Fault;
}

export type Request = RowRequest | UnreadRow;

/** One number of one row, with as much as is known of its message. */
export interface Recipient {
	/** Its place among the recipients of the run. */
	readonly position: number;
	readonly rowIndex: number;
	/** Its row, less other people's entries of a long list. Null in a run that was refused whole. */
	readonly columns: Readonly<Fields> | null;
	/** The columns that it has in common with the other recipients of a row that has many. */
	readonly sharedCells?: ReadonlySet<string>;
	readonly to: string | null;
	/** The row's numbers that First Number Only passed over. An earlier run may have chosen one. */
	readonly otherNumbers?: readonly string[];
	readonly country: string | null;
	readonly draft: Draft | null;
	/** The person's opt-out link, where the text has one. */
	readonly link?: string;
	/** What the draft was made from. The log keeps these, if it holds the message. */
	readonly values?: Readonly<Fields>;
	/** The row's own time, before quiet hours and the provider's rounding. */
	readonly askedAtMs: number | null;
	readonly appointment?: string;
	readonly sendAtMs: number | null;
	/** Who keeps it until its time. For a skipped repeat, who keeps the original. */
	readonly heldBy: Holder | null;
	/** For a skipped repeat, the original's schedule. */
	readonly scheduleId?: string | null;
	/** The waiting message that it replaces. One at the provider is taken back before the claim. */
	readonly supersedes?: string;
	/** The zone in which its time is named to the user. */
	readonly zone: string | null;
	/** The zone in which its row's times are read, if it is to wait. */
	readonly rowZone?: string;
	/** Where its quiet hours hold, if the run has any: one zone, or all those of a country. */
	readonly quietZone: string | null;
	readonly reference: string | null;
	readonly sendOnceKey: string | null;
	readonly campaign: string | null;
	readonly messageId: string | null;
	readonly logId: string | null;
	/** It was meant for later, and its time could not be worked out. */
	readonly isTimeLost?: boolean;
	readonly earlier?: EarlierMessage;
	/** Set where several rows share this message. Its own row is the first. */
	readonly group?: { readonly rows: RowGroup; readonly rowIndexes: readonly number[] };
}

export type Sendable = Recipient & Message;

/** It passed every check. In a dry run, that is its verdict. */
export interface Ready {
	readonly state: 'ready';
	readonly message: Sendable;
}

/** Held back by a fault, and never handed to the provider. A message that only waits (`heldBy`) is not this. */
export interface Withheld {
	readonly state: 'withheld';
	readonly message: Recipient;
	readonly fault: Fault;
}

/** It was handed to the provider, whose answer may still be a refusal. */
export interface Tried {
	readonly state: 'tried';
	readonly message: Sendable;
	readonly outcome: Outcome;
}

export type Planned = Ready | Withheld;
export type Verdict = Planned | Tried;

/** Puts a verdict into words, without secrets. */
export type Describe = (verdict: Verdict) => SendResult;

/** What delivery asks of the log, for a node's rows and for held messages alike. */
export interface Ledger {
	readonly log: Log;
	readonly rules: LogRules;
	/**
	 * Judges and writes in one step: all entries, or none. One that comes back ready is either held by
	 * the log, or must be sent now and is `unknown` in the log until it is settled.
	 */
	claim(entries: readonly Planned[]): Promise<Planned[]>;
	/** Undoes the claims of messages whose request never left. */
	release(messages: readonly Sendable[]): Promise<void>;
	settle(tried: readonly Tried[]): Promise<void>;
	/** Records the verdicts of the messages that were never claimed, and may correct some. */
	finish(verdicts: readonly Verdict[], end: { isComplete: boolean }): Promise<Planned[]>;
}
