// Runs the nodes in n8n's own execution engine, in this process, against the simulators.
import { DataDeduplicationService, ExecutionLifecycleHooks, WorkflowExecute } from 'n8n-core';
import * as sshHelper from 'n8n-core/dist/execution-engine/node-execution-context/utils/ssh-tunnel-helper-functions';
import { Workflow } from 'n8n-workflow';
import type { IDataObject, INode, INodeExecutionData } from 'n8n-workflow';
import { PROVIDERS } from '../../nodes/providers/registry';
import { SmsDispatch } from '../../nodes/SmsDispatch/SmsDispatch.node';
import { provideEmptyLog } from './migratedLog';
import type { Result } from './results';
import { sandbox } from './sandbox';

// n8n's SSH helper starts a timer that would keep Jest from exiting.
Object.assign(sshHelper, { getSSHTunnelFunctions: () => ({}) });

/** What is in n8n's deduplication store, where version 1 of the node kept its send-once keys. */
export const storedKeys = new Set<string>();
beforeEach(() => storedKeys.clear());

// The test files of one process share n8n-core, which takes only one store.
Object.assign(DataDeduplicationService, { instance: undefined });
/** Like n8n's, it reads, waits for the database and writes, with no lock. */
void DataDeduplicationService.init({
	async checkProcessedAndRecord(keys) {
		const before = new Set(storedKeys);
		await new Promise(setImmediate);
		for (const key of keys) storedKeys.add(key);
		return {
			new: keys.filter((key) => !before.has(key)),
			processed: keys.filter((key) => before.has(key)),
		};
	},
	async removeProcessed(keys) {
		await new Promise(setImmediate);
		for (const key of keys) storedKeys.delete(key);
	},
	getProcessedDataCount: async () => storedKeys.size,
} as never);

export interface RunSetup {
	rows?: object[];
	items?: INodeExecutionData[];
	/** Makes the rows an SMS Dispatch Trigger's events, which a node in between rewrites like this. */
	afterTrigger?(event): object;
	credentials?: object;
	node?: Partial<INode>;
	/** The workflow's own: UTC unless given, and null for none. */
	timezone?: string | null;
	/** How the execution was started. By hand unless given. */
	mode?: 'manual' | 'retry' | 'trigger' | 'webhook';
	/** Where a waiting execution is resumed. */
	waitingUrl?: string;
	credentialId?: string;
	workflowId?: string;
	/** 2 unless given. */
	version?: number;
	/** The parameters of another of our nodes, which runs first. */
	before?: Record<string, unknown>;
	onStart?(cancel: () => void): void;
}

const action = new SmsDispatch();

export async function runNode(parameters: Record<string, unknown>, setup: RunSetup = {}) {
	await provideEmptyLog();
	const provider = PROVIDERS.find(({ id }) => id === (parameters.provider ?? 'smsOnlineGh'))!;
	const items = setup.items ?? (setup.rows ?? [{}]).map((json) => ({ json: json as IDataObject }));
	const source = {
		description: {
			name: 'source',
			version: 1,
			group: ['input'],
			inputs: [],
			outputs: ['main'],
			properties: [],
		},
		execute: async () => [items],
	};
	const between = {
		description: { ...source.description, inputs: ['main'] },
		execute: async () => [
			items.map(({ json }, item) => ({ json: setup.afterTrigger!(json), pairedItem: { item } })),
		],
	};
	const node = {
		id: 'sms',
		name: 'SMS',
		type: 'smsDispatch',
		typeVersion: setup.version ?? 2,
		position: [0, 0],
		parameters: structuredClone(parameters),
		credentials: { [provider.credentialType]: { id: setup.credentialId ?? '1', name: 'test' } },
		...setup.node,
	} as INode;
	const type = setup.afterTrigger ? 'between' : node.type;
	const before =
		setup.before || setup.afterTrigger
			? [{ ...node, id: 'before', name: 'Before', type, parameters: setup.before ?? {} } as INode]
			: [];
	const into = (name: string) => ({ main: [[{ node: name, type: 'main' as const, index: 0 }]] });
	const workflow = new Workflow({
		id: setup.workflowId ?? 'workflow',
		nodes: [
			{
				id: 'rows',
				name: 'Rows',
				type: setup.afterTrigger ? 'smsDispatchTrigger' : 'source',
				typeVersion: 1,
				position: [0, 0],
				parameters: {},
			},
			...before,
			node,
		],
		connections:
			before.length > 0 ? { Rows: into('Before'), Before: into('SMS') } : { Rows: into('SMS') },
		active: false,
		settings: {
			executionOrder: 'v1',
			timezone: setup.timezone === null ? undefined : (setup.timezone ?? 'UTC'),
		},
		nodeTypes: {
			getByNameAndVersion: (type) =>
				({ source, between, smsDispatchTrigger: source })[type] ?? action,
		} as never,
	});
	const credentials = { ...sandbox.simulators[provider.id]?.credentials, ...setup.credentials };
	const engine = new WorkflowExecute(
		{
			credentialsHelper: { getDecrypted: async () => credentials },
			hooks: new ExecutionLifecycleHooks('manual', '1', workflow as never),
			formWaitingBaseUrl: '',
			webhookWaitingBaseUrl: setup.waitingUrl ?? 'http://127.0.0.1:9/webhook-waiting',
			executionId: '1',
		} as never,
		setup.mode ?? 'manual',
	);
	const running = engine.run(workflow, workflow.getNode('Rows')!);
	setup.onStart?.(() => running.cancel());
	const { resultData } = (await running).data;
	const run = resultData.runData.SMS?.[0];
	const outputs = (run?.data?.main ?? []).map((output) => output ?? []);
	const all = outputs.flat();
	return {
		error: resultData.error,
		waitTill: (await running).waitTill,
		outputs,
		items: all,
		json: all.map((item) => item.json),
		sms: all.map((item) => (item.json.sms ?? item.json.error) as Result),
		hints: run?.hints ?? [],
	};
}
