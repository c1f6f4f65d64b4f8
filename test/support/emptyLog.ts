// Every quick test starts without a log, and never sees the log of the user's own n8n.
import { randomUUID } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { closeLogs } from '../../nodes/store';
import { LOG_SETTING } from './migratedLog';

const root = join(tmpdir(), `sms-dispatch-${randomUUID()}`);

export function useNewFolder() {
	process.env.N8N_USER_FOLDER = join(root, randomUUID());
	for (const name of Object.keys(process.env)) if (LOG_SETTING.test(name)) delete process.env[name];
}

useNewFolder();
beforeEach(useNewFolder);
afterEach(() => closeLogs());
afterAll(() => rmSync(root, { recursive: true, force: true }));
