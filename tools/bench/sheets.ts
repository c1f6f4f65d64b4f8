import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { utils, write } from '@e965/xlsx';
import type { INode } from 'n8n-workflow';
import { itemsOf } from '../launcher/client';
import { ROOT, scratchFolder } from '../launcher/packaging';
import { run, waitFor } from '../launcher/processes';
import { actionNode, builtIn, chain, urlOf, webhookNode } from '../launcher/workflows';
import { inTurns, ratio, spread } from './figures';
import type { Figure } from './figures';
import type { Rig } from './rig';
import { makeRows } from './vendors';

type FileType = 'csv' | 'xlsx';

const ROWS = 50_000;
const RUN_TIMEOUT_MS = 300_000;

/** A script that measures a whole process's peak memory, since the reader's thread has a heap of its own. */
const PEAK_MEMORY = `
	const { readSheet } = require('./dist/nodes/sheet');
	const before = process.memoryUsage.rss();
	let peak = before;
	const ticker = setInterval(() => (peak = Math.max(peak, process.memoryUsage.rss())), 2);
	readSheet(require('node:fs').readFileSync(process.argv[1])).then(() => {
		clearInterval(ticker);
		console.log((Math.max(peak, process.memoryUsage.rss()) - before) / 2 ** 20);
	});`;

/** Numbers and names as text, amounts and dates with formats. */
function makeFile(type: FileType, count: number): Buffer {
	const rows = makeRows('smsOnlineGh', count).map(({ phone, name, balance }, index) => [
		phone,
		name,
		{ t: 'n', v: Number(balance) * 7, z: '#,##0.00' },
		{ t: 'n', v: 46_400 + (index % 365), z: 'dd/mm/yyyy' },
	]);
	const sheet = utils.aoa_to_sheet([['Phone', 'Name', 'Balance', 'Due'], ...rows], { dense: true });
	if (type === 'csv') return Buffer.from(utils.sheet_to_csv(sheet));
	const book = utils.book_new(sheet, 'Fees');
	return write(book, { type: 'buffer', bookSST: true, compression: true }) as Buffer;
}

/** Returns a function that uploads the file, and returns n8n's own time for the node. */
async function reader(
	rig: Rig,
	node: INode,
	file: Buffer,
	count: number,
): Promise<() => Promise<number>> {
	const { client } = rig.server;
	const webhook = webhookNode();
	const id = await client.activate(chain(node.name, [webhook, node]));
	const times = (): string[][] => [
		...rig.server.log.matchAll(new RegExp(`Finished ${id} .*"nodeMs":(\\d+)`, 'g')),
	];
	return async () => {
		const runs = times().length + 1;
		await fetch(urlOf(client.url, webhook), {
			method: 'POST',
			headers: { 'content-type': 'application/octet-stream', connection: 'close' },
			body: file,
		});
		await waitFor('the run to end', () => times().length === runs, RUN_TIMEOUT_MS);
		const last = (await client.settled(id, runs, RUN_TIMEOUT_MS))[runs - 1];
		// Rows are counted only in the warm-up round, because fetching them fills n8n's heap.
		const isWhole =
			runs > 1 || itemsOf(await client.execution(last.id), node.name).length === count;
		if (last.status !== 'success' || !isWhole)
			throw new Error(`"${node.name}" did not give ${count} rows.`);
		return Number(times()[runs - 1][1]);
	};
}

function peakMemory(file: Buffer): () => Promise<number> {
	const path = join(scratchFolder(), 'sheet');
	writeFileSync(path, file);
	return async () =>
		Number(await run(process.execPath, ['--eval', PEAK_MEMORY, path], { cwd: ROOT }));
}

function comparison(
	work: string,
	[ours, peer]: number[][],
	{ name, unit, limit }: { name: string; unit: string; limit: number },
): Figure {
	const times = ratio(ours, peer);
	return {
		work,
		ours: spread(ours, unit),
		peer: `${name}: ${spread(peer, unit)}`,
		result: `${times.toFixed(2)} times the ${unit === 'ms' ? 'time' : 'memory'}`,
		target: { text: `at most ${limit}`, met: times <= limit },
	};
}

export async function readFile(rig: Rig, rounds: number, type: FileType): Promise<Figure[]> {
	const [large, small] = [makeFile(type, ROWS), makeFile(type, ROWS / 10)];
	const readSheet = (name: string): INode =>
		actionNode({ resource: 'sheet', operation: 'read' }, undefined, { name });
	const extract = builtIn('Extract from File', 'extractFromFile', 1.1, {
		operation: type,
		options: {},
	});
	const [ours, peer, tenth] = await inTurns(rounds, [
		await reader(rig, readSheet('Large'), large, ROWS),
		await reader(rig, extract, large, ROWS),
		await reader(rig, readSheet('Small'), small, ROWS / 10),
	]);
	await (
		await reader(rig, readSheet('Probed'), large, ROWS)
	)();
	const memory = await inTurns(rounds, [peakMemory(large), peakMemory(small)]);
	const work = `Read Sheet, 50,000 rows of ${type.toUpperCase()}`;
	const growth = { name: '5,000 rows', limit: 12 };
	return [
		comparison(work, [ours, peer], { name: extract.name, unit: 'ms', limit: 1.5 }),
		comparison(work, [ours, tenth], { ...growth, unit: 'ms' }),
		comparison(`${work}, peak memory`, memory, { ...growth, unit: 'MB' }),
		{
			work: `${work}, longest stall of n8n`,
			ours: `${Math.round(rig.lastProbe().longestStallMs)} ms`,
			peer: '',
			result: '',
		},
	];
}
