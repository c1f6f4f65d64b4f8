import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { INode, INodeParameters } from 'n8n-workflow';
import { installN8n } from '../launcher/install';
import { ROOT } from '../launcher/packaging';
import type { Postgres } from '../launcher/postgres';
import { run } from '../launcher/processes';
import type { Fields } from '../../nodes/core/data';
import { inTurns, median, spread } from './figures';
import type { Figure } from './figures';
import type { Rig } from './rig';
import { timeFigure, timesOf } from './sending';
import { makeRows } from './vendors';

const VENDOR = 'smsOnlineGh';
const SEEDED = 1_000_000;
/** A one-row send is short and noisy. */
const ONE_ROW_ROUNDS = 21;

function bytesIn(folder: string): number {
	return readdirSync(folder, { recursive: true, encoding: 'utf8' })
		.map((name) => statSync(join(folder, name)))
		.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0);
}

/** Fills the log, and returns the bytes on disk that each message added. */
async function seed(rig: Rig, node: INode, postgres: Postgres | null): Promise<number> {
	const { userFolder } = rig.server;
	const folder = postgres
		? join(postgres.folder, 'data', 'base')
		: join(userFolder, '.n8n', 'sms-dispatch');
	const before = bytesIn(folder);
	const [{ id }] = Object.values(node.credentials ?? {});
	const env = {
		N8N_USER_FOLDER: userFolder,
		...(postgres && { SMS_DISPATCH_DATABASE_URL: postgres.url() }),
	};
	await run(
		(await installN8n(2)).node,
		['-r', 'tsx/cjs', join(__dirname, 'seedLog.ts'), String(id)],
		{
			cwd: ROOT,
			env: { ...process.env, ...env },
			progress: 'Filling the log',
		},
	);
	return (bytesIn(folder) - before) / SEEDED;
}

function limitFigure(work: string, times: number[], limitMs: number): Figure {
	const target = { text: `within ${limitMs} ms`, met: median(times) <= limitMs };
	return { work, ours: spread(times), peer: '', result: '', target };
}

export async function bigLog(
	rig: Rig,
	rounds: number,
	postgres: Postgres | null,
): Promise<Figure[]> {
	const node = await rig.sendNode(VENDOR);
	const send = await rig.publish(VENDOR, node);
	const rows = makeRows(VENDOR, 5000);
	const campaign = (): Promise<number[][]> =>
		inTurns(rounds, [async () => (await send(rows)).nodeMs]);
	// An extra warm-up, or the full log would be measured with better optimised code.
	await send(rows);
	const [empty] = await campaign();
	const bytes = await seed(rig, node, postgres);
	const [full] = await campaign();

	const unlogged = { ...node, parameters: { ...node.parameters, options: { useLog: false } } };
	const [withLog, without] = await timesOf(
		rig,
		ONE_ROW_ROUNDS,
		VENDOR,
		[node, unlogged],
		rows.slice(-1),
	);
	const extraMs = median(withLog) - median(without);

	const reading = async (
		parameters: INodeParameters,
		isRight: (items: Fields[]) => boolean,
	): Promise<number[]> => {
		const read = await rig.timed({
			...node,
			parameters: { resource: 'log', provider: VENDOR, options: { refresh: false }, ...parameters },
		});
		if (!isRight(await (await read([{}])).items())) throw new Error('The log gave a wrong answer.');
		return (await inTurns(rounds, [async () => (await read([{}])).nodeMs]))[0];
	};
	const summary = await reading(
		{ operation: 'summarise', campaign: 'Term 10' },
		([item]) => item.total === 50_000,
	);
	const history = await reading(
		{ operation: 'getAll', filters: { to: '+233241100000' } },
		(items) => items.length === 5,
	);

	const log = `1,000,000 in ${postgres ? 'PostgreSQL' : 'SQLite'}`;
	return [
		timeFigure(`${log}: 5,000 rows, beside an empty log`, [full, empty], 1.5),
		{
			work: `${log}: one row, beside the log off`,
			ours: spread(withLog),
			peer: spread(without),
			result: `${extraMs} ms more`,
			target: { text: 'at most 25 ms', met: extraMs <= 25 },
		},
		limitFigure(`${log}: Summarise 50,000`, summary, 300),
		limitFigure(`${log}: one number's history`, history, 50),
		{
			work: `${log}: size on disk`,
			ours: `${Math.round(bytes)} bytes a message`,
			peer: '',
			result: '',
			target: postgres ? undefined : { text: 'at most 600', met: bytes <= 600 },
		},
	];
}
