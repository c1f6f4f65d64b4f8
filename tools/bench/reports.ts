// A campaign's delivery reports, which a published trigger fetches in bulk.
import type { IDataObject, INode } from 'n8n-workflow';
import { fieldsOf } from '../../nodes/core/data';
import { findProvider } from '../../nodes/providers/registry';
import { waitFor } from '../launcher/processes';
import { chain, triggerNode, webhookNode } from '../launcher/workflows';
import { BURST, newItems, publishReceiver } from './callbacks';
import { inTurns, ratio, spread } from './figures';
import type { Figure } from './figures';
import type { Rig } from './rig';
import { makeRows } from './vendors';
import type { Vendor } from './vendors';

const REPORTS = 5000;
const TARGET = 20;

/** In epoch milliseconds. */
interface Moments {
	/** A simulator has a message's report as soon as it takes the message. */
	allAvailable: number;
	firstFetched: number;
	/** The end of the execution that had the last report. */
	allStarted: number;
}

interface Campaigns {
	/** The trigger's workflow. */
	id: string;
	run(count: number, afterSend?: () => Promise<void>): Promise<Moments>;
}

/** The items and the end of each of the workflow's executions. Asking n8n would slow it down. */
function ended({ server }: Rig, id: string): Array<{ items: number; atMs: number }> {
	const lines = server.log.matchAll(new RegExp(`Ended ${id} (\\d+) (\\d+)`, 'g'));
	return [...lines].map(([, items, atMs]) => ({ items: Number(items), atMs: Number(atMs) }));
}

/** Returns a function that gives the new events. It throws unless the log and the workflow got each once. */
async function publishCheck(
	rig: Rig,
	id: string,
	trigger: INode,
	send: INode,
): Promise<(count: number) => Promise<IDataObject[]>> {
	const { provider } = send.parameters;
	const started = newItems(rig, id, trigger);
	const summarise = await rig.timed({
		...send,
		parameters: { resource: 'log', provider, operation: 'summarise', options: { refresh: false } },
	});
	let total = 0;
	return async (count) => {
		total += count;
		const events = await started();
		const delivered = events.filter(({ status }) => status === 'delivered');
		const messages = new Set(delivered.flatMap(({ message }) => fieldsOf(message).logId ?? []));
		const [summary] = await (await summarise([{}])).items();
		if (events.length === count && messages.size === count && summary.delivered === total)
			return events;
		throw new Error(
			`${count} reports from ${provider} gave ${events.length} events about ${messages.size} messages, and the log has ${summary.delivered} of ${total}.`,
		);
	};
}

async function publishCampaigns(rig: Rig, vendor: Vendor): Promise<Campaigns> {
	const node = await rig.sendNode(vendor, { options: { concurrency: 50 } });
	const trigger = triggerNode({ provider: vendor }, node.credentials ?? {});
	const id = await rig.server.client.activate(chain('Reports', [trigger]));
	const send = await rig.timed(node);
	const check = await publishCheck(rig, id, trigger, node);
	const run: Campaigns['run'] = async (count, afterSend) => {
		const before = ended(rig, id).length;
		// New texts, or the log would skip them as duplicates.
		const serial = Date.now();
		const rows = makeRows(vendor, count).map((row) => ({ ...row, name: `R${serial}${row.name}` }));
		await send(rows);
		await afterSend?.();
		const allStarted = await waitFor('the reports', () => {
			const executions = ended(rig, id).slice(before);
			const items = executions.reduce((sum, execution) => sum + execution.items, 0);
			return items >= count && executions.at(-1)?.atMs;
		});
		const [first] = await check(count);
		const allAvailable = await rig.vendors.lastTakenAtMs(vendor);
		await rig.vendors.checkAndReset(vendor, rows);
		return { allAvailable, firstFetched: Date.parse(String(first.receivedAt)), allStarted };
	};
	return { id, run };
}

/** The times include the wait for the trigger's next poll. With no rounds, each is taken once, cold. */
export async function reports(rig: Rig, rounds: number, vendors: Vendor[]): Promise<Figure[]> {
	const contenders: Array<() => Promise<number>> = [];
	for (const vendor of vendors) {
		const { run } = await publishCampaigns(rig, vendor);
		contenders.push(() => run(REPORTS).then((at) => at.allStarted - at.allAvailable));
	}
	const burst = await publishReceiver(rig, webhookNode());
	const [peer] = await inTurns(rounds || 1, [async () => ((await burst(BURST)) * REPORTS) / BURST]);
	const samples = rounds > 0 ? await inTurns(rounds, contenders) : [];
	if (rounds === 0) for (const measure of contenders) samples.push([await measure()]);
	return samples.map((ours, index) => ({
		work: `5,000 polled reports, ${findProvider(vendors[index])?.name}, beside Webhook`,
		ours: spread(ours),
		peer: `${spread(peer)}, scaled from ${BURST}`,
		result: `${ratio(peer, ours).toFixed(1)} times faster`,
		target: { text: `at least ${TARGET}`, met: ratio(peer, ours) >= TARGET },
	}));
}

/** The reports pile up while the trigger is off, so no wait for a poll hides how the work grows. */
export async function pollGrowth(rig: Rig, vendor: Vendor): Promise<Figure[]> {
	const { client } = rig.server;
	const { id, run } = await publishCampaigns(rig, vendor);
	const catchUp = async (count: number): Promise<number> => {
		await client.rest('POST', `workflows/${id}/deactivate`, {});
		const at = await run(count, () => client.activateSaved(id));
		return at.allStarted - at.firstFetched;
	};
	await catchUp(REPORTS);
	const [usual, large] = [await catchUp(REPORTS), await catchUp(10 * REPORTS)];
	return [
		{
			work: '50,000 polled reports, beside 5,000',
			ours: `${large} ms`,
			peer: `${usual} ms`,
			result: `${(large / usual).toFixed(1)} times the time`,
			target: { text: 'at most 12', met: large / usual <= 12 },
		},
	];
}
