import { randomUUID } from 'node:crypto';
import { Client } from 'pg';
import { Fault } from '../../nodes/core/fault';
import { changeConsent } from '../../nodes/receive/consent';
import { takeEvents } from '../../nodes/receive/handover';
import { recordEvents } from '../../nodes/receive/record';
import { listMessages } from '../../nodes/report/loggedMessages';
import { logTotals } from '../../nodes/report/totals';
import { Claims } from '../../nodes/send/claim/claims';
import { resultWriter } from '../../nodes/send/results';
import { recordScheduleChanges } from '../../nodes/send/waiting/scheduleChanges';
import type { Planned } from '../../nodes/send/types';
import { withheld, NO_RECIPIENT, ready } from '../../nodes/send/verdicts';
import { completeEvent, isoTime } from '../../nodes/sms/events';
import { openLog } from '../../nodes/store';
import type { Log, LogAccount } from '../../nodes/store/log';
import { listOptOuts } from '../../nodes/store/optOuts';
import { erase } from '../../nodes/store/erase';
import { messageGroups, openMessages } from '../../nodes/store/search';
import { removeScratchFolders } from '../../tools/launcher/packaging';
import { initdb, startPostgres } from '../../tools/launcher/postgres';
import { describeWith } from '../support/programs';

export const MINUTE = 60_000;
export const DAY = 86_400_000;
export const START = Date.parse('2027-03-01T09:00:00Z');
export const [AMA, KOFI, ESI] = ['+233241234567', '+233201112222', '+233551234000'];

export const clock = { ms: START };
beforeEach(() => void (clock.ms = START));

/** A server for these tests alone, which they may stop. */
export function usePostgres() {
	const postgres = {} as Awaited<ReturnType<typeof startPostgres>>;
	beforeAll(async () => Object.assign(postgres, await startPostgres()));
	afterAll(async () => {
		await postgres.stop();
		removeScratchFolders();
	});
	return postgres;
}

/** Runs SQL as the server's administrator would. */
export async function psql(url: string, statement: string) {
	const client = new Client(url);
	await client.connect();
	return (await client.query(statement).finally(() => client.end())).rows;
}

export const describeWithPostgres = describeWith({ PostgreSQL: initdb });

/** Far quicker than a new database, which would need the migrations again. */
const EMPTY_THE_LOG = `do $$ declare name text; begin
	for name in select tablename from pg_tables where schemaname = 'public' and tablename <> 'sms_migrations'
	loop execute format('delete from %I', name); end loop;
end $$`;

/** Runs the same tests on an empty log in each database. */
export function onBothDatabases(tests: () => void) {
	describe('SQLite', tests);
	describeWithPostgres('PostgreSQL', () => {
		const [server, name] = [process.env.SHARED_POSTGRES!, randomUUID()];
		beforeAll(() => psql(server, `create database "${name}"`));
		afterAll(() => psql(server, `drop database "${name}" with (force)`));
		beforeEach(async () => {
			process.env.SMS_DISPATCH_DATABASE_URL = new URL(name, server).href;
			await psql(process.env.SMS_DISPATCH_DATABASE_URL, EMPTY_THE_LOG);
		});
		tests();
	});
}

export function account(more: Partial<LogAccount> = {}): LogAccount {
	return { owner: 'first', provider: 'vendor', logName: '', keepDays: 90, price: null, ...more };
}

/** The log, with a short call for each thing that the nodes do with it. */
export function withCalls(log: Log) {
	return {
		...log,
		list: (filter, limit?) => listMessages(log, filter, limit),
		summarise: async (filter) =>
			logTotals(await log.read((tx) => messageGroups(tx, filter)), log.account.price),
		openBatches: async (filter) =>
			(
				await log.read((tx) =>
					openMessages(tx, {
						filters: [filter],
						pendingSinceMs: tx.nowMs + 1,
						unpricedSinceMs: null,
					}),
				)
			).map(({ batchId }) => batchId),
		/** Gives each event's message. */
		recordEvents: async (events) =>
			(await log.write((tx) => recordEvents(tx, events))).map(({ message }) => message),
		changeSchedules: (changes) => log.write((tx) => recordScheduleChanges(tx, changes)),
		erase: (numbers) => log.write((tx) => erase(tx, numbers)).finally(() => log.scrub(numbers)),
		async setOptedOut(numbers, optedOut) {
			const changes = numbers.map((number) => ({ number, optedOut, source: 'manual' }));
			return (await log.write((tx) => changeConsent(tx, changes))).map((was) => was !== optedOut);
		},
		listOptOuts: async (numbers?) =>
			(await log.read((tx) => listOptOuts(tx, numbers))).map(({ number, changed_at, source }) => ({
				to: number,
				optedOutAt: isoTime(changed_at),
				source,
			})),
		async handOver(trigger, eventIds) {
			const events = eventIds.map((eventId) => ({
				eventId,
				verified: true,
				receivedAt: isoTime(clock.ms),
			}));
			const { events: fresh, finish } = await log.write((tx) => takeEvents(tx, trigger, events));
			return {
				fresh: new Set(fresh.map(({ eventId }) => eventId)),
				finish: (isStarted) => log.write((tx) => finish(tx, isStarted)),
			};
		},
	};
}

export async function open(more: Partial<LogAccount> = {}) {
	return withCalls(await openLog(account(more), { now: () => clock.ms }));
}

/** One run's claims. */
export function claimsOn(log: Log, rules = {}) {
	const limits = { maxPerNumberPerDay: null, maxSegmentsPerDay: null, maxCodesPerHour: null };
	const usual = { node: 'node', byHand: false, repeatWindowMs: 0, ignoreOptOuts: false };
	return new Claims({
		log,
		run: { ...usual, keepContent: true, ...limits, ...rules },
		describe: resultWriter({ provider: { id: 'vendor', name: 'Vendor' }, secrets: [] }),
		warn() {},
	});
}

/** A planned message. With `held`, a fault, our own checks have refused it. */
export function entry(to: string | null, change = {}): Planned {
	const {
		text = 'Hello',
		segments = 1,
		sendAt,
		row = { phone: to },
		onceKey = null,
		held: fault,
		...more
	} = change as never as Record<string, never>;
	const sendAtMs = sendAt ? Date.parse(sendAt) : null;
	const message = {
		...NO_RECIPIENT,
		to,
		country: 'GH',
		draft: text && { text, cost: { encoding: 'gsm7', segments, unicodeCharacters: [] } },
		columns: row,
		sendOnceKey: onceKey,
		sendAtMs,
		askedAtMs: sendAtMs,
		...more,
	};
	return fault ? withheld(message as never, fault) : ready(message as never);
}

export const REFUSED = { fault: new Fault('no_credit', 'No credit.') };
export const LOST = { fault: new Fault('no_reply', 'No answer.', { uncertain: true }) };

export function words(verdicts: Planned[]) {
	return verdicts.map((one) => ('fault' in one ? `${one.fault.status} ${one.fault.reason}` : 'go'));
}

export function answered(verdicts: Planned[], outcome = {}) {
	return verdicts
		.filter(({ state }) => state === 'ready')
		.map(({ message }) => ({ state: 'tried', message, outcome }) as never);
}

/** One run: claims the entries, and settles those that may go. A null answer is a crash. */
export async function send(
	log: Log,
	entries: Planned[],
	{ answer = {} as object | null, ...rules } = {},
) {
	const claims = claimsOn(log, rules);
	const verdicts = await claims.claim(entries);
	if (answer) await claims.settle(answered(verdicts, answer));
	return { verdicts, words: words(verdicts), ids: verdicts.map(({ message }) => message.logId!) };
}

function event(type: string, fields: object, occurredAtMs: number | null) {
	const read = { type, identity: randomUUID(), occurredAtMs, raw: { fields }, fields };
	return completeEvent(read as never, {
		provider: 'vendor',
		receivedAtMs: clock.ms,
		verified: true,
	});
}

export function report(status: string, fields: object, atMs = clock.ms) {
	return event(
		'delivery',
		{ status, ...(status === 'failed' && { reason: 'undeliverable' }), ...fields },
		atMs,
	);
}

export function reply(from: string, text: string, atMs = clock.ms) {
	return event('reply', { from, text, optOut: text === 'STOP', optIn: text === 'START' }, atMs);
}

export async function states(log) {
	return (await log.list({})).map(({ sms }) => sms.state).reverse();
}
