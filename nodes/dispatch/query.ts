import { publishEvent } from '../providers/common/events';
import { maskAnswer, safeSentence } from '../providers/common/secrets';
import type { Answer, Provider, QueryOperation } from '../providers/types';
import type { Fields } from '../sms/data';
import { eachIndex } from '../sms/eventLoop';
import { asFault, Fault } from '../sms/fault';
import { remember } from '../sms/remember';
import type { OperationResult } from '../sms/result';
import type { Connection } from './connection/connection';
import type { Line } from './report/lines';
import { rowFinder } from './report/pairing';

const UNKNOWN_ADVICE =
	"It may have been done. Look in the provider's console before you repeat it.";

const CONFLICT = new Fault(
	'invalid_value',
	'Several rows give different values for one schedule, which holds all its recipients. Nothing was changed. Give them the same values, or cancel the schedule and send anew.',
);

export interface QueryJob {
	provider: Provider;
	operation: QueryOperation;
	connection: Connection;
	/** The columns of each row. */
	rows: readonly Fields[];
	/** The values of the operation's inputs for each row. */
	inputs: ReadonlyArray<Fields | Fault>;
}

export function failedQuery(
	fault: Fault,
	provider: string | null,
	blank: Fields = {},
): OperationResult {
	const { status, reason, providerCode } = fault;
	return {
		status,
		reason,
		detail: status === 'unknown' ? `${fault.message} ${UNKNOWN_ADVICE}` : fault.message,
		provider,
		providerCode,
		...blank,
	};
}

export function doneQuery(
	{ reason, detail, ...fields }: Answer,
	provider: string | null,
	blank: Fields = {},
): OperationResult {
	return {
		status: 'done',
		reason: reason ?? null,
		detail,
		provider,
		providerCode: null,
		...blank,
		...fields,
	};
}

async function call(
	{ provider, operation, connection }: QueryJob,
	input: Fields,
): Promise<Answer | Fields[]> {
	const { secrets } = connection;
	if (operation.kind === 'row') return maskAnswer(await operation.run(connection, input), secrets);
	if (operation.kind === 'list')
		return (await operation.run(connection, input)).map((entry) => maskAnswer(entry, secrets));
	const events = await operation.run(connection, input);
	return events.map((event) =>
		publishEvent(event, { provider, secrets, verified: true, optOutKeywords: [] }),
	);
}

/** Only a call that changes something can have an unknown fate. */
function settledFault(error: unknown, { operation, connection }: QueryJob): Fault {
	const { reason, message, status, runWide, providerCode } = asFault(error);
	const uncertain = status === 'unknown' && operation.kind === 'row' && operation.writes;
	return new Fault(reason, safeSentence(message, connection.secrets), {
		uncertain,
		runWide,
		providerCode,
	});
}

/** Each row would overwrite the one before it, and every recipient would get the last row's data. */
function refuseConflicts({ operation, inputs }: QueryJob): QueryJob['inputs'] {
	if (operation.kind !== 'row' || !operation.sets) return inputs;
	const changes = inputs.map((input) => (input instanceof Fault ? null : operation.sets?.(input)));
	const versions = remember<string, Set<string>>(() => new Set());
	for (const change of changes)
		if (change) versions(change.scheduleId).add(JSON.stringify(change.changes));
	return changes.map((change, index) =>
		change && versions(change.scheduleId).size > 1 ? CONFLICT : inputs[index],
	);
}

async function answerOf(job: QueryJob, input: Fields | Fault): Promise<Answer | Fields[] | Fault> {
	const { connection } = job;
	if (input instanceof Fault) return input;
	if (connection.stop) return connection.stop;
	const answer = await call(job, input).catch((error: unknown) => settledFault(error, job));
	if (answer instanceof Fault && answer.runWide && answer.status === 'failed')
		connection.halt(answer);
	return answer;
}

/** Runs an operation that is not a send, one row after another. It never rejects. */
export async function runQuery(job: QueryJob): Promise<Line[]> {
	const { provider, operation, rows } = job;
	const blank = operation.kind === 'row' ? operation.blank : {};
	const everyRow = operation.kind === 'row' && operation.everyRow;
	const rowsOfEvent = rowFinder(rows);
	const calls = new Map<string, { answer: Answer | Fields[] | Fault; askers: number[] }>();
	const inputs = refuseConflicts(job);
	const lines: Line[] = [];

	await eachIndex(inputs.length, async (rowIndex) => {
		const input = inputs[rowIndex];
		const key = input instanceof Fault || everyRow ? `row ${rowIndex}` : JSON.stringify(input);
		const { answer, askers } = calls.get(key) ?? { answer: await answerOf(job, input), askers: [] };
		calls.set(key, { answer, askers });
		askers.push(rowIndex);

		if (answer instanceof Fault) {
			lines.push({ rowIndex, result: failedQuery(answer, provider.id, blank), fault: answer });
		} else if (!Array.isArray(answer)) {
			lines.push({ rowIndex, result: doneQuery(answer, provider.id, blank), fault: null });
		} else if (askers.length === 1) {
			// A list is given once, and belongs to every row that asks for it.
			for (const entry of answer)
				lines.push({
					entry,
					rowIndexes: operation.kind === 'events' ? rowsOfEvent(entry) : askers,
				});
		}
	});
	return lines;
}
