import { cpSync, readFileSync } from 'node:fs';
import { findLocation } from '../../nodes/store/database/location';

export const RELEASED = `${__dirname}/../released`;
export const RELEASED_NAMES = readFileSync(`${RELEASED}/names.txt`, 'utf8').trim().split('\n');

/** Puts a log from test/released where the nodes look for theirs, and gives that path. */
export function restoreLog(stored: string, env: NodeJS.ProcessEnv = process.env) {
	const { file } = findLocation(env);
	cpSync(`${RELEASED}/${stored}`, file);
	return file;
}

/** Matches the keys of a `result`, or of an `event delivery` and so on. */
export function releasedFields(holder: string) {
	const fields = RELEASED_NAMES.filter((name) => name.startsWith(`${holder} `)).map((name) =>
		name.slice(holder.length + 1),
	);
	if (fields.length === 0) throw new Error(`No fields are recorded for "${holder}".`);
	return expect.arrayContaining(fields);
}
