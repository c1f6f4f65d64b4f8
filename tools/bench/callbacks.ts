import type { IDataObject, INode, INodeCredentials } from 'n8n-workflow';
import { itemsOf } from '../launcher/client';
import { chain, triggerNode, urlOf, webhookNode } from '../launcher/workflows';
import { startSandbox } from '../simulators';
import type { Sandbox } from '../simulators';
import { inTurns, ratio, spread } from './figures';
import type { Figure } from './figures';
import { postAll } from './peers';
import type { Rig } from './rig';

const CONNECTIONS = 16;
export const BURST = 160;
const SETTLE_TIMEOUT_MS = 300_000;

export const LAZY_EXPRESSIONS = { N8N_EXPRESSION_ENGINE_LAZY_ACQUIRE: 'true' };

type Burst = (callbacks: number, eventsEach?: number) => Promise<number>;

/** Simulators that only build callbacks, and listen on no port. */
export async function offlineSimulators(): Promise<Sandbox['simulators']> {
	const sandbox = await startSandbox();
	await sandbox.close();
	return sandbox.simulators;
}

export async function engageLabTrigger(rig: Rig, credentials?: INodeCredentials): Promise<INode> {
	const provider = 'engageLabSms';
	return triggerNode({ provider }, credentials ?? (await rig.credential(provider)));
}

/** Returns a function that fetches the node's items from the executions since its last call. */
export function newItems(
	{ server: { client } }: Rig,
	id: string,
	node: INode,
): () => Promise<IDataObject[]> {
	let seen = 0;
	return async () => {
		const executions = (await client.settled(id, seen, SETTLE_TIMEOUT_MS)).slice(seen);
		seen += executions.length;
		const items: IDataObject[] = [];
		for (const { id: executionId, status } of executions)
			if (status === 'success')
				items.push(...itemsOf(await client.execution(executionId), node.name));
		return items;
	};
}

/** Returns a function that posts distinct signed callbacks, and checks that each reached an execution. */
export async function publishReceiver(rig: Rig, node: INode): Promise<Burst> {
	const { client } = rig.server;
	const { engageLabSms } = await offlineSimulators();
	const arrived = newItems(rig, await client.activate(chain(node.name, [node])), node);
	return async (count, rows = 1) => {
		const posts = Array.from({ length: count }, () => ({
			...engageLabSms.buildCallback('delivered', { rows }),
			url: urlOf(client.url, node),
		}));
		const elapsedMs = await postAll(posts, CONNECTIONS);
		if ((await arrived()).length !== count * rows)
			throw new Error(`"${node.name}" lost a callback.`);
		return elapsedMs;
	};
}

export async function callbacks(
	rig: Rig,
	rounds: number,
	settings: string,
	factor: number,
	count = BURST,
): Promise<Figure[]> {
	const trigger = await publishReceiver(rig, await engageLabTrigger(rig));
	const webhook = await publishReceiver(rig, webhookNode());
	const [ours, peer] = await inTurns(
		rounds,
		[trigger, webhook].map((burst) => async () => (count * 1000) / (await burst(count))),
	);
	const [large] = await inTurns(rounds, [() => trigger(1, 1000)]);
	return [
		{
			work: `Callbacks, ${settings}, beside Webhook`,
			ours: spread(ours, 'a second'),
			peer: spread(peer, 'a second'),
			result: `${ratio(ours, peer).toFixed(2)} of its rate`,
			target: { text: `at least ${factor}`, met: ratio(ours, peer) >= factor },
		},
		{
			work: `One callback of 1,000 events, ${settings}`,
			ours: spread(large),
			peer: '',
			result: '',
			target: { text: 'within 1 s', met: Math.max(...large) <= 1000 },
		},
	];
}
