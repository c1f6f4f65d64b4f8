import { sql } from 'kysely';
import { logIn } from '../../nodes/store';
import { findLocation } from '../../nodes/store/database/location';
import { openDatabase } from '../../nodes/store/database/open';
import { account, clock, entry, withCalls } from './support';

export { psql } from './support';

export const location = () => findLocation(process.env);

export const useUrl = (url: string) => (process.env.SMS_DISPATCH_DATABASE_URL = url);

/** Sets what an n8n that runs on this database has in its environment. */
export function runN8nOn(url: string, more = {}) {
	const { hostname, port, username, pathname } = new URL(url);
	Object.assign(process.env, {
		DB_TYPE: 'postgresdb',
		DB_POSTGRESDB_HOST: hostname,
		DB_POSTGRESDB_PORT: port,
		DB_POSTGRESDB_USER: username,
		DB_POSTGRESDB_DATABASE: pathname.slice(1),
		...more,
	});
}

export const crowd = (count: number) =>
	Array.from({ length: count }, (_, index) =>
		entry(`+23324${1_000_000 + index}`, { onceKey: 'k' }),
	);

export const stopsWith = (words: RegExp) => ({
	reason: 'run_stopped',
	runWide: true,
	message: expect.stringMatching(words),
});

/** A connection of its own, as another process has. */
export async function apart<T>(
	work: (log, run: (statement: string) => Promise<unknown>) => Promise<T>,
) {
	const database = await openDatabase(location());
	const log = withCalls(logIn(database, account(), () => clock.ms));
	return await work(log, (statement) =>
		database.read(({ db }) => sql.raw(statement).execute(db)),
	).finally(() => database.close());
}
