import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import type { Reason } from '../../core/reasons';
import type { EventType, ProviderEvent } from '../../sms/events';
import type { PhoneNumber } from '../../sms/phone/number';
import type { Cost } from '../../sms/text/segments';
import type { QuietRule } from '../../sms/time/quietHours';
import type { Lookup } from '../../fields/fields';
import type { Inputs } from '../../fields/inputs';

/** A credential's fields, trimmed. A field that is not filled in is absent. */
export type Credentials = Readonly<Partial<Record<string, string>>>;

export type HttpMethod = 'GET' | 'POST' | 'PUT' | 'DELETE';

export interface HttpRequest {
	method: HttpMethod;
	path: string;
	/** In place of the credential's Base URL, for what the provider serves from another host. */
	origin?: string;
	headers?: Record<string, string>;
	body?: string | Buffer;
	/** Whether it changes nothing at the provider. Without this, only a GET counts as such. */
	onlyReads?: boolean;
	/** Set where it carries a key by which the provider drops a repeat. A lost one is then repeated. */
	isIdempotent?: boolean;
}

/** What every request of an account carries. A key in the body is the request's own business. */
export interface Auth {
	headers?: Record<string, string>;
	query?: Record<string, string>;
}

export interface HttpResponse {
	status: number;
	body: string;
}

/** One account's connection, for one run. */
export interface Api {
	credentials: Credentials;
	/** Paces and sends a request, and repeats it only after a retryable fault. Rejects with a Fault. */
	exchange<T>(request: HttpRequest, read: (response: HttpResponse) => T): Promise<T>;
	/** Epoch milliseconds. */
	now(): number;
	/** For measuring waits: it only goes forward. */
	monotonicMs(): number;
	/** Ends early when the execution is cancelled. */
	pause(ms: number): Promise<void>;
	/** Shows a warning beside the node's output. */
	warn(message: string): void;
}

/** One row's message, composed and ready for any recipient. */
export interface Draft<Payload = unknown> {
	/** Null where the provider does not reveal the text. */
	readonly text: string | null;
	readonly cost: Cost | null;
	/** Equal for two drafts that would read the same on a phone. */
	readonly fingerprint: string;
	/** Only drafts with equal keys can share a request. */
	readonly batchKey: string;
	/** Names the sender or template. Once the provider rejects it, later batches with it are held. */
	readonly approvalKey: string;
	/** The user's own message ID, if the row gave one. */
	readonly messageId?: string;
	readonly channel?: string;
	/** Whether the text carries a one-time code, so that neither it nor its row may be stored. */
	readonly holdsCode?: boolean;
	/** The length of that code, where it is known. */
	readonly codeLength?: number;
	/** Where the vendor tries several channels in turn, the last of them. */
	readonly lastChannel?: string;
	/** Set where the sender is a name, to which no phone can reply. */
	readonly isOneWay?: boolean;
	/** Set where the provider takes this message only in a request of its own. */
	readonly alone?: boolean;
	/** A warning for the row's result. It does not stop the message. */
	readonly caveat?: string;
	/** A sentence for a dry run's result, about the message to this number. */
	preview?(to: string): string;
	/** When the provider itself allows no message of this kind. */
	readonly quietRule?: QuietRule;
	/** Why this message cannot have a send time, though others of the provider can. */
	readonly scheduleFault?: Fault;
	/** What the provider must be told again when the schedule is rewritten. The log keeps it. */
	readonly scheduleNote?: Fields;
	/** Whatever the provider's sender needs to build the request. */
	readonly payload: Payload;
}

export interface Message<Payload = unknown> {
	readonly to: string;
	readonly draft: Draft<Payload>;
	readonly sendAtMs: number | null;
	readonly reference: string | null;
	/** Set before sending, if the provider lets us choose the ID. */
	readonly messageId: string | null;
}

/** The result of sending one message. Without a fault, the provider accepted it. */
export interface Outcome {
	readonly fault?: Fault;
	readonly messageId?: string | null;
	readonly batchId?: string | null;
	readonly scheduleId?: string | null;
	readonly providerCode?: string | null;
	readonly channel?: string | null;
}

/** A message without an entry counts as `unknown`: it may have been sent. */
export type Outcomes = ReadonlyMap<Message, Outcome>;

export interface ScheduleRules {
	/** Times are rounded up to this, so that nothing goes out early. */
	stepMs: number;
	minLeadMs: number;
	maxLeadMs: number;
}

export interface ComposeRules {
	replaceLookalikes: boolean;
	/** A dry run gets no refusal from the provider, so its composer checks more itself. */
	dryRun: boolean;
}

/** Turns a row's values into its message. Its connection can only read. */
export interface Composer<Values = Fields, Payload = unknown> {
	compose(values: Values): Draft<Payload> | Promise<Draft<Payload>>;
	refuseNumber?(number: PhoneNumber): Fault | null;
}

export interface Sender<Payload = unknown> {
	/** Present if the provider lets us choose IDs. Without IDs, a batch may hold a number only once. */
	makeId?(): string;
	/** Present where messages with different references cannot share a request. */
	referencePerRequest?: true;
	/** Makes one request that sends. Rejects if that failed as a whole, or never left. */
	send(batch: ReadonlyArray<Message<Payload>>): Promise<Outcomes>;
}

export type Resource =
	'message' | 'verificationCode' | 'scheduledMessage' | 'template' | 'signature' | 'account';

interface OperationBase {
	resource: Resource;
	operation: string;
	inputs: Inputs;
	/** Entries of the Options collection. Their values arrive beside those of `inputs`. */
	options?: Inputs;
}

export interface SendOperation<Values = Fields, Payload = unknown> extends OperationBase {
	kind: 'send';
	/** With `isFixed`, the user has no option for it. */
	batchSize: { initial: number; max: number; isFixed?: boolean };
	concurrency: number;
	/** Where messages expire in the vendor's queue: the most that surely leave it in time, and their rate. */
	queue?: { size: number; perSecond: number };
	/** Absent where the provider cannot schedule. */
	schedule?: ScheduleRules;
	/** Whether GSM text is cheaper, so that replacing lookalikes can help. */
	billsGsm: boolean;
	/** The provider's own send that this one wraps, and which sends its held messages. */
	builtOn?: string;
	/** Whether it cannot work with the message log turned off. */
	needsLog?: true;
	/** Whether a run takes one recipient, and has one output. */
	asksOnePerson?: true;
	composer(api: Api, rules: ComposeRules): Composer<Values, Payload>;
	sender(api: Api): Sender<Payload>;
}

/** What an operation other than a send adds to a row, under `sms`. */
export interface RowResult extends Fields {
	detail: string;
	reason?: Reason;
}

/** Gives the row's file in the binary field of this name. */
export type ReadFile = (property: string) => Promise<Buffer>;

/** Rows with the same values share one call, unless `everyRow` is set. */
interface Query<Values, Output> extends OperationBase {
	run(api: Api, values: Values, readFile: ReadFile): Promise<Output>;
}

export interface RowOperation<Values = Fields> extends Query<Values, RowResult> {
	kind: 'row';
	/** The result's fields on a row that failed. */
	blank: Fields;
	/** Whether the call changes anything, so that a lost response makes the row `unknown`. */
	writes?: true;
	everyRow?: true;
}

/** One message of a schedule, as an update leaves it. */
export interface Revision {
	to: string;
	/** Null where the number alone tells it from the schedule's other messages. */
	messageId: string | null;
	sendAtMs: number;
	/** Absent where it stays the same, and null where the provider does not reveal it. */
	text?: string | null;
	cost?: Cost | null;
	/** Set for a number that the update brings to the schedule, with its country. */
	isNew?: true;
	country?: string | null;
}

/** What the log knows of a schedule, and the guards of the send that made it. */
export interface ScheduleContext {
	/** Its messages' `scheduleNote`. */
	note?: Fields;
	/** The placeholders of the send's text in their order, such as `name` and `due:date`. */
	placeholders?: readonly string[];
	/** The time to use for this one, which may be in quiet hours. */
	allowedTime?(askedMs: number): number;
	/** Rejects unless these may go. An update calls it before it changes anything. */
	guard?(revisions: readonly Revision[]): Promise<void>;
}

/** A change to a schedule that the provider has confirmed, for the messages still waiting. */
export interface ScheduleChange {
	scheduleId: string;
	/** Without this, the change is for all of the schedule's messages. */
	only?: { numbers?: readonly string[]; messageIds?: readonly string[] };
	exceptNumbers?: readonly string[];
	cancelled?: true;
	sendAtMs?: number;
	revisions?: readonly Revision[];
	note?: Fields;
	/** By number, where the provider has given the messages new IDs. */
	newMessageIds?: ReadonlyMap<string, string>;
}

export interface ScheduleResult {
	/** One for each row, in order. */
	answers: ReadonlyArray<RowResult | Fault>;
	/** The numbers that the provider dropped, though nobody asked for it. */
	lost?: string[];
	/** What really changed, for the message log. */
	changes?: ScheduleChange[];
}

/** Gets all the rows that name one schedule together, so that it is read and changed once. */
export interface ScheduleOperation<Values = Fields> extends OperationBase {
	kind: 'schedule';
	blank: Fields;
	writes?: true;
	/** The numbers that the row would add, which must pass the same opt-out checks as a send. */
	newNumbers?(values: Values): readonly PhoneNumber[];
	/** For a cancel: the row that takes back one message, if that is not `{ to: [to] }`. */
	rowFor?(message: { to: string; messageId: string | null }): Values;
	run(
		api: Api,
		scheduleId: string,
		rows: readonly Values[],
		context: ScheduleContext,
	): Promise<ScheduleResult>;
}

export interface ListOperation<Values = Fields> extends Query<Values, Fields[]> {
	kind: 'list';
}

export interface EventsOperation<Values = Fields> extends Query<Values, ProviderEvent[]> {
	kind: 'events';
}

export type QueryOperation = RowOperation | ListOperation | EventsOperation;
export type Operation = SendOperation | QueryOperation | ScheduleOperation;

export type ReviewStatus = 'in_review' | 'approved' | 'rejected';

/** An entry of a list in the editor: a template, a signature or a sender. */
export interface Choice {
	name: string;
	value: string;
	reviewStatus: ReviewStatus | null;
}

/** A template as the editor shows it, with the variables that the user fills. */
export interface TemplatePreview {
	/** Null where the provider does not reveal it. */
	text: string | null;
	variables: readonly string[];
	reviewStatus?: ReviewStatus | null;
}

/** A message of the last few days that has no final report, or no price from a vendor that gives one. */
export interface OpenMessage {
	messageId: string | null;
	batchId: string | null;
	dueAtMs: number;
	/** Otherwise only its price is missing. */
	isPending: boolean;
}

export interface PollRequest {
	/** What the last page gave. Null at an account's first poll. */
	cursor: Fields | null;
	/** Without a cursor, nothing before this is wanted. */
	sinceMs: number;
	/** Newest first. */
	open: readonly OpenMessage[];
}

/** The log stores a page's events and its cursor together, so a poll that breaks off loses nothing. */
export interface PollPage {
	events: ProviderEvent[];
	/** Plain JSON, with no personal data. */
	cursor: Fields;
}

/** Reads an account's reports and replies, on from where the last poll ended. Repeats do no harm. */
export interface Poller {
	/** Whether one request gives the reports of many messages. */
	inBulk: boolean;
	/** Set where the vendor hands out each record only once. */
	consumes?: true;
	/** Set where a price can come after the final report. */
	pricesLate?: true;
	pages(api: Api, request: PollRequest): AsyncIterable<PollPage>;
}

export interface Account {
	/** The credential field that names the vendor's account, if it has several keys. It is no secret. */
	idField?: string;
	/** A value of that field, in lower case, that all the vendor's test accounts have. */
	sharedId?: string;
	/** Absent where the vendor cannot be polled. */
	poller?: Poller;
	/** Absent where each account has an address of its own. */
	baseUrl?: string;
	defaultCountry: string;
	authenticate(credentials: Credentials): Auth;
	/** The secret that tells this account from any other at the same address. */
	keyOf(credentials: Credentials): string;
	/** Rejects unless the provider accepted the keys. */
	testConnection(api: Api): Promise<unknown>;
	/** What a passed test means, where that is not that the keys were accepted. */
	testPassed?: string;
	operations: Operation[];
	lookups: Partial<Record<Lookup, (api: Api) => Promise<Choice[]>>>;
	/** Absent where the provider has no templates. */
	previewTemplate?(api: Api, templateId: string, isForCode: boolean): Promise<TemplatePreview>;
}

export interface CallbackRequest {
	method: string;
	query: Fields;
	/** The query as it was sent, for values that are not UTF-8. */
	rawQuery: string;
	headers: Fields;
	body: string;
	receivedAtMs: number;
	/** Each address that the provider may have called. Behind a proxy, n8n cannot tell which. */
	urls(): string[];
}

/** A callback's verified signature, by which a replay can be recognised. */
export interface Signature {
	/** Null where it covers the body, so that it is of no use with another one. */
	value: string | null;
	signedAtMs: number;
}

export interface Receipt {
	contentType: string;
	body: string;
}

/** Every method may throw a Rejection. */
export interface CallbackReader {
	/** Tells the user where to paste the trigger's URL. */
	setup: string;
	/** The kinds of event that the provider sends, apart from `other`. */
	eventTypes: readonly EventType[];
	/** Whether callbacks carry a signature and a time. */
	signed: boolean;
	/** Set where that signature covers the body too. */
	signsBody?: true;
	/** The replies that the provider itself treats as opt-outs. Null if it passes on no replies. */
	optOutReplies: readonly string[] | null;
	/** The response to an accepted callback, where the provider wants more than an empty 200. */
	receipt?(credentials: Credentials): Receipt | null;
	/** Names the credential fields that verifying needs, if they are not filled in. */
	missingSecret(credentials: Credentials): string | null;
	/** The body to answer with, if this request only checks the URL. */
	answerUrlCheck(request: CallbackRequest): string | null;
	verify(request: CallbackRequest, credentials: Credentials): Signature | null;
	read(request: CallbackRequest, credentials: Credentials): ProviderEvent[];
	/** For a vendor whose callbacks have no time: the latest that this reply can have been sent. */
	replyTime?(api: Api, raw: Fields): Promise<number | null>;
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
}

export type AccountProvider = Provider & { account: Account };
