import type { INode } from 'n8n-workflow';
import { itemsOf } from '../launcher/client';
import { chain, triggerNode, urlOf, webhookNode } from '../launcher/workflows';
import { startSandbox } from '../simulators';
import { inTurns, ratio, spread } from './figures';
import type { Figure } from './figures';
import { postAll } from './peers';
import type { Rig } from './rig';

const CONNECTIONS = 16;
const BURST = 160;
const SETTLE_TIMEOUT_MS = 300_000;

export const LAZY_EXPRESSIONS = { N8N_EXPRESSION_ENGINE_LAZY_ACQUIRE: 'true' };

type Burst = (callbacks: number, eventsEach?: number) => Promise<number>;

/** Gives a function that posts distinct signed callbacks, and checks that each has an execution. */
async function publishReceiver({ server: { client } }: Rig, node: INode): Promise<Burst> {
	const sandbox = await startSandbox();
	await sandbox.close();
	const id = await client.activate(chain(node.name, [node]));
	let total = 0;
	return async (callbacks, rows = 1) => {
		const posts = Array.from({ length: callbacks }, () => ({
			...sandbox.simulators.engageLabSms.buildCallback('delivered', { rows }),
			url: urlOf(client.url, node),
		}));
		const elapsedMs = await postAll(posts, CONNECTIONS);
		const executions = await client.settled(id, (total += callbacks), SETTLE_TIMEOUT_MS);
		const last = await client.execution(executions[total - 1].id);
		if (
			executions.some(({ status }) => status !== 'success') ||
			itemsOf(last, node.name).length !== rows
		)
			throw new Error(`"${node.name}" lost a callback.`);
		return elapsedMs;
	};
}

export async function callbacks(rig: Rig, rounds: number, settings: string): Promise<Figure[]> {
	const trigger = await publishReceiver(
		rig,
		triggerNode({ provider: 'engageLabSms' }, await rig.credential('engageLabSms')),
	);
	const webhook = await publishReceiver(rig, webhookNode());
	const [ours, peer] = await inTurns(
		rounds,
		[trigger, webhook].map((burst) => async () => (BURST * 1000) / (await burst(BURST))),
	);
	const [large] = await inTurns(rounds, [() => trigger(1, 1000)]);
	return [
		{
			work: `Callbacks, ${settings}, beside Webhook`,
			ours: spread(ours, 'a second'),
			peer: spread(peer, 'a second'),
			result: `${ratio(ours, peer).toFixed(2)} of its rate`,
			target: { text: 'at least 0.9', met: ratio(ours, peer) >= 0.9 },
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
