import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { DAY_MS } from '../../nodes/core/durations';
import { installN8n } from '../launcher/install';
import { ROOT } from '../launcher/packaging';
import type { Postgres } from '../launcher/postgres';
import { run, waitFor } from '../launcher/processes';
import { chain, triggerNode } from '../launcher/workflows';
import { inTurns, median, spread } from './figures';
import type { Figure } from './figures';
import type { Rig } from './rig';
import { timeFigure } from './sending';
import { makeRows } from './vendors';
import type { Row } from './vendors';

const VENDOR = 'smsOnlineGh';
/** Long enough for the node to have held every row. */
const HOLD_MS = 5000;
const SENDING_MS = 1500;

type Hold = (rows: Row[], dueMs: number) => Promise<unknown>;

/** Publishes a trigger, and a send that leaves its rows to that trigger. */
async function publishHolding(rig: Rig): Promise<Hold> {
	const node = await rig.sendNode(VENDOR, { options: { sendAt: '{$when}', heldBy: 'n8n' } });
	const trigger = triggerNode({ provider: VENDOR, events: [] }, node.credentials ?? {});
	await rig.server.client.activate(chain('Worker', [trigger]));
	const send = await rig.timed(node);
	return (rows, dueMs) =>
		send(rows.map((row) => ({ ...row, when: new Date(dueMs).toISOString() })));
}

export async function held(rig: Rig, rounds: number): Promise<Figure[]> {
	const rows = makeRows(VENDOR, 5000);
	const hold = await publishHolding(rig);
	const atOnce = await rig.timed(await rig.sendNode(VENDOR));
	let serial = 0;
	/** Both ways are timed until the provider has the last message. */
	const timeOf = async (send: (fresh: Row[]) => Promise<number>): Promise<number> => {
		const fresh = rows.map((row) => ({ ...row, name: `H${serial}${row.name}` }));
		serial++;
		const startMs = await send(fresh);
		await waitFor(
			'the messages',
			async () => (await rig.vendors.received(VENDOR)).phones.length >= rows.length,
		);
		const elapsedMs = (await rig.vendors.lastTakenAtMs(VENDOR)) - startMs;
		await rig.vendors.checkAndReset(VENDOR, fresh);
		return elapsedMs;
	};
	const fromDueTime = async (fresh: Row[]): Promise<number> => {
		const dueMs = Math.ceil((Date.now() + HOLD_MS) / 1000) * 1000;
		await hold(fresh, dueMs);
		// Asking the simulator meanwhile would slow it down.
		await setTimeout(dueMs + SENDING_MS - Date.now());
		return dueMs;
	};
	const samples = await inTurns(rounds, [
		() => timeOf(fromDueTime),
		() => timeOf(async (fresh) => (await atOnce(fresh)).startedAtMs),
	]);
	return [
		timeFigure('5,000 held messages from their due time, beside a send at once', samples, 1.3),
	];
}

export async function idleTick(rig: Rig, _: number, postgres: Postgres | null): Promise<Figure[]> {
	const hold = await publishHolding(rig);
	await hold(makeRows(VENDOR, 1), Date.now() + DAY_MS);
	await rig.server.stop();
	const script = [join(__dirname, 'timeTicks.ts'), JSON.stringify(rig.vendors.credentials[VENDOR])];
	const output = await run((await installN8n(2)).node, ['-r', 'tsx/cjs', ...script], {
		cwd: ROOT,
		env: {
			...process.env,
			N8N_USER_FOLDER: rig.server.userFolder,
			...(postgres && { SMS_DISPATCH_DATABASE_URL: postgres.url() }),
		},
		progress: 'Filling the outbox',
	});
	const [first, ...idle] = JSON.parse(/^\[.*\]$/m.exec(output)?.[0] ?? '') as number[];
	const inMicroseconds = idle.map((ms) => ms * 1000);
	return [
		{
			work: `1,000,000 waiting in ${postgres ? 'PostgreSQL' : 'SQLite'}: an idle tick`,
			ours: spread(inMicroseconds, 'µs'),
			peer: '',
			result: `${Math.round(first)} ms for a tick that polls`,
			target: { text: 'under 10 ms', met: median(idle) < 10 },
		},
	];
}
