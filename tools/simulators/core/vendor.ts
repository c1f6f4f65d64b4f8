import type {
	Callback,
	CallbackAttempt,
	CallbackDetails,
	CallbackMode,
	Message,
	Simulator,
} from '../types';
import { Clock } from './clock';
import { Courier } from './courier';
import type { Signer } from './courier';
import type { Reply } from './http';
import type { Delivery } from './outgoing';
import { VendorServer } from './vendorServer';

const SEEDED_BALANCE = 10_000_000;
const CALLBACK_TIMEOUT_MS = 3000;

type Quirk = 'undeliverable' | 'badNumber' | 'optedOut' | 'overLimit';

const QUIRKS = new Map<string, Quirk>([
	['9999', 'undeliverable'],
	['9998', 'badNumber'],
	['9997', 'optedOut'],
	['9996', 'overLimit'],
]);

/** What someone typed on a phone. */
export interface TypedReply {
	from: string;
	text: string;
	/** Epoch milliseconds. */
	typedAt: number;
	/** "kept" waits for polling, and "lost" had nowhere to go or got no answer. */
	state: 'sending' | 'taken' | 'refused' | 'kept' | 'lost';
}

/** What every vendor has: credit, a record of the messages it took, a clock and callbacks. */
export abstract class Vendor extends VendorServer implements Simulator {
	messages: Message[] = [];
	typedReplies: TypedReply[] = [];
	balance = SEEDED_BALANCE;
	magicNumbers = true;
	callbackUrl: string | null = null;
	callbackMode: CallbackMode = 'normal';
	resignRetries = true;
	callbackTimeoutMs = CALLBACK_TIMEOUT_MS;
	callbackLog: CallbackAttempt[] = [];
	readonly clock = new Clock();
	readonly replyKind: string | null = null;
	/** Whether events wait to be fetched while there is no callback URL. */
	readonly keepsEventsForPolling: boolean = false;
	/** Epoch milliseconds. */
	readonly takenAt = new WeakMap<Message, number>();

	protected readonly callbackSuccessStatuses: number[] = [200];
	protected courier = new Courier(this, this.callbackSuccessStatuses);

	abstract readonly credentials: Record<string, string>;
	abstract readonly eventKinds: string[];
	protected abstract passesUrlCheck(url: string): Promise<boolean>;
	protected abstract makeEvent(kind: string, details: CallbackDetails): Signer;

	override reset(): void {
		super.reset();
		this.clock.reset();
		this.courier.stop();
		this.courier = new Courier(this, this.callbackSuccessStatuses);
		this.messages = [];
		this.typedReplies = [];
		this.balance = SEEDED_BALANCE;
		this.magicNumbers = true;
		this.callbackUrl = null;
		this.callbackMode = 'normal';
		this.resignRetries = true;
		this.callbackTimeoutMs = CALLBACK_TIMEOUT_MS;
		this.callbackLog = [];
	}

	override async close(): Promise<void> {
		await super.close();
		this.clock.reset();
		this.courier.stop();
	}

	advanceClock(ms: number): void {
		this.clock.advance(ms);
	}

	async registerCallback(url: string): Promise<boolean> {
		const passed = await this.passesUrlCheck(url);
		if (passed) this.callbackUrl = url;
		return passed;
	}

	/** The last request of a URL check. Null for a vendor that makes none. */
	get lastUrlCheck(): Delivery | null {
		return this.courier.lastProbe;
	}

	callbacksSettled(): Promise<void> {
		return this.courier.settled();
	}

	buildCallback(kind: string, details: CallbackDetails = {}): Callback {
		this.requireKind(kind);
		return this.makeEvent(kind, details)();
	}

	async fire(kind: string, details: CallbackDetails = {}): Promise<number | null> {
		return (await this.sendEvent(kind, details))?.answer?.status ?? null;
	}

	/** Null when the vendor has nowhere to send it. */
	async sendEvent(kind: string, details: CallbackDetails): Promise<Delivery | null> {
		this.requireKind(kind);
		if (this.callbackUrl === null) return null;
		return await this.courier.send(this.callbackUrl, [this.makeEvent(kind, details)]);
	}

	/** Passes a phone's reply on, and keeps it for that phone's conversation. */
	async typeReply(from: string, text: string): Promise<Delivery | null> {
		if (this.replyKind === null) throw new Error('This vendor passes on no replies.');
		const reply: TypedReply = { from, text, typedAt: this.clock.now(), state: 'sending' };
		this.typedReplies.push(reply);
		const delivery = await this.sendEvent(this.replyKind, { to: from, text });
		if (delivery?.answer) reply.state = delivery.answer.status < 300 ? 'taken' : 'refused';
		else reply.state = delivery === null && this.keepsEventsForPolling ? 'kept' : 'lost';
		return delivery;
	}

	/** A kept reply has been polled once an answer holds its text and the end of its number. */
	protected afterAnswer({ body }: Reply): void {
		for (const reply of this.typedReplies.filter(({ state }) => state === 'kept'))
			if (body.includes(JSON.stringify(reply.text)) && body.includes(reply.from.slice(-7)))
				reply.state = 'taken';
	}

	/** Queues callbacks that follow by themselves. They are only built if they will be sent. */
	push(url: string | null, build: () => Signer[]): void {
		if (url !== null && this.callbackMode !== 'off') void this.courier.send(url, build());
	}

	quirkOf(number: string): Quirk | undefined {
		return this.magicNumbers ? QUIRKS.get(number.slice(-4)) : undefined;
	}

	/** Charges for a message and records it as waiting. False when the credit does not cover it. */
	take(message: Message): boolean {
		if (this.balance < message.segments) return false;
		this.balance -= message.segments;
		this.messages.push(message);
		this.takenAt.set(message, this.clock.now());
		return true;
	}

	/** Sends a waiting message on its way, and says whether it arrived. */
	release(message: Message): boolean {
		const arrived = this.quirkOf(message.to) !== 'undeliverable';
		message.state = arrived ? 'delivered' : 'undelivered';
		return arrived;
	}

	cancel(message: Message): void {
		message.state = 'cancelled';
		this.balance += message.segments;
	}

	protected requireKind(kind: string): void {
		if (this.eventKinds.includes(kind)) return;
		throw new Error(`Unknown event kind "${kind}". Use one of: ${this.eventKinds.join(', ')}.`);
	}
}
