import { chownSync } from 'node:fs';
import { Client } from 'pg';
import { scratchFolder } from '../../launcher/packaging';
import { freePort, run, start, waitFor } from '../../launcher/processes';
import type { Started } from '../../launcher/processes';
import { findProgram } from './programs';

const NOBODY = 65534;

export const initdb = findProgram('initdb');

/** An empty PostgreSQL on a free loopback port. Its user is `n8n`, with any password. */
export async function startPostgres() {
	const cwd = scratchFolder();
	// PostgreSQL refuses to run as root.
	const options = {
		cwd,
		env: { ...process.env, LC_ALL: 'C' },
		...(process.getuid?.() === 0 && { uid: NOBODY, gid: NOBODY }),
	};
	if (options.uid) chownSync(cwd, NOBODY, NOBODY);
	const port = String(await freePort());
	await run(initdb!, ['-D', 'data', '-U', 'n8n', '-A', 'trust', '-E', 'UTF8', '-N'], options);

	let server: Started;
	const startAgain = async () => {
		const args = ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', cwd];
		server = start(initdb!.replace(/initdb$/, 'postgres'), args, options);
		await waitFor('PostgreSQL', () => /ready to accept connections/.test(server.output()));
	};
	await startAgain();
	const url = (database = 'postgres') => `postgres://n8n@127.0.0.1:${port}/${database}`;
	let databases = 0;
	return {
		port,
		folder: cwd,
		url,
		/** Gives the URL of a new, empty database. */
		async newDatabase() {
			const name = `log${++databases}`;
			const client = new Client(url());
			await client.connect();
			await client.query(`create database ${name}`).finally(() => client.end());
			return url(name);
		},
		stop: () => server.stop('SIGINT'),
		startAgain,
	};
}
