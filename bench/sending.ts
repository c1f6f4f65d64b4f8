import { sendSmsTemplate } from '../nodes/providers/engageLab/smsSend';
import { inTurns, ratio, spread } from './figures';
import type { Figure } from './figures';
import { engageLabPosts, httpRequestNode, postAll } from './peers';
import type { Probe, Rig } from './rig';
import { makeRows } from './vendors';

const CAMPAIGN = 5000;

async function versusHttpRequest(
	rig: Rig,
	rounds: number,
	vendor: 'smsOnlineGh' | 'jiguang',
): Promise<{ ours: number[]; peer: number[]; requests: number }> {
	const rows = makeRows(vendor, CAMPAIGN);
	const runOurs = await rig.publish(vendor, await rig.sendNode(vendor));
	const runPeer = await rig.publish(vendor, httpRequestNode(vendor, rig.vendors));
	let requests = 0;
	const [ours, peer] = await inTurns(rounds, [
		async () => {
			const { nodeMs, sendRequests } = await runOurs(rows);
			requests = Math.max(requests, sendRequests);
			return nodeMs;
		},
		async () => (await runPeer(rows)).nodeMs,
	]);
	return { ours, peer, requests };
}

export async function campaign(rig: Rig, rounds: number): Promise<Figure[]> {
	const figures: Figure[] = [];
	for (const [vendor, name, factor] of [
		['smsOnlineGh', 'SMSOnlineGH', 25],
		['jiguang', 'Jiguang', 20],
	] as const) {
		const { ours, peer, requests } = await versusHttpRequest(rig, rounds, vendor);
		figures.push({
			work: `5,000 rows, ${name}, beside HTTP Request`,
			ours: spread(ours),
			peer: spread(peer),
			result: `${ratio(peer, ours).toFixed(1)} times faster, ${requests} requests`,
			target: {
				text: `${factor} times, 10 requests`,
				met: ratio(peer, ours) >= factor && requests <= 10,
			},
		});
	}
	return figures;
}

export async function expressions(rig: Rig, rounds: number): Promise<Figure[]> {
	const rows = makeRows('smsOnlineGh', CAMPAIGN);
	const written = {
		to: '={{ $json.phone }}',
		text: '=Hello {{ $json.name }}. You owe ${{ $json.balance }}',
	};
	const runs = [
		await rig.publish('smsOnlineGh', await rig.sendNode('smsOnlineGh', written)),
		await rig.publish('smsOnlineGh', await rig.sendNode('smsOnlineGh')),
	];
	const [ours, peer] = await inTurns(
		rounds,
		runs.map((run) => async () => (await run(rows)).nodeMs),
	);
	return [
		{
			work: '5,000 rows with expressions, beside placeholders',
			ours: spread(ours),
			peer: spread(peer),
			result: `${ratio(ours, peer).toFixed(1)} times the time`,
		},
	];
}

export async function requestPerRow(rig: Rig, rounds: number): Promise<Figure[]> {
	const rows = makeRows('engageLabSms', 1000);
	const run = await rig.publish('engageLabSms', await rig.sendNode('engageLabSms'));
	const [ours, peer] = await inTurns(rounds, [
		async () => (await run(rows)).nodeMs,
		async () => {
			const elapsedMs = await postAll(
				engageLabPosts(rows, rig.vendors),
				sendSmsTemplate.concurrency,
			);
			await rig.vendors.checkAndReset('engageLabSms', rows);
			return elapsedMs;
		},
	]);
	return [timeFigure('1,000 rows, EngageLab, beside a bare script', [ours, peer], 1.3)];
}

export function timeFigure(work: string, [ours, peer]: number[][], limit: number): Figure {
	return {
		work,
		ours: spread(ours),
		peer: spread(peer),
		result: `${ratio(ours, peer).toFixed(2)} times the time`,
		target: { text: `at most ${limit}`, met: ratio(ours, peer) <= limit },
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
	const run = await rig.publish('smsOnlineGh', {
		...(await rig.sendNode('smsOnlineGh')),
		name: 'Probed',
	});
	const rows = makeRows('smsOnlineGh', 250_000);
	const probes: Probe[] = [];
	for (let round = 0; round < rounds; round++) {
		await run(rows);
		probes.push(rig.lastProbe());
	}
	const stalls = probes.map(({ longestStallMs }) => longestStallMs);
	return [
		{
			work: '250,000 recipients, 2 GB heap',
			ours: spread(probes.map(({ elapsedMs }) => elapsedMs)),
			peer: '',
			result: `longest stall ${spread(stalls)}`,
			target: { text: 'no stall over 200 ms', met: Math.max(...stalls) <= 200 },
		},
		{
			work: 'The same, outside a full garbage collection',
			ours: '',
			peer: '',
			result: `longest stall ${spread(probes.map(({ longestOwnStallMs }) => longestOwnStallMs))}`,
		},
	];
}

export async function sendOnce(rig: Rig, rounds: number): Promise<Figure[]> {
	const rows = makeRows('smsOnlineGh', CAMPAIGN);
	const withKey = await rig.publish(
		'smsOnlineGh',
		await rig.sendNode('smsOnlineGh', { options: { sendOnceKey: '{$key}' } }),
	);
	const without = await rig.publish('smsOnlineGh', await rig.sendNode('smsOnlineGh'));
	// The warm-up round adds the last 5,000, and each later round 5,000 more.
	await withKey(makeRows('smsOnlineGh', 100_000 - CAMPAIGN), 'stored');
	let round = 0;
	const times = await inTurns(rounds, [
		async () => (await withKey(rows, `round ${round++}`)).nodeMs,
		async () => (await without(rows, 'unused')).nodeMs,
	]);
	return [timeFigure('5,000 rows, send once with 100,000 keys, beside without', times, 3)];
}
