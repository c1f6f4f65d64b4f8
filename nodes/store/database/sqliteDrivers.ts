// A package cannot bring a native add-on into n8n, so the log uses a SQLite that is already there.
import { once } from 'node:events';
import type { EventEmitter } from 'node:events';
import { isBuiltin } from 'node:module';
import { promisify } from 'node:util';
import { Worker } from 'node:worker_threads';
import { logFault } from './faults';

/** Takes one statement at a time, and runs it off the event loop. */
export interface SqliteFile {
	query(sql: string, parameters: readonly unknown[]): Promise<unknown[]>;
	close(): Promise<void>;
}

/** Keeping a prepared statement halves a small one's cost. But a pragma acts while it is prepared. */
function isReusable(sql: string): boolean {
	return !sql.startsWith('pragma');
}

const THREAD = `
const { parentPort, workerData } = require('node:worker_threads');
const { DatabaseSync } = require('node:sqlite');
const prepared = new Map();
let database;
parentPort.on('message', (request) => {
	try {
		if (request === 'close') return parentPort.postMessage({ rows: database?.close() });
		database ??= new DatabaseSync(workerData);
		const statement = prepared.get(request.sql) ?? database.prepare(request.sql);
		if (request.reuse) prepared.set(request.sql, statement);
		// Many rows cross to the other thread far quicker as text.
		parentPort.postMessage({ rows: JSON.stringify(statement.all(...request.parameters)) });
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
		return JSON.parse(rows ?? '[]');
	};
	return {
		query: (sql, parameters) => ask({ sql, parameters, reuse: isReusable(sql) }),
		close: async () => {
			await ask('close').finally(() => thread.terminate());
		},
	};
}

type Done<T> = (error: Error | null, result: T) => void;

interface Sqlite3Statement {
	all(parameters: readonly unknown[], done: Done<unknown[]>): void;
	finalize(done: Done<void>): void;
}

interface Sqlite3Database extends EventEmitter {
	prepare(sql: string, done: Done<void>): Sqlite3Statement;
	all(sql: string, parameters: readonly unknown[], done: Done<unknown[]>): void;
	close(done: Done<void>): void;
}

type Sqlite3 = { Database: new (file: string) => Sqlite3Database };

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
	const database = new (loadSqlite3().Database)(file);
	await once(database, 'open');
	const prepared = new Map<string, Sqlite3Statement>();
	const prepare = (sql: string, done: Done<Sqlite3Statement>): void => {
		const statement = database.prepare(sql, (error) => done(error, statement));
	};
	return {
		async query(sql, parameters) {
			if (!isReusable(sql)) return await promisify(database.all).call(database, sql, parameters);
			const statement = prepared.get(sql) ?? (await promisify(prepare)(sql));
			prepared.set(sql, statement);
			// Calling `promisify` for each query would cost as much as a small query.
			return await new Promise((resolve, reject) =>
				statement.all(parameters, (error, rows) => (error ? reject(error) : resolve(rows))),
			);
		},
		async close() {
			for (const statement of prepared.values())
				await promisify(statement.finalize).call(statement);
			await promisify(database.close).call(database);
		},
	};
}

/** Always the same driver in one process: two would drop each other's file locks. */
export async function openSqliteFile(file: string): Promise<SqliteFile> {
	return isBuiltin('node:sqlite') ? openWithNode(file) : await openWithSqlite3(file);
}
