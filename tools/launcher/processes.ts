import { spawn } from 'node:child_process';
import type { ChildProcess, SpawnOptions } from 'node:child_process';
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { setTimeout } from 'node:timers/promises';

const PROGRESS_EVERY_MS = 15_000;
const ON_WINDOWS = process.platform === 'win32';

const running = new Set<ChildProcess>();

function signalGroup(child: ChildProcess, signal: NodeJS.Signals): void {
	try {
		if (child.pid !== undefined) process.kill(ON_WINDOWS ? child.pid : -child.pid, signal);
	} catch {
		// The process has already ended.
	}
}

process.once('exit', () => running.forEach((child) => signalGroup(child, 'SIGKILL')));

export interface Started {
	child: ChildProcess;
	output(): string;
	stop(signal?: NodeJS.Signals): Promise<void>;
}

/** Starts a command in a process group of its own, so that stopping it also stops what it has started. */
export function start(command: string, args: string[], options: SpawnOptions = {}): Started {
	const child = spawn(command, args, {
		detached: !ON_WINDOWS,
		shell: ON_WINDOWS && command === 'npm',
		stdio: 'pipe',
		...options,
	});
	let output = '';
	for (const stream of [child.stdout, child.stderr])
		stream?.on('data', (chunk: Buffer) => (output += chunk.toString()));
	child.on('error', (error) => (output += error.message));
	running.add(child);
	const closed = new Promise((resolve) => child.once('close', resolve)).then(() =>
		running.delete(child),
	);
	return {
		child,
		output: () => output,
		async stop(signal = 'SIGTERM') {
			if (!running.has(child)) return;
			signalGroup(child, signal);
			await Promise.race([closed, setTimeout(10_000, undefined, { ref: false })]);
			signalGroup(child, 'SIGKILL');
			await closed;
		},
	};
}

/** Runs a command to its end. With `progress`, says every few seconds that it is still at work. */
export async function run(
	command: string,
	args: string[],
	options: SpawnOptions & { progress?: string } = {},
): Promise<string> {
	const startedAt = Date.now();
	const { progress } = options;
	if (progress) console.log(`${progress}...`);
	const ticker = setInterval(
		() =>
			progress && console.log(`  still working (${Math.round((Date.now() - startedAt) / 1000)} s)`),
		PROGRESS_EVERY_MS,
	);
	const { child, output } = start(command, args, options);
	const code = await new Promise((resolve) => child.once('close', resolve));
	clearInterval(ticker);
	if (code !== 0)
		throw new Error(`"${command} ${args.join(' ')}" failed:\n${output().slice(-3000)}`);
	return output();
}

/** The system gives out higher ports by itself, and could give one away before its program starts. */
const OWN_PORTS = [24_000, 32_000] as const;

/** The given port if it is free, or any free one. */
export async function freePort(port?: number): Promise<number> {
	const tried = port || randomInt(...OWN_PORTS);
	const server = createServer().listen(tried, '127.0.0.1');
	try {
		await once(server, 'listening');
	} catch {
		if (port) throw new Error(`Port ${port} is taken by another program.`);
		return await freePort();
	}
	await once(server.close(), 'close');
	return tried;
}

export async function waitFor<T>(
	what: string,
	probe: () => Promise<T | false | undefined> | T | false | undefined,
	timeoutMs = 120_000,
): Promise<T> {
	for (const end = Date.now() + timeoutMs; Date.now() < end; await setTimeout(100)) {
		const found = await probe();
		if (found) return found;
	}
	throw new Error(`Gave up waiting for ${what}.`);
}

/** Without this, Ctrl-C skips the exit handlers, which stop the child processes. */
export function exitOnSignals(): void {
	for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(130));
}

/** Runs a script's main function, and exits with its code. An error is printed without its stack. */
export function runCommand(main: () => Promise<number>): void {
	exitOnSignals();
	main().then(
		(code) => process.exit(code),
		(error: unknown) => {
			console.error(`\n${error instanceof Error ? error.message : String(error)}`);
			process.exit(1);
		},
	);
}
