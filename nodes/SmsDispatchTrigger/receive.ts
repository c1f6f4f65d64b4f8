import type { ServerResponse } from 'node:http';
import type {
	IDataObject,
	INodeExecutionData,
	IWebhookFunctions,
	IWebhookResponseData,
} from 'n8n-workflow';
import { Rejection } from '../providers/common/callbacks';
import { fieldsOf } from '../sms/data';
import type { SmsEvent } from '../sms/events';
import { admit, checkSize } from './admission';
import type { Callback } from './admission';
import { SeenEvents } from './memory';
import { readSettings } from './settings';
import type { TriggerSettings } from './settings';

const seenEvents = new SeenEvents(100_000);

/** Written here, since n8n would serve a returned string as HTML. */
function answer(
	response: ServerResponse,
	status: number,
	body: string | object,
): IWebhookResponseData {
	const isText = typeof body === 'string';
	response.writeHead(status, {
		'Content-Type': `${isText ? 'text/plain' : 'application/json'}; charset=utf-8`,
		'X-Content-Type-Options': 'nosniff',
	});
	response.end(isText ? body : JSON.stringify(body));
	return { noWebhookResponse: true };
}

/** From the raw bytes: n8n's own parsers round long ids and change the case of XML tags. */
async function readCallback(context: IWebhookFunctions): Promise<Callback> {
	const request = context.getRequestObject();
	checkSize(Number(request.headers['content-length']));
	// n8n has already consumed a multipart body, and waiting for it would never end.
	if (!request.rawBody && !request.readableEnded) await request.readRawBody();
	const bytes = request.rawBody ?? Buffer.alloc(0);
	checkSize(bytes.length);
	return {
		scope: `${context.getWorkflow().id} ${context.getNode().id}`,
		ip: request.ip ?? '',
		method: request.method,
		query: fieldsOf(request.query),
		headers: request.headers,
		body: bytes.toString(),
	};
}

/** An event counts as seen only once n8n has stored its execution and answered 200. */
async function dropRepeats(
	events: SmsEvent[],
	scope: string,
	response: ServerResponse,
): Promise<SmsEvent[]> {
	const keyOf = ({ eventId }: SmsEvent): string => `${scope} ${eventId}`;
	const { fresh, settle } = await seenEvents.claim(events.map(keyOf));
	if (response.destroyed) {
		// The provider hung up while this waited, and will send the callback again.
		settle(false);
	} else {
		response.once('close', () => settle(response.writableFinished && response.statusCode === 200));
	}
	const unused = new Set(fresh);
	return events.filter((event) => unused.delete(keyOf(event)));
}

function toOutputs(events: SmsEvent[], settings: TriggerSettings): INodeExecutionData[][] {
	const groups = settings.splitOutputs
		? settings.events.map((type) => events.filter((event) => event.type === type))
		: [events];
	return groups.map((group) => group.map((event) => ({ json: event as IDataObject })));
}

async function handle(
	context: IWebhookFunctions,
	response: ServerResponse,
): Promise<IWebhookResponseData> {
	const callback = await readCallback(context);
	const settings = await readSettings(context);
	const echo = settings.provider.callbacks.answerUrlCheck(callback);
	if (echo !== null) return answer(response, 200, echo);

	let events = admit(callback, settings);
	if (settings.dropDuplicates && context.getMode() !== 'manual')
		events = await dropRepeats(events, callback.scope, response);
	// With events, the 200 is left to n8n, which sends it after storing the execution.
	return events.length === 0
		? answer(response, 200, '')
		: { workflowData: toOutputs(events, settings) };
}

export function receive(context: IWebhookFunctions): Promise<IWebhookResponseData> {
	const response = context.getResponseObject();
	return handle(context, response).catch((error: unknown) => {
		if (!(error instanceof Rejection)) throw error;
		return answer(response, error.status, { code: error.status, message: error.message });
	});
}
