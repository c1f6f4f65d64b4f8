import type { Draft, Message, Outcome, Row } from '../providers/types';
import type { Fault } from '../sms/fault';
import type { NumberRules } from '../sms/phone/number';
import type { QuietHours } from '../sms/time/quietHours';

export interface InputRow extends Row {
	/** Whether every column is blank. */
	isEmpty(): boolean;
	/** A field of phone numbers, where a lone placeholder keeps its cell's type. May be blank. */
	cell(name: string): unknown;
	/** A text to search, in which a blank cell is only a gap. */
	prose(name: string): string;
	numberRules(): NumberRules;
	/** The row's `sms` column, if To takes the number from there. */
	earlierResult(): unknown;
}

export interface InputRows {
	length: number;
	at(index: number): InputRow;
}

/** The options that hold for a whole send. */
export interface SendSettings {
	dryRun: boolean;
	replaceLookalikes: boolean;
	maxSegments: number;
	maxTotalSegments: number | null;
	stopOnInvalid: boolean;
	allowDuplicates: boolean;
	doNotSendTo: unknown;
	quietHours: QuietHours | null;
	batchSize: number;
	concurrency: number;
}

/** One number of one row, on its way from the checks to its result. */
export interface Recipient {
	rowIndex: number;
	to: string | null;
	country: string | null;
	draft: Draft | null;
	/** The row's own time, before quiet hours and the provider's rounding. */
	askedAtMs: number | null;
	sendAtMs: number | null;
	reference: string | null;
	messageId: string | null;
	/** What the send-once store knows this message by. */
	onceKey: string | null;
	fault: Fault | null;
	/** Set once a request has carried this recipient. */
	outcome: Outcome | null;
}

export type ReadyRecipient = Recipient & Message;
