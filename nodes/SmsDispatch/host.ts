import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';
import { systemClock } from '../core/clock';
import { Connection } from '../providers/http/connection';
import { nodeKey, openAccount } from '../n8n/account';
import { earlierItems, earlierTriggers, workflowZone } from '../n8n/surroundings';
import { earlierKeyStore } from '../n8n/savedNodes';
import { fieldsOf } from '../core/data';
import { n8nTransport } from '../n8n/transport';
import { readCredentials } from '../providers/common/secrets';
import { attempt, Fault } from '../core/fault';
import { memoize } from 'es-toolkit';
import { inputFile } from './inputFiles';
import { newQuestion } from './waiting';
import { parametersOf } from './review';
import { Table } from '../editor/read/table';
import type { Run } from './operations/run';

/** A sub-workflow has a mode of its own, and n8n keeps that of its first caller only internally. */
function isByHand(context: IExecuteFunctions): boolean {
	const modes = [context.getMode(), fieldsOf(fieldsOf(context).additionalData).rootExecutionMode];
	return modes.some((mode) => mode === 'manual' || mode === 'retry' || mode === 'cli');
}

function isOnlyOrigin(context: IExecuteFunctions, name: string): boolean {
	if (context.getParentNodes(name).length > 0) return false;
	// n8n throws for an output that the node does not have.
	const itemsIn = (output: number): unknown =>
		attempt(() => context.getWorkflowDataProxy(0).$(name).all(output).length);
	return itemsIn(0) === 1 && itemsIn(1) instanceof Fault;
}

export interface Hosting {
	/** Whether a run that sent nothing fails the node, instead of giving its rows. */
	failsNode: boolean;
	isAgentTool: boolean;
	warn(message: string): void;
}

/** Gives a run what it needs of n8n. */
export function hostedRun(context: IExecuteFunctions, { warn, ...hosting }: Hosting): Run {
	const clock = systemClock;
	const node = context.getNode();
	const credentialData = memoize((type: string) => context.getCredentials(type));
	return {
		nodeKey: nodeKey(context),
		byHand: isByHand(context),
		clock,
		...hosting,
		alwaysOutputs: node.alwaysOutputData === true,
		file: (rowIndex, property) => inputFile(context, rowIndex, property),
		table: new Table({
			parameters: parametersOf(node),
			rows: context.getInputData().map(({ json }) => json),
			...workflowZone(context),
			nowMs: clock.now(),
			evaluate: (code, rowIndex) => context.evaluateExpression(code, rowIndex),
			rowsOf: (node) =>
				(context.getWorkflowDataProxy(0).$(node).all() as INodeExecutionData[]).map(
					({ json }) => json,
				),
			isOnlyOrigin: memoize((name) => isOnlyOrigin(context, name)),
			earlierItems: () => earlierItems(context),
			earlierTriggers: () => earlierTriggers(context),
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
		openLog: async (provider) =>
			await openAccount(context, provider, await credentialData(provider.credentialType)),
		newQuestion: () => newQuestion(context),
		keyStore: earlierKeyStore(context),
	};
}

/** The editor renders hints and notices as HTML, and ours quote the user's data. */
export function asEditorText(text: string): string {
	return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function showHint(context: IExecuteFunctions, type: 'info' | 'warning', text: string): void {
	context.addExecutionHints?.({ type, message: asEditorText(text), location: 'outputPane' });
}
