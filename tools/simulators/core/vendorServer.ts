import type { IncomingMessage, ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Fault, RecordedRequest } from '../types';
import { EMPTY_REPLY, finish, reachesVendor } from './faults';
import { readBytes } from './http';
import type { Incoming, Reply } from './http';
import { Listener } from './listener';

const HANG_UP_NOTICE_MS = 25;

/** The network side of a simulator: its port, request log, latency and faults. */
export abstract class VendorServer {
	requests: RecordedRequest[] = [];
	faults: Array<Fault | null> = [];
	otherFaults: Array<Fault | null> = [];
	latencyMs = 0;

	private seededLatencyMs = 0;
	private isOpen = false;
	private readonly silenced = new Set<ServerResponse>();
	private readonly listener = new Listener((request, response) => {
		this.receive(request, response).catch((error: unknown) => {
			// A bug in the simulator must not pass for one of the vendor's answers.
			response.writeHead(599).end(`Simulator bug: ${String(error)}`);
		});
	});

	protected abstract isSend(request: Incoming): boolean;
	protected abstract answer(request: Incoming): Reply;
	protected abstract afterAnswer(reply: Reply): void;
	protected abstract internalError(request: Incoming): Reply;

	get url(): string {
		return this.listener.url;
	}

	async open(port: number, latencyMs: number): Promise<void> {
		this.seededLatencyMs = latencyMs;
		this.reset();
		await this.listener.start(port);
		this.isOpen = true;
	}

	async close(): Promise<void> {
		this.isOpen = false;
		await this.listener.stop();
	}

	reset(): void {
		this.requests = [];
		this.faults = [];
		this.otherFaults = [];
		this.latencyMs = this.seededLatencyMs;
		for (const response of this.silenced) response.destroy();
		if (this.isOpen) void this.acceptConnections();
	}

	async refuseConnections(): Promise<void> {
		await this.listener.stop();
		// A client that has not yet seen its pooled sockets close would get a reset, not a refusal.
		await sleep(HANG_UP_NOTICE_MS);
	}

	acceptConnections(): Promise<void> {
		return this.listener.start();
	}

	private async receive(message: IncomingMessage, response: ServerResponse): Promise<void> {
		const replyAt = performance.now() + this.latencyMs;
		const bytes = await readBytes(message);
		if (bytes === null) return;
		const body = bytes.toString();

		const { method = 'GET', url: path = '/', headers } = message;
		const [pathname] = path.split('?', 1);
		const query = path.slice(pathname.length + 1);
		const request: Incoming = {
			method,
			pathname,
			query,
			headers,
			body,
			bytes,
			omitRecipient: false,
		};
		const isSend = this.isSend(request);
		this.requests.push({ method, path, headers, body, isSend });

		const fault = (isSend ? this.faults : this.otherFaults).shift() ?? null;
		request.omitRecipient = fault === 'omitRecipient';
		let reply = reachesVendor(fault) ? this.answer(request) : EMPTY_REPLY;
		if (fault?.startsWith('internal')) reply = this.internalError(request);
		this.afterAnswer(reply);
		if (fault?.startsWith('silence')) {
			this.silenced.add(response);
			response.once('close', () => this.silenced.delete(response));
		}

		const waitMs = replyAt - performance.now();
		if (waitMs <= 0) return finish(response, reply, fault);
		const timer = setTimeout(() => finish(response, reply, fault), Math.ceil(waitMs));
		response.once('close', () => clearTimeout(timer));
	}
}
