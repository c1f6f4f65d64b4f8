// npm run bench [-- --rounds 5] [-- part ...]
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { installN8n } from '../launcher/install';
import { packedNodes } from '../launcher/packaging';
import { runCommand } from '../launcher/processes';
import { printTable } from '../scripts/table';
import { callbacks, LAZY_EXPRESSIONS } from './callbacks';
import type { Figure } from './figures';
import { Rig } from './rig';
import { campaign, expressions, growth, limit, requestPerRow, sendOnce } from './sending';
import { twilioSends } from './twilio';
import { readFile } from './sheets';
import { LATENCY_MS, Vendors } from './vendors';

interface Part {
	measure(rig: Rig, rounds: number): Promise<Figure[]>;
	env?: Record<string, string>;
}

const PARTS: Record<string, Part> = {
	campaign: { measure: campaign },
	expressions: { measure: expressions },
	'request-per-row': { measure: requestPerRow },
	twilio: { measure: twilioSends },
	growth: { measure: growth },
	limit: { measure: limit },
	'send-once': { measure: sendOnce },
	'read-csv': { measure: (rig, rounds) => readFile(rig, rounds, 'csv') },
	'read-xlsx': { measure: (rig, rounds) => readFile(rig, rounds, 'xlsx') },
	callbacks: { measure: (rig, rounds) => callbacks(rig, rounds, 'default settings') },
	'callbacks-lazy': {
		measure: (rig, rounds) => callbacks(rig, rounds, 'lazy expressions'),
		env: LAZY_EXPRESSIONS,
	},
};

runCommand(async () => {
	const { values, positionals } = parseArgs({
		options: { rounds: { type: 'string', default: '5' } },
		allowPositionals: true,
	});
	const rounds = Number(values.rounds);
	const names = positionals.length > 0 ? positionals : Object.keys(PARTS);
	if (!(rounds >= 1) || names.some((name) => !Object.hasOwn(PARTS, name)))
		throw new Error(
			`--rounds takes a number from 1, and the parts are: ${Object.keys(PARTS).join(', ')}.`,
		);

	const { version } = await installN8n(2);
	const setup = { nodesFolder: await packedNodes(), vendors: await Vendors.start() };
	const figures: Figure[] = [];
	for (const name of names) {
		console.log(`Measuring ${name}...`);
		const { measure, env } = PARTS[name];
		figures.push(...(await Rig.use({ ...setup, env }, (rig) => measure(rig, rounds))));
	}
	console.log(
		`\nn8n ${version}, ${cpus().length} cores (${cpus()[0].model}), ${Math.round(totalmem() / 2 ** 30)} GB.`,
	);
	console.log(
		`Simulators at ${LATENCY_MS} ms. Median (lowest-highest) of ${rounds} rounds. Every message arrived.\n`,
	);
	printTable(
		['Work', 'Ours', 'Peer', 'Result', 'Target'],
		figures.map(({ work, ours, peer, result, target }) => [
			work,
			ours,
			peer,
			result,
			target ? `${target.text}: ${target.met ? 'met' : 'MISSED'}` : '',
		]),
	);
	return 0;
});
