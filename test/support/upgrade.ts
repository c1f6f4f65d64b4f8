// Puts what an earlier release stored, as kept in test/released, into the n8n of this test file.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PROVIDERS } from '../../nodes/providers/registry';
import { installN8n, n8nFolder } from '../../tools/launcher/install';
import { scratchFolder } from '../../tools/launcher/packaging';
import { run } from '../../tools/launcher/processes';
import type { Workflow } from '../../tools/launcher/workflows';
import { n8n } from './n8n';
import { RELEASED, restoreLog } from './released';
import { sandbox } from './sandbox';

const FORMATS = ['format-1', 'format-2', 'format-3'];

function storedIn(format: string, file: string) {
	return JSON.parse(readFileSync(join(RELEASED, format, file), 'utf8'));
}

export const STORED_WORKFLOWS: Array<Workflow & { id: string }> = FORMATS.flatMap((format) =>
	storedIn(format, 'workflows.json'),
);

/** Keys and messages belong to workflows and credentials by id, which only n8n's import keeps. */
async function importWithIds(command: string, records: object[]) {
	const file = join(scratchFolder(), 'records.json');
	writeFileSync(file, JSON.stringify(records));
	await n8n.server.runCli(command, `--input=${file}`);
}

/** The simulators have new ports on each run. */
function withSimulatorUrl(credential) {
	const { id } = PROVIDERS.find(({ credentialType }) => credentialType === credential.type)!;
	return { ...credential, data: { ...credential.data, baseUrl: sandbox.simulators[id].url } };
}

/** n8n has no import for this table. Its SQLite driver only loads in the Node that n8n runs on. */
async function insertProcessedData(rows: object[]) {
	const { node, line } = await installN8n();
	const script = `
		const [, file, rows] = process.argv;
		const database = new (require('sqlite3').Database)(file);
		database.serialize();
		for (const row of JSON.parse(rows)) {
			const columns = Object.keys(row);
			const sql = 'insert into processed_data (' + columns + ') values (' + columns.map(() => '?') + ')';
			database.run(sql, Object.values(row));
		}`;
	const file = join(n8n.userFolder, '.n8n', 'database.sqlite');
	await run(node, ['--eval', script, file, JSON.stringify(rows)], { cwd: n8nFolder(line) });
}

/** Call this before any node has opened the log. The log is that of format 2. */
export async function restoreReleasedData() {
	const credentials = FORMATS.flatMap((format) => storedIn(format, 'credentials.json'));
	await importWithIds('import:credentials', credentials.map(withSimulatorUrl));
	await importWithIds('import:workflow', STORED_WORKFLOWS);
	await insertProcessedData(storedIn('format-1', 'processedData.json'));
	restoreLog('format-2/log.sqlite', { N8N_USER_FOLDER: n8n.userFolder });
}

/** An n8n has one log, so it is stopped to take another. */
export function restartWithLog(format: string) {
	return n8n.server.crashAndRestart(async () => {
		for (const name of ['sms-dispatch', 'sms-dispatch-marker.json'])
			rmSync(join(n8n.userFolder, '.n8n', name), { recursive: true, force: true });
		restoreLog(`${format}/log.sqlite`, { N8N_USER_FOLDER: n8n.userFolder });
	});
}
