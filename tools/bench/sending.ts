import type { INode } from 'n8n-workflow';
import { omit } from 'es-toolkit';
import type { SendOperation } from '../../nodes/providers/common/contract';
import { findAccountProvider } from '../../nodes/providers/registry';
import { builtIn } from '../launcher/workflows';
import { inTurns, ratio, spread } from './figures';
import type { Figure } from './figures';
import { httpRequestNode, postAll } from './peers';
import type { Probe, Rig, Timing } from './rig';
import { makeRows } from './vendors';
import type { Row, Vendor } from './vendors';

const CAMPAIGN = 5000;

const PLACEHOLDERS = { to: '{$phone}', text: 'Hello {$name}. You owe ${$balance}' };

/** Runs the nodes in turns on the same rows, and returns n8n's times for each. */
export async function timesOf(
	rig: Rig,
	rounds: number,
	vendor: Vendor,
	nodes: INode[],
	rows: Row[],
): Promise<number[][]> {
	const contenders: Array<() => Promise<number>> = [];
	for (const node of nodes) {
		const run = await rig.publish(vendor, node);
		contenders.push(async () => (await run(rows)).nodeMs);
	}
	return await inTurns(rounds, contenders);
}

function speedFigure(work: string, ours: number[], peer: number[], factor?: number): Figure {
	return {
		work: `${work}, beside HTTP Request`,
		ours: spread(ours),
		peer: spread(peer),
		result: `${ratio(peer, ours).toFixed(1)} times faster`,
		target: factor ? { text: `${factor} times`, met: ratio(peer, ours) >= factor } : undefined,
	};
}

function nameOf(vendor: Vendor): string {
	return String(findAccountProvider(vendor)?.name);
}

export async function campaign(rig: Rig, rounds: number): Promise<Figure[]> {
	const figures: Figure[] = [];
	for (const vendor of ['smsOnlineGh', 'jiguang', 'infobip'] as const) {
		const nodes = [
			await rig.sendNode(vendor),
			await rig.sendNode(vendor, { options: { useLog: false } }),
			httpRequestNode(vendor, rig.vendors),
		];
		const rows = makeRows(vendor, CAMPAIGN);
		const [ours, unlogged, peer] = await timesOf(rig, rounds, vendor, nodes, rows);
		const work = `5,000 rows, ${nameOf(vendor)}`;
		figures.push(
			speedFigure(work, ours, peer, 35),
			speedFigure(`${work}, log off`, unlogged, peer),
		);
	}
	return figures;
}

/** Compares ways to read a column. The log is off, because its time would hide the difference. */
export async function columns(rig: Rig, rounds: number): Promise<Figure[]> {
	const rows = makeRows('smsOnlineGh', CAMPAIGN).map((row, index) => ({
		...row,
		due: `${1 + (index % 28)} April ${2027 + (index % 5)}`,
	}));
	const dated = { ...PLACEHOLDERS, text: `${PLACEHOLDERS.text} by {$due:date}` };
	const nodes: INode[] = [];
	for (const fields of [{}, dated, PLACEHOLDERS])
		nodes.push(await rig.sendNode('smsOnlineGh', { ...fields, options: { useLog: false } }));
	const [dragged, dates, typed] = await timesOf(rig, rounds, 'smsOnlineGh', nodes, rows);
	return [
		timeFigure('5,000 rows, dragged columns beside placeholders', [dragged, typed], 1.3),
		timeFigure('5,000 rows with a written-out date, beside without', [dates, typed]),
	];
}

/** The bare script repeats the very requests that the node made, as many at a time. */
async function besideScript(rig: Rig, rounds: number, vendor: Vendor): Promise<Figure> {
	const { vendors } = rig;
	const node = await rig.sendNode(vendor);
	const { concurrency } = findAccountProvider(vendor)?.account.operations.find(
		({ operation }) => operation === node.parameters.operation,
	) as SendOperation;
	// The log would skip a text that another vendor has just sent.
	const rows = makeRows(vendor, 50 * concurrency).map((row) => ({
		...row,
		name: vendor + row.name,
	}));
	const first = await rig.timed(node);
	await first(rows);
	const posts = (await vendors.sends(vendor)).map(({ path, headers, body }) => ({
		url: new URL(path, vendors.credentials[vendor].baseUrl).href,
		headers: omit(headers, ['connection']),
		body,
	}));
	await vendors.checkAndReset(vendor, rows);
	const run = await rig.publish(vendor, node);
	const samples = await inTurns(rounds, [
		async () => (await run(rows)).nodeMs,
		async () => {
			const elapsedMs = await postAll(posts, concurrency);
			await vendors.checkAndReset(vendor, rows);
			return elapsedMs;
		},
	]);
	return timeFigure(`${rows.length} rows, ${nameOf(vendor)}, beside a bare script`, samples, 1.15);
}

export async function requestPerRow(rig: Rig, rounds: number): Promise<Figure[]> {
	const figures: Figure[] = [];
	for (const vendor of ['twilio', 'engageLabSms', 'kannel', 'httpGateway'] as const)
		figures.push(await besideScript(rig, rounds, vendor));
	return figures;
}

export async function dailyLimits(rig: Rig, rounds: number): Promise<Figure[]> {
	const options = { maxPerNumberPerDay: 100, maxSegmentsPerDay: 10_000_000 };
	const nodes = [await rig.sendNode('smsOnlineGh', { options }), await rig.sendNode('smsOnlineGh')];
	const times = await timesOf(rig, rounds, 'smsOnlineGh', nodes, makeRows('smsOnlineGh', 50_000));
	return [timeFigure('50,000 rows with both daily limits, beside none', times, 1.2)];
}

export function timeFigure(work: string, [ours, peer]: number[][], limit?: number): Figure {
	return {
		work,
		ours: spread(ours),
		peer: spread(peer),
		result: `${ratio(ours, peer).toFixed(2)} times the time`,
		target: limit ? { text: `at most ${limit}`, met: ratio(ours, peer) <= limit } : undefined,
	};
}

export async function growth(rig: Rig, rounds: number): Promise<Figure[]> {
	const lists = [50_000, CAMPAIGN].map((count) => makeRows('smsOnlineGh', count));
	const node = await rig.sendNode('smsOnlineGh');
	const run = await rig.publish('smsOnlineGh', node);
	const times = await inTurns(
		rounds,
		lists.map((rows) => async () => (await run(rows)).nodeMs),
	);
	await (
		await rig.publish('smsOnlineGh', { ...node, name: 'Probed' })
	)(lists[0]);
	const bytesPerRow = Math.round(rig.lastProbe().retainedBytes / lists[0].length);
	return [
		timeFigure('50,000 rows, beside 5,000', times, 12),
		{
			work: '50,000 rows, memory beyond the input',
			ours: `${bytesPerRow} bytes a row`,
			peer: '',
			result: '',
			target: { text: 'at most 2 KB', met: bytesPerRow <= 2000 },
		},
	];
}

export async function limit(rig: Rig, rounds: number): Promise<Figure[]> {
	// A format, and a name with an accent, each make the node read a whole column before it sends.
	const text = 'Hello {$name}. You owe ${$balance:0.00} by {$due:date}';
	const node = await rig.sendNode('smsOnlineGh', { text }, { name: 'Probed' });
	const send = await rig.publish('smsOnlineGh', node);
	const passOn = await rig.timed(builtIn('Unchanged', 'noOp', 1, {}));
	const rowsOf = (count: number): Row[] =>
		makeRows('smsOnlineGh', count).map((row, index) => ({
			...row,
			name: `René${index}`,
			due: `${1 + (index % 28)}/${1 + (index % 11)}/2027`,
		}));
	const probe = async (count: number): Promise<Probe & Timing> => ({
		...(await send(rowsOf(count))),
		...rig.lastProbe(),
	});
	const [probes, tenths]: Array<Array<Probe & Timing>> = [[], []];
	const plainSaves: number[] = [];
	await probe(CAMPAIGN);
	for (let round = 0; round < rounds; round++) {
		tenths.push(await probe(25_000));
		probes.push(await probe(250_000));
		plainSaves.push((await passOn(rowsOf(250_000))).saveMs);
	}
	const times = [probes, tenths].map((some) => some.map(({ elapsedMs }) => elapsedMs));
	const stalls = probes.map(({ longestStallMs }) => longestStallMs);
	const saves = probes.map(({ saveMs }) => saveMs);
	return [
		timeFigure('250,000 recipients in a 2 GB heap, beside 25,000', times, 12),
		{
			work: "The same, n8n's longest stall",
			ours: spread(stalls),
			peer: '',
			result: `${spread(probes.map(({ longestOwnStallMs }) => longestOwnStallMs))} outside a full garbage collection`,
			target: { text: 'no stall over 200 ms', met: Math.max(...stalls) <= 200 },
		},
		timeFigure('n8n saves those items, beside the rows unchanged', [saves, plainSaves], 1.5),
	];
}
