import { Readable } from 'node:stream';
import type {
	ICredentialTestFunctions,
	IExecuteFunctions,
	ILoadOptionsFunctions,
	INodeExecutionData,
} from 'n8n-workflow';
import { systemClock } from '../dispatch/clock';
import { Connection } from '../dispatch/connection/connection';
import { readBody } from '../dispatch/connection/transport';
import type { Transport, WireResponse } from '../dispatch/connection/transport';
import { SendOnceMemory } from '../dispatch/memory/sendOnce';
import type { KeyStore } from '../dispatch/memory/sendOnce';
import { logAccount, openLog } from '../log';
import { readCredentials } from '../providers/common/secrets';
import { fieldsOf, numberOf } from '../sms/data';
import { remember } from '../sms/remember';
import { followsReadSheet, inputFile } from './files';
import { Table } from './read/table';
import type { Run } from './run';
import { editionOf } from './versions';

/** Past this n8n forgets the oldest keys. Every call rewrites them all, so it cannot be endless. */
const SEND_ONCE_CAPACITY = 1_000_000;
const STORE_OPTIONS = { mode: 'entries', maxEntries: SEND_ONCE_CAPACITY } as const;

/** n8n's own timeout would end a longer one of ours. Just behind ours, it never fires. */
const TIMEOUT_MARGIN_MS = 1000;

/** The body is a stream: as text it would have no limit, and as JSON it would lose digits of ids. */
async function responseOf(full: unknown, signal: AbortSignal): Promise<WireResponse> {
	const { statusCode, headers, body } = fieldsOf(full);
	return {
		status: numberOf(statusCode) ?? 0,
		headers: fieldsOf(headers),
		body: body instanceof Readable ? await readBody(body, signal) : '',
	};
}

/**
 * n8n's client, for its proxy settings. Not the authenticating one: that decrypts the credential
 * for each request, and aborts a request in flight on a cancel.
 */
export function n8nTransport(context: IExecuteFunctions | ILoadOptionsFunctions): Transport {
	return async ({ method, url, headers, body, timeoutMs, signal }) =>
		await responseOf(
			await context.helpers.httpRequest({
				method,
				url,
				headers,
				body,
				abortSignal: signal,
				timeout: timeoutMs + TIMEOUT_MARGIN_MS,
				encoding: 'stream',
				returnFullResponse: true,
				ignoreHttpStatusErrors: true,
				disableFollowRedirect: true,
			}),
			signal,
		);
}

export function credentialTestTransport({ helpers }: ICredentialTestFunctions): Transport {
	// A credential test is given only n8n's older client.
	return async ({ method, url, headers, body, timeoutMs, signal }) =>
		await responseOf(
			await helpers.request({
				method,
				uri: url,
				headers,
				body,
				timeout: timeoutMs,
				json: false,
				useStream: true,
				simple: false,
				resolveWithFullResponse: true,
				followRedirect: false,
				followAllRedirects: false,
			}),
			signal,
		);
}

function nodeKey(context: IExecuteFunctions): string {
	return `${context.getWorkflow().id} ${context.getNode().id}`;
}

function nodeKeyStore(context: IExecuteFunctions): KeyStore {
	return {
		scope: nodeKey(context),
		record: async (keys) =>
			(await context.helpers.checkProcessedAndRecord(keys, 'node', STORE_OPTIONS)).processed.map(
				String,
			),
		forget: (keys) => context.helpers.removeProcessed(keys, 'node', STORE_OPTIONS),
	};
}

export interface Hosting {
	/** Whether a run that sent nothing fails the node, instead of giving its rows. */
	failsNode: boolean;
	warn(message: string): void;
}

/** Gives a run what it needs of n8n. */
export function hostedRun(context: IExecuteFunctions, { failsNode, warn }: Hosting): Run {
	const clock = systemClock;
	const node = context.getNode();
	const credentialData = remember((type: string) => context.getCredentials(type));
	return {
		edition: editionOf(node.typeVersion),
		nodeKey: nodeKey(context),
		clock,
		failsNode,
		file: (rowIndex, property) => inputFile(context, rowIndex, property),
		table: new Table({
			parameters: node.parameters,
			rows: context.getInputData().map(({ json }) => json),
			zone: context.getTimezone(),
			nowMs: clock.now(),
			evaluate: (code, rowIndex) => context.evaluateExpression(code, rowIndex),
			rowsOf: (node) =>
				(context.getWorkflowDataProxy(0).$(node).all() as INodeExecutionData[]).map(
					({ json }) => json,
				),
			followsReadSheet: () => followsReadSheet(context),
			warn,
		}),
		connect: async (provider, settings) =>
			new Connection({
				provider,
				credentials: readCredentials(await credentialData(provider.credentialType)),
				transport: n8nTransport(context),
				clock,
				cancelSignal: context.getExecutionCancelSignal(),
				warn,
				...settings,
			}),
		openLog: async ({ id, credentialType }) =>
			await openLog(
				logAccount({
					provider: id,
					credentialType,
					credentialId: node.credentials?.[credentialType]?.id,
					data: await credentialData(credentialType),
				}),
				{ now: () => clock.now() },
			),
		sendOnceMemory: () => new SendOnceMemory({ store: nodeKeyStore(context), failsNode, warn }),
	};
}

/** The editor renders hints as HTML, and ours quote the user's data. */
export function showHint(context: IExecuteFunctions, type: 'info' | 'warning', text: string): void {
	const message = text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
	context.addExecutionHints?.({ type, message, location: 'outputPane' });
}
