import { secretsOf } from '../providers/common/secrets';
import type {
	AccountProvider,
	Api,
	Credentials,
	HttpRequest,
	HttpResponse,
} from '../providers/types';
import { Fault, messageOf } from '../sms/fault';
import { ownTurn, pause } from './clock';
import { networkFault } from './networkFaults';

export const DEFAULT_TIMEOUT_MS = 60_000;
const BACKOFF_MS = [500, 1500, 4000];

export interface WireRequest extends Omit<HttpRequest, 'path'> {
	url: string;
	timeoutMs: number;
	signal: AbortSignal;
}

/** Sends one request once. It follows no redirect, and resolves for every HTTP status. */
export type Transport = (request: WireRequest) => Promise<HttpResponse>;

export interface ConnectionOptions {
	provider: AccountProvider;
	credentials: Credentials;
	transport: Transport;
	timeoutMs?: number;
	requestsPerSecond?: number;
	/** Off where a person is waiting for the answer. */
	retries?: boolean;
	cancelSignal?: AbortSignal;
	warn?(message: string): void;
}

export function cancelledFault(): Fault {
	return new Fault('cancelled', 'The execution was cancelled before this was sent.', {
		runWide: true,
	});
}

function readOrigin(baseUrl: string): string {
	const address = baseUrl.includes('://') ? baseUrl : `https://${baseUrl}`;
	if (!/^https?:/i.test(address) || !URL.canParse(address)) {
		throw new Fault(
			'invalid_setting',
			"'Base URL' in the credential is not a web address. Clear it to use the provider's own.",
		);
	}
	const { origin, pathname } = new URL(address);
	return origin + pathname.replace(/(?:\/v\d)?\/*$/, '');
}

/** The one place where requests are paced and repeated. */
export class Connection implements Api {
	readonly credentials: Credentials;

	readonly secrets: readonly string[];

	private readonly origin: string;

	private readonly authorization: string;

	private nextStartMs = 0;

	private halted: Fault | null = null;

	constructor(private readonly options: ConnectionOptions) {
		const { provider, credentials } = options;
		this.credentials = credentials;
		this.secrets = secretsOf(provider, credentials);
		this.origin = readOrigin(credentials.baseUrl ?? provider.account.baseUrl);
		this.authorization = provider.account.authorization(credentials);
		if (!/^[ -~]+$/.test(this.authorization)) {
			throw new Fault(
				'auth_failed',
				'The key in the credential holds a line break or another character that no key has. Copy it again.',
			);
		}
	}

	/** Why no new send may start, if that is so. */
	get stop(): Fault | null {
		return this.options.cancelSignal?.aborted ? cancelledFault() : this.halted;
	}

	halt(fault: Fault): void {
		this.halted ??= fault;
	}

	pause(ms: number): Promise<void> {
		return pause(ms, this.options.cancelSignal);
	}

	warn(message: string): void {
		this.options.warn?.(message);
	}

	async exchange<T>(request: HttpRequest, read: (response: HttpResponse) => T): Promise<T> {
		const backoffs = this.options.retries === false ? [] : BACKOFF_MS;
		for (let attempt = 0; ; attempt++) {
			await this.waitForTurn();
			// After a halt, what was already scheduled may still be read back.
			const { stop } = this;
			if (stop && (stop !== this.halted || request.method !== 'GET')) throw stop;

			const result = await this.transmit(request)
				.finally(ownTurn)
				.then(read)
				.catch((error: unknown) => (error instanceof Fault ? error : unexpectedFault(error)));
			if (!(result instanceof Fault)) return result;
			if (!result.passing || attempt >= backoffs.length) throw result;
			// Every request waits, since the fault is the account's or the network's.
			const delayMs = backoffs[attempt] * (1 + Math.random() / 4);
			this.nextStartMs = Math.max(this.nextStartMs, Date.now() + delayMs);
		}
	}

	private async waitForTurn(): Promise<void> {
		const { requestsPerSecond } = this.options;
		const nowMs = Date.now();
		const startMs = Math.max(nowMs, this.nextStartMs);
		if (requestsPerSecond) this.nextStartMs = startMs + 1000 / requestsPerSecond;
		await this.pause(startMs - nowMs);
	}

	/** A cancel does not abort a request in flight: its answer is the only record of its fate. */
	private transmit({ path, headers, ...request }: HttpRequest): Promise<HttpResponse> {
		const { provider, transport, timeoutMs = DEFAULT_TIMEOUT_MS } = this.options;
		// A socket's own timeout never fires on an answer that drips in.
		const deadline = AbortSignal.timeout(timeoutMs);
		return transport({
			...request,
			url: this.origin + path,
			headers: { Authorization: this.authorization, ...headers },
			timeoutMs,
			signal: deadline,
		}).catch((error: unknown) =>
			Promise.reject(networkFault(error, provider.name, deadline.aborted ? timeoutMs : null)),
		);
	}
}

/** An error of our own after a request has left says nothing of what the provider did. */
export function unexpectedFault(error: unknown): Fault {
	return new Fault(
		'provider_error',
		`The provider's answer could not be handled: ${messageOf(error)}.`,
		{ uncertain: true },
	);
}
