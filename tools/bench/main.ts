// npm run bench [-- --rounds 5] [-- part ...]
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { installN8n } from '../launcher/install';
import { packedNodes } from '../launcher/packaging';
import { startPostgres } from '../launcher/postgres';
import type { Postgres } from '../launcher/postgres';
import { runCommand } from '../launcher/processes';
import { printTable } from '../scripts/table';
import { bigLog } from './bigLog';
import { callbacks, LAZY_EXPRESSIONS } from './callbacks';
import type { Figure } from './figures';
import { operations } from './operations';
import { held, idleTick } from './outbox';
import { pollGrowth, reports } from './reports';
import { Rig } from './rig';
import { campaign, columns, dailyLimits, growth, limit, requestPerRow } from './sending';
import { storm } from './storm';
import { readFile } from './sheets';
import { LATENCY_MS, Vendors } from './vendors';

interface Part {
	measure(rig: Rig, rounds: number, postgres: Postgres | null): Promise<Figure[]>;
	/** Whether the log is kept in PostgreSQL. */
	needsPostgres?: true;
	env?: Record<string, string>;
}

const PARTS: Record<string, Part> = {
	campaign: { measure: campaign },
	columns: { measure: columns },
	'request-per-row': { measure: requestPerRow },
	'daily-limits': { measure: dailyLimits },
	growth: { measure: growth },
	limit: { measure: limit },
	'big-log-sqlite': { measure: bigLog },
	'big-log-postgres': { measure: bigLog, needsPostgres: true },
	'operations-sqlite': { measure: operations },
	'operations-postgres': { measure: operations, needsPostgres: true },
	held: { measure: held },
	'idle-tick-sqlite': { measure: idleTick },
	'idle-tick-postgres': { measure: idleTick, needsPostgres: true },
	'read-csv': { measure: (rig, rounds) => readFile(rig, rounds, 'csv') },
	'read-xlsx': { measure: (rig, rounds) => readFile(rig, rounds, 'xlsx') },
	callbacks: { measure: (rig, rounds) => callbacks(rig, rounds, 'default settings', 0.9) },
	'callbacks-lazy': {
		// A shorter burst would be over in a few tenths of a second.
		measure: (rig, rounds) => callbacks(rig, rounds, 'lazy expressions', 3.5, 480),
		env: LAZY_EXPRESSIONS,
	},
	reports: { measure: (rig, rounds) => reports(rig, rounds, ['smsOnlineGh', 'infobip']) },
	// Twilio's send is slow, and Jiguang gives 500 reports in 5 seconds.
	'reports-once': { measure: (rig) => reports(rig, 0, ['twilio', 'jiguang']) },
	'poll-growth': { measure: (rig) => pollGrowth(rig, 'smsOnlineGh') },
	storm: { measure: storm, env: LAZY_EXPRESSIONS },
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
		const { measure, needsPostgres } = PARTS[name];
		const postgres = needsPostgres ? await startPostgres() : null;
		const env = {
			...PARTS[name].env,
			...(postgres && { SMS_DISPATCH_DATABASE_URL: postgres.url() }),
		};
		const measured = await Rig.use({ ...setup, env }, (rig) => measure(rig, rounds, postgres));
		await postgres?.stop();
		await setup.vendors.reset();
		for (const { work, ours, result } of measured) console.log(`  ${work}: ${ours} ${result}`);
		figures.push(...measured);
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
