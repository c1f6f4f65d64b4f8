import type {
	ICredentialTestFunctions,
	IExecuteFunctions,
	ILoadOptionsFunctions,
} from 'n8n-workflow';
import type { Transport } from '../dispatch/connection';
import type { KeyStore } from '../dispatch/sendOnce';
import type { HttpResponse } from '../providers/types';
import { fieldsOf, numberOf } from '../sms/data';

/** Past this n8n forgets the oldest keys. Every call rewrites them all, so it cannot be endless. */
const SEND_ONCE_CAPACITY = 1_000_000;
const STORE_OPTIONS = { mode: 'entries', maxEntries: SEND_ONCE_CAPACITY } as const;

function responseOf(full: unknown): HttpResponse {
	const { statusCode, body } = fieldsOf(full);
	return { status: numberOf(statusCode) ?? 0, body: typeof body === 'string' ? body : '' };
}

/**
 * n8n's client, for its proxy settings. Not the authenticating one: that decrypts the credential
 * for each request, and aborts a request in flight on a cancel.
 */
export function n8nTransport(context: IExecuteFunctions | ILoadOptionsFunctions): Transport {
	return async ({ method, url, headers, body, signal }) =>
		responseOf(
			await context.helpers.httpRequest({
				method,
				url,
				headers,
				body,
				abortSignal: signal,
				// As text, since parsed JSON would round 19-digit ids.
				encoding: 'text',
				returnFullResponse: true,
				ignoreHttpStatusErrors: true,
				disableFollowRedirect: true,
			}),
		);
}

export function credentialTestTransport({ helpers }: ICredentialTestFunctions): Transport {
	// A credential test is given only n8n's older client.
	return async ({ method, url, headers, body, timeoutMs }) =>
		responseOf(
			await helpers.request({
				method,
				uri: url,
				headers,
				body,
				timeout: timeoutMs,
				json: false,
				simple: false,
				resolveWithFullResponse: true,
				followRedirect: false,
				followAllRedirects: false,
			}),
		);
}

export function nodeKeyStore(context: IExecuteFunctions): KeyStore {
	return {
		scope: `${context.getWorkflow().id} ${context.getNode().id}`,
		record: async (keys) =>
			(await context.helpers.checkProcessedAndRecord(keys, 'node', STORE_OPTIONS)).processed.map(
				String,
			),
		forget: (keys) => context.helpers.removeProcessed(keys, 'node', STORE_OPTIONS),
	};
}

/** The editor renders hints as HTML, and ours quote the user's data. */
export function showHint(context: IExecuteFunctions, type: 'info' | 'warning', text: string): void {
	const message = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
	context.addExecutionHints?.({ type, message, location: 'outputPane' });
}
