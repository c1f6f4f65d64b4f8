import { publishEvent } from '../providers/common/events';
import { hideSecrets, maskData } from '../providers/common/secrets';
import type { Answer, Provider, QueryOperation } from '../providers/types';
import type { Fields } from '../sms/data';
import { asFault, attempt, Fault } from '../sms/fault';
import { remember } from '../sms/remember';
import type { OperationResult } from '../sms/result';
import { eachIndex } from './clock';
import type { Connection } from './connection';
import type { InputRows } from './types';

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
	rows: InputRows;
}

/** A row's answer, or the entries of a list, which become items of their own. */
export type QueryOutput = { rowIndex: number } & (
	{ result: OperationResult; fault: Fault | null } | { entries: Fields[] }
);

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

function withSafeRaw<T extends Fields>(fields: T, secrets: readonly string[]): T {
	return 'raw' in fields ? { ...fields, raw: maskData(fields.raw, secrets) } : fields;
}

async function call(
	{ provider, operation, connection }: QueryJob,
	input: unknown,
): Promise<Answer | Fields[]> {
	const { secrets } = connection;
	if (operation.kind === 'row') {
		const answer = withSafeRaw(await operation.run(connection, input), secrets);
		return { ...answer, detail: hideSecrets(answer.detail, secrets) };
	}
	if (operation.kind === 'list')
		return (await operation.run(connection, input)).map((entry) => withSafeRaw(entry, secrets));
	const events = await operation.run(connection, input);
	return events.map((event) =>
		publishEvent(event, { provider, secrets, verified: true, optOutKeywords: [] }),
	);
}

/** Only a call that changes something can have an unknown fate. */
function settledFault(error: unknown, { operation, connection }: QueryJob): Fault {
	const { reason, message, status, runWide, providerCode } = asFault(error);
	const uncertain = status === 'unknown' && operation.kind === 'row' && operation.writes;
	return new Fault(reason, hideSecrets(message, connection.secrets), {
		uncertain,
		runWide,
		providerCode,
	});
}

/** Each row would overwrite the one before it, and every recipient would get the last row's data. */
function refuseConflicts(operation: QueryOperation, inputs: unknown[]): unknown[] {
	if (operation.kind !== 'row' || !operation.sets) return inputs;
	const changes = inputs.map((input) => (input instanceof Fault ? null : operation.sets?.(input)));
	const versions = remember<string, Set<string>>(() => new Set());
	for (const change of changes)
		if (change) versions(change.scheduleId).add(JSON.stringify(change.values));
	return changes.map((change, index) =>
		change && versions(change.scheduleId).size > 1 ? CONFLICT : inputs[index],
	);
}

/** Runs an operation that is not a send, one row after another. It never rejects. */
export async function runQuery(job: QueryJob): Promise<QueryOutput[]> {
	const { provider, operation, connection, rows } = job;
	const blank = operation.kind === 'row' ? operation.blank : {};
	const everyRow = operation.kind === 'row' && operation.everyRow;
	const answers = new Map<string, Answer | Fields[] | Fault>();
	const outputs: QueryOutput[] = [];

	const read: unknown[] = [];
	await eachIndex(
		rows.length,
		(rowIndex) => void read.push(attempt(() => operation.read(rows.at(rowIndex)))),
	);
	const inputs = refuseConflicts(operation, read);

	await eachIndex(rows.length, async (rowIndex) => {
		const input = inputs[rowIndex];
		const key = input instanceof Fault || everyRow ? `row ${rowIndex}` : JSON.stringify(input);
		const earlier = answers.get(key);
		// A list is given once, however many rows ask for it.
		if (Array.isArray(earlier)) return;
		let answer: Answer | Fields[] | Fault | null =
			earlier ?? (input instanceof Fault ? input : connection.stop);
		if (answer === null) {
			answer = await call(job, input).catch((error: unknown) => settledFault(error, job));
			if (answer instanceof Fault && answer.runWide && answer.status === 'failed')
				connection.halt(answer);
		}
		answers.set(key, answer);

		if (answer instanceof Fault)
			outputs.push({ rowIndex, result: failedQuery(answer, provider.id, blank), fault: answer });
		else if (Array.isArray(answer)) outputs.push({ rowIndex, entries: answer });
		else outputs.push({ rowIndex, result: doneQuery(answer, provider.id, blank), fault: null });
	});
	return outputs;
}
