// Reads, updates or cancels the schedules that the rows name, each once, and tells the log what changed.
import { groupBy, memoize, sortBy, uniq } from 'es-toolkit';
import { fieldsOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { eachIndex } from '../../core/eventLoop';
import { asFault, Fault, messageOf } from '../../core/fault';
import { rowValues } from '../../editor/read/fieldValue';
import type { RowSettings } from '../../editor/read/fieldValue';
import { numberSettings } from '../../editor/read/cellSettings';
import { readQuery } from '../../editor/read/query';
import { listSetting, readSettings } from '../../editor/read/settings';
import { doNotSendToField } from '../../fields/fields';
import type {
	AccountProvider,
	RowResult,
	ScheduleContext,
	ScheduleOperation,
	ScheduleResult,
} from '../../providers/common/contract';
import { maskResult } from '../../providers/common/secrets';
import type { Connection } from '../../providers/http/connection';
import { safeFault } from '../../providers/http/safeFault';
import { lineOf, reportOf } from '../../report/lines';
import type { Report, ResultLine } from '../../report/lines';
import { OPTED_OUT } from '../../send/claim/rules';
import { readOptOutList } from '../../send/plan/optOutList';
import { noteOf, recordScheduleChanges, waitingOn } from '../../send/waiting/scheduleChanges';
import { takeBackOptedOut } from '../../send/waiting/stopWaiting';
import {
	factsOf,
	guardUpdate,
	loggedSchedule,
	outsideQuietHours,
} from '../../send/waiting/updateGuards';
import { localTime } from '../../sms/time/dates';
import { contentOf } from '../../store/content';
import type { MessageRow } from '../../store/schema/tables';
import { logIdOf } from '../../store/waiting';
import type { NumberRules } from '../../sms/phone/number';
import { optedOutAmong } from '../../store/optOuts';
import { personKey } from '../../store/schema/keys';
import { actOnHeld } from './heldSchedules';
import { ownRecipients } from './ownRecipients';
import type { Run } from './run';
import { scheduleCountries } from './scheduleCountries';
import { sharedValuesCheck } from './sharedValues';

const NOTHING_WAITING = new Fault(
	'empty_row',
	'The send left this row out, so it has no waiting message of its own.',
);

interface Job {
	run: Run;
	provider: AccountProvider;
	operation: ScheduleOperation;
	connection: Connection;
	/** What the log has waiting on a schedule. */
	waitingOn(scheduleId: string): MessageRow[];
}

interface Row {
	rowIndex: number;
	values: Fields;
}

/** An update or Send Now is a send, so it needs the log's guards. */
function sends({ operation }: ScheduleOperation): boolean {
	return operation === 'update' || operation === 'sendNow';
}

/** The zone in which the send read its times, if all the schedule's messages have the same. */
function zoneOn({ waitingOn }: Job, scheduleId: string): string | undefined {
	const [zone, ...others] = uniq(waitingOn(scheduleId).map((message) => factsOf(message).zone));
	return others.length === 0 ? (zone ?? undefined) : undefined;
}

/** Adding someone to a schedule sends them a message, so a row that adds an opt-out is held. */
async function readRows(
	{ run, provider, operation }: Job,
	settings: RowSettings,
): Promise<Array<Fields | Fault>> {
	const { table } = run;
	const inputs = await readQuery(table, operation, settings);
	const added = inputs.map((values) =>
		values instanceof Fault ? [] : (operation.newNumbers?.(values) ?? []),
	);
	if (added.every((numbers) => numbers.length === 0)) return inputs;

	const { list } = await readSettings({ list: listSetting(doNotSendToField) }, table);
	const optOutList = memoize((rules: NumberRules) =>
		readOptOutList(list, rules, table.source.warn),
	);
	const rowAt = rowValues(table, { allowedCountries: new Set(), lenient: true });
	const people = added.flat().map(({ to }) => personKey(to));
	const optedOut = new Set(
		await (await run.openLog(provider)).read((tx) => optedOutAmong(tx, people)),
	);
	const checked = [...inputs];
	await eachIndex(inputs.length, async (index) => {
		if (added[index].length === 0) return;
		const listed = await optOutList(rowAt(index).numberRules());
		const holds = added[index].map(
			(number) => listed.holdFor(number) ?? (optedOut.has(personKey(number.to)) ? OPTED_OUT : null),
		);
		checked[index] = holds.find(Boolean) ?? inputs[index];
	});
	return checked;
}

async function contextOf(job: Job, scheduleId: string): Promise<ScheduleContext> {
	const waiting = job.waitingOn(scheduleId);
	const note = noteOf(waiting);
	if (!sends(job.operation)) return { note };
	const log = await job.run.openLog(job.provider);
	const schedule = await log.read((tx) => loggedSchedule(tx, scheduleId, waiting));
	return {
		note,
		placeholders: schedule.settings?.placeholders,
		allowedTime: (askedMs) => outsideQuietHours(schedule, askedMs),
		guard: (revisions) => log.read((tx) => guardUpdate(tx, schedule, revisions)),
	};
}

async function guardSendNow(job: Job, scheduleId: string, context: ScheduleContext): Promise<void> {
	const sendAtMs = Math.floor(job.connection.now());
	if (context.allowedTime?.(sendAtMs) !== sendAtMs) {
		throw new Fault(
			'invalid_time',
			'It is quiet hours now, so the message was left as it is. Try again when they have ended, or update its time.',
		);
	}
	await context.guard?.(
		job.waitingOn(scheduleId).flatMap((message) => {
			const to = contentOf(message)?.to;
			return to ? { to, messageId: message.message_id, sendAtMs } : [];
		}),
	);
}

async function atProvider(job: Job, scheduleId: string, rows: Row[]): Promise<ScheduleResult> {
	const { run, provider, operation, connection } = job;
	const { parameters, source } = run.table;
	if (connection.stop) throw connection.stop;
	if (operation.operation === 'update') {
		const columns = rows.map(({ rowIndex }) => source.rows[rowIndex]);
		await sharedValuesCheck(provider, connection, parameters)(scheduleId, columns);
	}
	const context = await contextOf(job, scheduleId);
	if (operation.operation === 'sendNow') await guardSendNow(job, scheduleId, context);
	const result = await operation.run(
		connection,
		scheduleId,
		rows.map(({ values }) => values),
		context,
	);
	const { changes = [] } = result;
	if (changes.length === 0) return result;
	// A cancel must work even when the log does not.
	await run
		.openLog(provider)
		.then((log) => log.write((tx) => recordScheduleChanges(tx, changes)))
		.catch((error: unknown) =>
			source.warn(`The change was made, but the message log does not show it. ${messageOf(error)}`),
		);
	return result;
}

/** Names an answer's time on the clock of its send. */
function withLocalTime(answer: RowResult, zone: string | undefined): RowResult {
	if (!zone || typeof answer.sendAt !== 'string') return answer;
	const time = localTime(Date.parse(answer.sendAt), zone);
	return { ...answer, detail: `${answer.detail} It is due at ${time}.` };
}

async function linesOf(
	job: Job,
	rows: Row[],
	act: () => Promise<ScheduleResult>,
): Promise<ResultLine[]> {
	const { run, provider, operation, connection } = job;
	const scheduleId = String(rows[0].values.scheduleId);
	const heldBy = logIdOf(scheduleId) === null ? 'provider' : 'n8n';
	const { answers, lost } = await act().catch((error: unknown): ScheduleResult => ({
		answers: rows.map(() => asFault(error)),
	}));
	const blank = { ...operation.blank, ...(lost && { lost }) };
	// Rows share an answer's lists, which n8n then stores once.
	const masked = memoize((answer: RowResult) =>
		maskResult(
			{ ...withLocalTime(answer, zoneOn(job, scheduleId)), scheduleId, heldBy },
			connection.secrets,
		),
	);
	const narrow = ownRecipients(rows.length);
	return rows.map(({ rowIndex }, index) => {
		const answer = answers[index];
		const outcome =
			answer instanceof Fault
				? safeFault(answer, connection, operation.writes)
				: narrow(masked(answer), run.table.source.rows[rowIndex]);
		return lineOf(rowIndex, outcome, { provider: provider.id, blank });
	});
}

/** Reading and cancelling at the provider must work even when the log does not. */
async function startJob(job: Omit<Job, 'waitingOn'>, scheduleIds: string[]): Promise<Job> {
	const { run, provider, operation, connection } = job;
	const read = async (): Promise<MessageRow[]> => {
		const log = await run.openLog(provider);
		// Whoever has opted out leaves the schedule first, and does not stop the others' update.
		if (sends(operation)) await takeBackOptedOut({ log, provider, connection });
		return await log.read((tx) => waitingOn(tx, scheduleIds));
	};
	const waiting = await (sends(operation) ? read() : read().catch(() => []));
	const bySchedule = groupBy(waiting, ({ schedule_id }) => `id ${schedule_id}`);
	return { ...job, waitingOn: (scheduleId) => bySchedule[`id ${scheduleId}`] ?? [] };
}

function wasLeftOut(row: Fields): boolean {
	const { status, scheduleId } = fieldsOf(row.sms);
	return (status === 'skipped' || status === 'failed') && !scheduleId;
}

export async function actOnSchedules(
	run: Run,
	provider: AccountProvider,
	operation: ScheduleOperation,
): Promise<Report> {
	const { table } = run;
	const connection = await run.connect(provider);
	const named = await readQuery(table, { inputs: { scheduleId: operation.inputs.scheduleId } });
	const ids = named.map((values) => (values instanceof Fault ? '' : String(values.scheduleId)));
	const job = await startJob({ run, provider, operation, connection }, uniq(ids));
	const isHeld = (rowIndex: number): boolean => logIdOf(ids[rowIndex]) !== null;
	const zones = memoize((scheduleId: string) => zoneOn(job, scheduleId));
	const zoneOf = (rowIndex: number): string | undefined => zones(ids[rowIndex]);
	const isKnown = (rowIndex: number): boolean => isHeld(rowIndex) || Boolean(zoneOf(rowIndex));
	const settings = {
		...(await scheduleCountries(table, provider, connection, isKnown)),
		zoneOf,
		showsCents: true,
	};
	const rowAt = rowValues(table, await readSettings(numberSettings, table), settings);

	const lines: ResultLine[] = [];
	const rows: Row[] = [];
	const shape = { provider: provider.id, blank: operation.blank };
	(await readRows(job, settings)).forEach((read, rowIndex) => {
		const values = isHeld(rowIndex) ? named[rowIndex] : read;
		const isLeftOut = ids[rowIndex] === '' && wasLeftOut(table.source.rows[rowIndex]);
		if (!(values instanceof Fault)) rows.push({ rowIndex, values });
		else lines.push(lineOf(rowIndex, isLeftOut ? NOTHING_WAITING : values, shape));
	});
	const hasColumn = (name: string): boolean => table.columns.has(name);
	for (const group of Object.values(groupBy(rows, ({ values }) => `id ${values.scheduleId}`))) {
		const scheduleId = ids[group[0].rowIndex];
		const act = async (): Promise<ScheduleResult> => {
			if (logIdOf(scheduleId) === null) return await atProvider(job, scheduleId, group);
			const held = {
				log: await run.openLog(provider),
				provider,
				connection,
				scheduleId,
				hasColumn,
			};
			return await actOnHeld(
				operation.operation,
				held,
				group.map(({ rowIndex }) => rowAt(rowIndex)),
			);
		};
		for (const line of await linesOf(job, group, act)) lines.push(line);
	}
	return reportOf(sortBy(lines, ['rowIndex']));
}
