// Copies the log's one held message a million times, and prints how long each of a worker's ticks takes.
import { sql } from 'kysely';
import { systemClock } from '../../nodes/core/clock';
import { readCredentials } from '../../nodes/providers/common/secrets';
import { Connection } from '../../nodes/providers/http/connection';
import { smsOnlineGh as provider } from '../../nodes/providers/smsOnlineGh';
import type { TriggerRules } from '../../nodes/receive/triggerRules';
import { closeLogs, logAccount, openLog } from '../../nodes/store';
import type { Transaction } from '../../nodes/store/log';
import { Worker } from '../../nodes/worker/worker';
import { runCommand } from '../launcher/processes';
import { recordingTransport } from '../liveCheck/transport';

const WAITING = 1_000_000;
const COPIES_AT_ONCE = 20_000;
const TICKS = 200;
const UNIQUE = ['id', 'person', 'schedule_id', 'wording_key'];

async function copy({ session: { db } }: Transaction, id: string, from: number): Promise<void> {
	for (const table of ['sms_messages', 'sms_outbox'] as const) {
		const row = await db.selectFrom(table).selectAll().where('id', '=', id).execute();
		const columns = Object.keys(row[0]);
		const values = columns.map((name) => (UNIQUE.includes(name) ? `${name} || i` : name));
		await sql`
			with recursive copies(i) as (
				select ${sql.lit(from)} union all
				select i + 1 from copies where i + 1 < ${sql.lit(from + COPIES_AT_ONCE)}
			)
			insert into ${sql.table(table)} (${sql.raw(columns.join())})
			select ${sql.raw(values.join())} from ${sql.table(table)}, copies where id = ${id}
		`.execute(db);
	}
}

runCommand(async () => {
	const data = JSON.parse(process.argv[2]) as Record<string, string>;
	const account = logAccount({ provider: provider.id, credentialType: '', credentialId: '', data });
	const { read } = await openLog(account);
	const { id, owner } = await read(({ session }) =>
		session.db.selectFrom('sms_outbox').selectAll().executeTakeFirstOrThrow(),
	);
	const log = await openLog({ ...account, owner });
	for (let from = 0; from < WAITING; from += COPIES_AT_ONCE)
		await log.write((tx) => copy(tx, id, from));

	const credentials = readCredentials(data);
	const transport = recordingTransport([]);
	const settings: Partial<TriggerRules> = {
		trigger: 'idle',
		kind: 'callback',
		url: null,
		provider,
		credentials,
		events: ['delivery'],
		optOutKeywords: [],
		notOptOutKeywords: [],
		openLog: async () => log,
		connect: () => new Connection({ provider, credentials, transport, clock: systemClock }),
		warn(message) {
			console.error(message);
			process.exit(1);
		},
	};
	const rules = settings as TriggerRules;
	const worker = new Worker({ readRules: async () => rules, start: async () => true }, rules);
	await worker.start();
	const times: number[] = [];
	while (times.length <= TICKS) {
		const startMs = performance.now();
		await worker.tick();
		times.push(performance.now() - startMs);
	}
	await worker.stop();
	await closeLogs();
	console.log(JSON.stringify(times));
	return 0;
});
