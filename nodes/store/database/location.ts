// Works out from the environment where the log is. n8n's settings are read by n8n's own rules.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { ClientConfig } from 'pg';
import { logFault } from './faults';

export interface Server {
	connection: ClientConfig;
	/** Null leaves it to the connection's search path. */
	schema: string | null;
	tablePrefix: string;
	/** For messages: where it is, without the password. */
	place: string;
	/** For messages: the settings that lead to it. */
	settings: string;
}

export interface Location {
	/** With a server, this is only where an earlier file log is looked for. */
	file: string;
	server: Server | null;
	/** n8n's own PostgreSQL, whether or not the log is in it. */
	n8nServer: Server | null;
	/** The IDs of logs that the user has given up for lost. */
	forgotten: string[];
}

type Environment = Readonly<Partial<Record<string, string>>>;

/** The variable, or else the content of the file that its `_FILE` variant names. */
function rawSetting(env: Environment, name: string): string | undefined {
	const path = env[`${name}_FILE`]?.trim();
	if (env[name] !== undefined || !path) return env[name];
	try {
		return readFileSync(path, 'utf8').trim();
	} catch {
		throw logFault(
			`cannot be found, because the file in ${name}_FILE cannot be read`,
			"Check that path, and that n8n's user may read it.",
		);
	}
}

function setting(env: Environment, name: string): string | undefined {
	return rawSetting(env, name)
		?.trim()
		.replace(/^(['"])(.*)\1$/, '$2');
}

function n8nTls(env: Environment): ClientConfig['ssl'] {
	const [ca, cert, key] = ['CA', 'CERT', 'KEY'].map(
		(part) => setting(env, `DB_POSTGRESDB_SSL_${part}`) || undefined,
	);
	const rejectUnauthorized = !/^(?:false|0)$/i.test(
		rawSetting(env, 'DB_POSTGRESDB_SSL_REJECT_UNAUTHORIZED') ?? '',
	);
	if (ca || cert || key || !rejectUnauthorized) return { ca, cert, key, rejectUnauthorized };
	return /^(?:true|1)$/i.test(rawSetting(env, 'DB_POSTGRESDB_SSL_ENABLED') ?? '');
}

function findN8nServer(env: Environment): Server | null {
	if (setting(env, 'DB_TYPE') !== 'postgresdb') return null;
	const connection = {
		host: setting(env, 'DB_POSTGRESDB_HOST') ?? 'localhost',
		port: Number(rawSetting(env, 'DB_POSTGRESDB_PORT')) || 5432,
		database: setting(env, 'DB_POSTGRESDB_DATABASE') ?? 'n8n',
		user: setting(env, 'DB_POSTGRESDB_USER') ?? 'postgres',
		password: setting(env, 'DB_POSTGRESDB_PASSWORD'),
		ssl: n8nTls(env),
	};
	return {
		connection,
		schema: setting(env, 'DB_POSTGRESDB_SCHEMA') || 'public',
		tablePrefix: setting(env, 'DB_TABLE_PREFIX') ?? '',
		place: `n8n's own PostgreSQL (${connection.host}:${connection.port}/${connection.database})`,
		settings: "n8n's DB_POSTGRESDB settings",
	};
}

function findOwnServer(env: Environment): Server | null {
	const settings = 'SMS_DISPATCH_DATABASE_URL';
	// Unlike in n8n's settings, an empty variable does not hide its `_FILE`.
	const file = `${settings}_FILE`;
	const url = setting(env, settings) || setting({ [file]: env[file] }, settings);
	if (url === undefined) return null;
	// A URL for a Unix socket has no host.
	const withHost = url.replace('@/', '@socket/');
	if (!/^postgres(?:ql)?:\/\/[^#]*$/.test(url) || !URL.canParse(withHost)) {
		throw logFault(
			`cannot be opened, because ${settings} is not a PostgreSQL URL`,
			'Write it like postgres://user:password@host:5432/database, with signs such as # and / in the password percent-encoded.',
		);
	}
	const { host, pathname } = new URL(withHost);
	// Without this flag, the driver takes every sslmode for verify-full.
	const likePsql = /[?&](?:sslmode=(?:prefer|require)|sslrootcert=)/.test(url);
	return {
		connection: { connectionString: likePsql ? `${url}&uselibpqcompat=true` : url },
		schema: null,
		tablePrefix: '',
		place: `the PostgreSQL of ${settings} (${host}${pathname})`,
		settings,
	};
}

/** `command` is the word after `n8n`. A worker is in queue mode whatever its environment says. */
export function findLocation(env: Environment, command?: string): Location {
	const n8nServer = findN8nServer(env);
	const server = findOwnServer(env) ?? n8nServer;
	const isQueueMode =
		command === 'worker' || command === 'webhook' || setting(env, 'EXECUTIONS_MODE') === 'queue';
	if (isQueueMode && !server) {
		throw logFault(
			'needs PostgreSQL in queue mode, since each worker would keep a file of its own',
			'Run n8n on PostgreSQL, or set SMS_DISPATCH_DATABASE_URL on every n8n process, and restart them.',
		);
	}
	return {
		file: join(env.N8N_USER_FOLDER || homedir(), '.n8n', 'sms-dispatch', 'log.sqlite'),
		server,
		n8nServer,
		forgotten: setting(env, 'SMS_DISPATCH_FORGET_LOG')?.split(/\s*,\s*/) ?? [],
	};
}

export function placeOf({ file, server }: Location): string {
	return server?.place ?? `the file ${file}`;
}
