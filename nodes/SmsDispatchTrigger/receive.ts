import type { ServerResponse } from 'node:http';
import { NodeOperationError } from 'n8n-workflow';
import type { IDataObject, IWebhookFunctions, IWebhookResponseData } from 'n8n-workflow';
import { systemClock } from '../core/clock';
import { fieldsOf } from '../core/data';
import { Fault } from '../core/fault';
import { warnInLog } from '../n8n/account';
import { readTriggerRules } from '../n8n/triggerSettings';
import { Rejection } from '../providers/common/callbacks';
import type { CallbackRequest } from '../providers/common/contract';
import { decodeText } from '../providers/common/encoding';
import { takeCallback } from '../receive/callbacks';
import { noteRefusal } from '../receive/registration';
import { readCallback } from '../receive/verify';
import type { SmsEvent } from '../sms/events';
import { calledUrls } from './calledUrls';
import { acknowledgement, answer } from './response';

const MAX_BODY_BYTES = 5 * 1024 * 1024;
const NOT_STORED = 'n8n could not store the execution. Send the callback again.';

function checkSize(bytes: number): void {
	if (bytes > MAX_BODY_BYTES)
		throw new Rejection(413, 'The body is larger than the limit of 5 MB.');
}

/** From the raw bytes: n8n's own parsers round long ids and change the case of XML tags. */
async function readRequest(context: IWebhookFunctions): Promise<CallbackRequest> {
	const request = context.getRequestObject();
	checkSize(Number(request.headers['content-length']));
	// n8n has already consumed a multipart body, and waiting for it would never end.
	if (!request.rawBody && !request.readableEnded) await request.readRawBody();
	const bytes = request.rawBody ?? Buffer.alloc(0);
	checkSize(bytes.length);
	return {
		method: request.method,
		query: fieldsOf(request.query),
		rawQuery: request.url.replace(/^[^?]*\??/, ''),
		headers: request.headers,
		body: decodeText(bytes),
		receivedAtMs: Date.now(),
		urls: () => calledUrls(request, context.getNodeWebhookUrl('default')),
	};
}

function refuse(response: ServerResponse, code: number, message: string): IWebhookResponseData {
	return answer(response, code, { code, message });
}

async function handle(
	context: IWebhookFunctions,
	response: ServerResponse,
): Promise<IWebhookResponseData> {
	const request = await readRequest(context);
	const rules = await readTriggerRules(context, 'callback', { reuseCredential: true });
	const echo = rules.provider.callbacks.answerUrlCheck(request);
	if (echo !== null) return answer(response, 200, echo);

	const callback = await readCallback(request, context.getRequestObject().ip ?? '', rules).catch(
		async (error: unknown) => {
			if (!rules.isTest && error instanceof Rejection && error.status === 401)
				await noteRefusal(rules);
			return await Promise.reject(error);
		},
	);
	const log = await rules.openLog();
	const receipt = rules.provider.callbacks.receipt?.(rules.credentials);
	const acknowledged = acknowledgement(response, receipt);
	return await new Promise((resolve, reject) => {
		let hasStarted = false;
		// The 200 is then left to n8n, which sends it after storing the execution.
		const start = (events: SmsEvent[]): Promise<boolean> => {
			hasStarted = true;
			resolve({ workflowData: [events.map((event) => ({ json: event as IDataObject }))] });
			return acknowledged;
		};
		takeCallback({ ...callback, log, rules, start, pause: systemClock.sleep }).then((isSafe) => {
			if (hasStarted) return;
			resolve(isSafe ? answer(response, 200, '') : refuse(response, 503, NOT_STORED));
		}, reject);
	});
}

/** Only an error reaches someone who listens in the editor, so a test also ends with one. */
function refuseVisibly(
	context: IWebhookFunctions,
	code: number,
	cause: string,
): IWebhookResponseData {
	const refusal = refuse(context.getResponseObject(), code, cause);
	if (context.getMode() !== 'manual') return refusal;
	throw new NodeOperationError(context.getNode(), `A callback arrived, and was refused. ${cause}`, {
		description:
			"Check that 'Provider' is the one that called, and that the credential has the same secret as the provider. Then listen again.",
	});
}

export function receive(context: IWebhookFunctions): Promise<IWebhookResponseData> {
	return handle(context, context.getResponseObject()).catch((error: unknown) => {
		if (error instanceof Rejection) return refuseVisibly(context, error.status, error.message);
		if (!(error instanceof Fault)) throw error;
		// The log cannot be written. Without a 200, the provider sends the callback again.
		warnInLog(context)(error.message);
		return refuseVisibly(context, 503, error.message);
	});
}
