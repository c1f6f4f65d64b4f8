import { readFileSync } from 'node:fs';

export const RELEASED = `${__dirname}/../released`;
export const RELEASED_NAMES = readFileSync(`${RELEASED}/names.txt`, 'utf8').trim().split('\n');

/** Matches the keys of a `result`, or of an `event delivery` and so on. */
export function releasedFields(holder: string) {
	const fields = RELEASED_NAMES.filter((name) => name.startsWith(`${holder} `)).map((name) =>
		name.slice(holder.length + 1),
	);
	if (fields.length === 0) throw new Error(`No fields are recorded for "${holder}".`);
	return expect.arrayContaining(fields);
}
