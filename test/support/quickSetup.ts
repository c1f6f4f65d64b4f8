// Jest's global setup for the quick tests. Test files run in other processes, and inherit the environment.
import { existsSync, statfsSync } from 'node:fs';
import { initdb, startPostgres } from '../../tools/launcher/postgres';
import { exitOnSignals } from '../../tools/launcher/processes';
import { installSqlite } from '../../tools/launcher/sqlite';

const IN_MEMORY = '/dev/shm';

function hasGigabyteFree(folder: string) {
	if (!existsSync(folder)) return false;
	const { bavail, bsize } = statfsSync(folder);
	return bavail * bsize > 2 ** 30;
}

export default async function prepareQuickTests() {
	exitOnSignals();
	// Syncing and deleting files on a disk would take longer than the tests themselves.
	if (hasGigabyteFree(IN_MEMORY)) process.env.TMPDIR = IN_MEMORY;
	process.env.SQLITE3_MODULES = (await installSqlite()) ?? '';
	if (!initdb) return;
	globalThis.sharedPostgres = await startPostgres();
	process.env.SHARED_POSTGRES = globalThis.sharedPostgres.url();
}
