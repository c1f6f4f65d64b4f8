// A package cannot bring a native add-on into n8n, so the log uses a SQLite that is already there.
import { once } from 'node:events';
import { isBuiltin } from 'node:module';
import { Worker } from 'node:worker_threads';
import { logFault } from '../faults';

/** Takes one statement at a time, and runs it off the event loop. */
export interface SqliteFile {
	query(sql: string, parameters: readonly unknown[]): Promise<unknown[]>;
	close(): Promise<void>;
}

const THREAD = `
const { parentPort, workerData } = require('node:worker_threads');
const { DatabaseSync } = require('node:sqlite');
let database;
parentPort.on('message', (request) => {
	try {
		if (request === 'close') return parentPort.postMessage({ rows: database?.close() });
		database ??= new DatabaseSync(workerData);
		parentPort.postMessage({ rows: database.prepare(request.sql).all(...request.parameters) });
	} catch (error) {
		parentPort.postMessage({ error: error.message });
	}
});`;

/** Node's own SQLite blocks, so it gets a thread. */
function openWithNode(file: string): SqliteFile {
	const thread = new Worker(THREAD, { eval: true, workerData: file, execArgv: ['--no-warnings'] });
	let failure: Error | undefined;
	thread.on('error', (error) => (failure = error));
	const ask = async (request: unknown): Promise<unknown[]> => {
		if (failure) throw failure;
		thread.ref();
		thread.postMessage(request);
		const [{ rows, error }] = await once(thread, 'message');
		thread.unref();
		if (error) throw new Error(error);
		return rows;
	};
	return {
		query: (sql, parameters) => ask({ sql, parameters }),
		close: async () => {
			await ask('close').finally(() => thread.terminate());
		},
	};
}

type Done<T> = (error: Error | null, result: T) => void;

interface Sqlite3Database {
	all(sql: string, parameters: readonly unknown[], done: Done<unknown[]>): void;
	close(done: Done<void>): void;
}

type Sqlite3 = { Database: new (file: string, done: Done<void>) => Sqlite3Database };

function promised<T>(start: (done: Done<T>) => void): Promise<T> {
	return new Promise((resolve, reject) =>
		start((error, result) => (error ? reject(error) : resolve(result))),
	);
}

function loadSqlite3(): Sqlite3 {
	try {
		// eslint-disable-next-line @typescript-eslint/no-require-imports -- n8n's own, through its NODE_PATH
		return require('sqlite3');
	} catch {
		throw logFault(
			'cannot be opened, because this n8n has no SQLite',
			'Run n8n on Node.js 22.13 or newer, or set SMS_DISPATCH_DATABASE_URL.',
		);
	}
}

async function openWithSqlite3(file: string): Promise<SqliteFile> {
	const { Database } = loadSqlite3();
	let database: Sqlite3Database;
	await promised<void>((done) => (database = new Database(file, done)));
	return {
		query: (sql, parameters) => promised((done) => database.all(sql, parameters, done)),
		close: () => promised((done) => database.close(done)),
	};
}

/** Always the same driver in one process: two would drop each other's file locks. */
export async function openSqliteFile(file: string): Promise<SqliteFile> {
	return isBuiltin('node:sqlite') ? openWithNode(file) : await openWithSqlite3(file);
}
