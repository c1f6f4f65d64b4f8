import type { INodeProperties } from 'n8n-workflow';
import type { Fields } from '../sms/data';
import type { ProviderEvent } from '../sms/events';
import type { Fault } from '../sms/fault';
import type { PhoneNumber } from '../sms/phone/number';
import type { Reason } from '../sms/reasons';
import type { Content } from '../sms/text/content';
import type { Cost } from '../sms/text/segments';

/** A credential's fields, trimmed. A field that is not filled in is absent. */
export type Credentials = Readonly<Partial<Record<string, string>>>;

export interface HttpRequest {
	method: 'GET' | 'POST' | 'PUT' | 'DELETE';
	path: string;
	headers?: Record<string, string>;
	body?: string;
}

export interface HttpResponse {
	status: number;
	body: string;
}

/** One account's connection, for one run. */
export interface Api {
	credentials: Credentials;
	/** Paces and sends a request, and repeats it only after a passing fault. Rejects with a Fault. */
	exchange<T>(request: HttpRequest, read: (response: HttpResponse) => T): Promise<T>;
	/** Ends early when the execution is cancelled. */
	pause(ms: number): Promise<void>;
	/** Shows a warning beside the node's output. */
	warn(message: string): void;
}

/** The node's parameters as one input row sees them. Every reader throws a Fault. */
export interface Row {
	/** Whether the author put anything in the field. */
	isSet(name: string): boolean;
	/** The number of entries in a list parameter. */
	count(name: string): number;
	/** Placeholders are left as they are. */
	text(name: string): string;
	flag(name: string): boolean;
	/** Placeholders are filled, and the result is trimmed. */
	filled(name: string): string;
	/** Like `filled`, but a blank is refused. `label` is the field's name in the editor. */
	required(name: string, label: string): string;
	/** A personalised text, with its values still apart. */
	content(name: string): Content;
	/** The column that matches this name, as text. */
	column(name: string): string;
	/** The numbers in a field, after the number checks. */
	numbers(name: string): PhoneNumber[];
	/** A future moment in epoch milliseconds, or null for a blank field. */
	futureTime(name: string): number | null;
}

/** What a provider makes of one row, before it knows the recipient. */
export interface Draft<Payload = unknown> {
	/** Null where the provider does not reveal the text. */
	text: string | null;
	cost: Cost | null;
	/** Equal for two drafts that would read the same on a phone. */
	wording: string;
	/** Only drafts with equal keys can share a request. */
	batchKey: string;
	/** The sender or template. Once the provider rejects it, later batches are held back. */
	approval: string;
	/** The caller's own id, if the row gave one. */
	messageId?: string;
	channel?: string;
	payload: Payload;
}

export interface Message<Payload = unknown> {
	to: string;
	draft: Draft<Payload>;
	sendAtMs: number | null;
	reference: string | null;
	/** Set before sending, where the request carries caller-made ids. */
	messageId: string | null;
}

/** What the provider said of one message. Without a fault, it took the message. */
export interface Outcome {
	fault?: Fault;
	messageId?: string | null;
	batchId?: string | null;
	scheduleId?: string | null;
	providerCode?: string | null;
	channel?: string | null;
}

export interface ScheduleRules {
	/** Times are rounded up to this, so that nothing goes out early. */
	stepMs: number;
	minLeadMs: number;
	maxLeadMs: number;
}

export interface Sender<Payload = unknown> {
	compose(row: Row): Draft<Payload> | Promise<Draft<Payload>>;
	/** Present where a request carries caller-made ids. Otherwise a batch holds a number once. */
	makeId?(): string;
	/** Present where messages with different references cannot share a request. */
	referencePerRequest?: true;
	refuseNumber?(number: PhoneNumber): Fault | null;
	/** One outcome for each message, in order. Rejects if the whole request failed. */
	send(batch: Array<Message<Payload>>): Promise<Outcome[]>;
}

export type Resource =
	'message' | 'verificationCode' | 'scheduledMessage' | 'template' | 'signature' | 'account';

interface OperationBase {
	resource: Resource;
	operation: string;
	fields: INodeProperties[];
	/** Entries of the Options collection. */
	options?: INodeProperties[];
}

export interface SendOperation extends OperationBase {
	kind: 'send';
	batchSize: { initial: number; max: number };
	concurrency: number;
	/** Absent where the provider cannot schedule. */
	schedule?: ScheduleRules;
	/** Whether GSM text is cheaper, so that replacing lookalikes can help. */
	billsGsm: boolean;
	open(api: Api, rules: { replaceLookalikes: boolean }): Sender;
}

export interface Answer extends Fields {
	detail: string;
	reason?: Reason;
}

/** Rows that read the same input share one call, unless `everyRow` is set. */
interface Query<Input, Output> extends OperationBase {
	read(row: Row): Input;
	run(api: Api, input: Input): Promise<Output>;
}

export interface RowOperation<Input = unknown> extends Query<Input, Answer> {
	kind: 'row';
	/** The answer's keys with their values on a row that failed. */
	blank: Fields;
	/** Whether the call changes anything, so that a lost reply leaves its fate unknown. */
	writes?: true;
	everyRow?: true;
	/** What the row sets on something that other rows can name too. Rows that disagree are refused. */
	sets?(input: Input): { scheduleId: string; values: unknown };
}

export interface ListOperation<Input = unknown> extends Query<Input, Fields[]> {
	kind: 'list';
}

export interface EventsOperation<Input = unknown> extends Query<Input, ProviderEvent[]> {
	kind: 'events';
}

export type QueryOperation = RowOperation | ListOperation | EventsOperation;
export type Operation = SendOperation | QueryOperation;

export type ReviewStatus = 'in_review' | 'approved' | 'rejected';

export interface Choice {
	name: string;
	value: string;
	reviewStatus: ReviewStatus | null;
}

export type Lookup = 'searchTemplates' | 'searchSignatures' | 'searchSenders';

export interface Account {
	baseUrl: string;
	defaultCountry: string;
	authorization(credentials: Credentials): string;
	/** Rejects unless the provider accepted the keys. */
	testConnection(api: Api): Promise<unknown>;
	operations: Operation[];
	lookups: Partial<Record<Lookup, (api: Api) => Promise<Choice[]>>>;
}

export interface CallbackRequest {
	method: string;
	query: Fields;
	headers: Fields;
	body: string;
}

export interface Signature {
	value: string;
	signedAtMs: number;
}

/** Every method may throw a Rejection. */
export interface CallbackReader {
	/** Tells the user where to paste the trigger's URL. */
	setup: string;
	/** Whether callbacks carry a signature and a time. */
	signed: boolean;
	/** Null where the provider has no replies; otherwise its own fixed opt-out replies. */
	optOutReplies: readonly string[] | null;
	/** What the credential lacks before anything can be verified. */
	missingSecret(credentials: Credentials): string | null;
	/** The body to answer with, if this request only checks the URL. */
	answerUrlCheck(request: CallbackRequest): string | null;
	verify(request: CallbackRequest, credentials: Credentials): Signature | null;
	read(request: CallbackRequest): ProviderEvent[];
}

/** Something the code relies on that no source confirms. Each vendor's docs page lists them. */
export interface Assumption {
	statement: string;
}

export interface Provider {
	id: string;
	name: string;
	credentialType: string;
	/** Credential fields whose values must never be shown. */
	secretFields: readonly string[];
	/** Absent for a provider that only sends callbacks. */
	account?: Account;
	callbacks: CallbackReader;
	assumptions: Readonly<Record<string, Assumption>>;
}

export type AccountProvider = Provider & { account: Account };
