// Serves the trigger over HTTP the way n8n does: it answers 200 once the execution is stored.
import { once } from 'node:events';
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createDeferredPromise } from 'n8n-workflow';
import type { ITriggerResponse } from 'n8n-workflow';
import { workers } from '../../nodes/n8n/publishedTrigger';
import { SmsDispatchOptOutTrigger } from '../../nodes/SmsDispatchOptOutTrigger/SmsDispatchOptOutTrigger.node';
import { SmsDispatchPollTrigger } from '../../nodes/SmsDispatchPollTrigger/SmsDispatchPollTrigger.node';
import { findProvider } from '../../nodes/providers/registry';
import { EVENT_TYPES } from '../../nodes/sms/events';
import type { SmsEvent } from '../../nodes/sms/events';
import { SmsDispatchTrigger } from '../../nodes/SmsDispatchTrigger/SmsDispatchTrigger.node';
import type { Callback } from '../../tools/simulators';
import { provideEmptyLog } from './migratedLog';
import { sandbox } from './sandbox';

const closers: Array<() => unknown> = [];
afterEach(() => Promise.all(closers.splice(0).map((close) => close())));

export interface TriggerSetup {
	options?: object;
	events?: string[];
	credentials?: object;
	mode?: string;
	/** 2 unless given. */
	version?: number;
	/** The same as in `runNode` unless given, so that both nodes see the same log. */
	credentialId?: string;
	/** Makes it the poll trigger. */
	polls?: boolean;
	/** Makes it the opt-out trigger, with these parameters. */
	link?: { path?: string; linkBase?: string };
	/** What n8n takes for the start of its webhook addresses. */
	baseUrl?: string;
	workflowId?: string;
	nodeId?: string;
	/** What n8n shows as the Production URL. */
	publicUrl?: string;
	/** Stands for n8n storing the execution. A rejection gives 500. */
	store?(): Promise<void>;
}

export async function serveTrigger(provider: string, setup: TriggerSetup = {}) {
	await provideEmptyLog();
	const node = setup.link ? new SmsDispatchOptOutTrigger() : new SmsDispatchTrigger();
	const poller = new SmsDispatchPollTrigger();
	const { workflowId = randomUUID(), nodeId = 'trigger', version = 2, credentialId = '1' } = setup;
	const logged: string[] = [];
	/** The messages of the executions that the node itself failed. */
	const errors: string[] = [];
	const executions: SmsEvent[][][] = [];
	const context = {
		getNode: () => ({
			id: nodeId,
			webhookId: 'id',
			name: 'Trigger',
			typeVersion: version,
			credentials: { [findProvider(provider)!.credentialType]: { id: credentialId } },
			parameters: setup.link
				? { provider, path: 's', ...setup.link }
				: { provider, events: setup.events ?? EVENT_TYPES, options: setup.options },
		}),
		getNodeParameter: () => setup.options ?? {},
		getCredentials: async () => ({
			...sandbox.simulators[provider]?.credentials,
			...setup.credentials,
		}),
		getWorkflow: () => ({ id: workflowId }),
		getNodeWebhookUrl: () => setup.publicUrl,
		getMode: () => setup.mode ?? 'webhook',
		getActivationMode: () => 'activate',
		helpers: {
			createDeferredPromise,
			async httpRequest({ url, abortSignal: signal, ...request }) {
				const { status, headers, body } = await fetch(url, { ...request, signal });
				return {
					statusCode: status,
					headers: Object.fromEntries(headers),
					body: Readable.fromWeb(body as never),
				};
			},
		},
		logger: { error: (message: string) => logged.push(message) },
	};
	const execute = async ([items]) => {
		await setup.store?.();
		const outputs = await node.execute
			.call({ ...context, getInputData: () => items } as never)
			.catch(({ message }) => void errors.push(message));
		if (outputs)
			executions.push(outputs.map((output) => output.map(({ json }) => json as SmsEvent)));
	};
	const server = createServer(async (request, response) => {
		const query = Object.fromEntries(new URL(request.url!, 'http://n8n').searchParams);
		Object.assign(request, {
			rawBody: await buffer(request),
			query,
			ip: request.socket.remoteAddress,
		});
		try {
			const { workflowData } = await node.webhook.call({
				...context,
				getRequestObject: () => request,
				getResponseObject: () => response,
			} as never);
			if (!workflowData) return;
			await execute(workflowData);
			response.end();
		} catch {
			if (!response.headersSent) response.writeHead(500).end();
		}
	}).listen(0, '127.0.0.1');
	await once(server, 'listening');
	closers.push(() => server.close().closeAllConnections());
	const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/webhook`;
	let running: ITriggerResponse | undefined;
	const unpublish = () => running?.closeFunction?.();
	closers.push(unpublish);
	return {
		url,
		unpublish,
		/** Starts its worker, as n8n does. */
		async publish() {
			const published = {
				...context,
				additionalData: { webhookBaseUrl: setup.baseUrl ?? url },
				emit: (data, _, done) => execute(data).then(done.resolve, done.reject),
			};
			running = await (setup.polls ? poller : node).trigger.call(published as never);
			// A turn of its own would race with those that the test gives it.
			clearInterval(workers.get(`${workflowId} ${nodeId}`)?.['timer']);
		},
		/** One turn of the worker, without the wait for its timer. */
		tick: () => workers.get(`${workflowId} ${nodeId}`)!.tick(),
		poll: async (mode = 'trigger') =>
			(await poller.poll.call({ ...context, getMode: () => mode } as never))?.[0].map(
				({ json }) => json,
			),
		executions,
		errors,
		logged,
		events: () => executions.flat(2),
		post: (callback: Partial<Callback>) => postCallback(url, callback),
		activate: () => node.webhookMethods.default.checkExists.call(context as never),
	};
}

/** A trigger whose worker has had its first turn. */
export async function published(provider: string, setup: TriggerSetup = {}) {
	const trigger = await serveTrigger(provider, setup);
	await trigger.publish();
	await trigger.tick();
	return trigger;
}

export async function postCallback(url: string, callback: Partial<Callback>) {
	const { method = 'POST', query, headers, headersFor, body } = callback;
	const target = query ? `${url}?${query}` : url;
	const response = await fetch(target, {
		method,
		headers: { ...headers, ...headersFor?.(target) },
		body: method === 'GET' ? undefined : body,
	});
	return {
		status: response.status,
		type: response.headers.get('content-type'),
		body: await response.text(),
	};
}
