import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const DEBIAN_POSTGRES = '/usr/lib/postgresql';

export function findProgram(...names: string[]) {
	const versions = existsSync(DEBIAN_POSTGRES) ? readdirSync(DEBIAN_POSTGRES) : [];
	const folders = [
		...process.env.PATH!.split(delimiter),
		...versions.map((version) => join(DEBIAN_POSTGRES, version, 'bin')),
	];
	return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** npm cannot install these programs. Without them the tests are skipped, but never in CI. */
export function describeWith(programs: Record<string, string | undefined>) {
	const missing = Object.keys(programs).filter((name) => !programs[name]);
	if (missing.length === 0) return describe;
	const message = `These tests need ${missing.join(' and ')}.`;
	if (process.env.CI) throw new Error(message);
	process.stderr.write(`Skipping: ${message}\n`);
	return describe.skip;
}
