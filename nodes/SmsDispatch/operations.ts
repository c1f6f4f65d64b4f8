import type { IExecuteFunctions } from 'n8n-workflow';
import { each } from '../dispatch/clock';
import { Connection } from '../dispatch/connection';
import { billedSegments } from '../dispatch/guards';
import { unsendable } from '../dispatch/plan';
import { failedQuery, runQuery } from '../dispatch/query';
import { resultWriter } from '../dispatch/results';
import { dispatch } from '../dispatch/send';
import type { InputRows, Recipient } from '../dispatch/types';
import { readCredentials } from '../providers/common/secrets';
import { findAccountProvider } from '../providers/registry';
import type { AccountProvider, Operation, QueryOperation, SendOperation } from '../providers/types';
import { asFault, attempt, Fault } from '../sms/fault';
import { n8nTransport, nodeKeyStore } from './host';
import type { Parameter } from './parameter';
import { runPhoneOperation } from './phoneNumbers';
import { summarise } from './report';
import type { Line, Report } from './report';
import { inputRows } from './rows';
import type { RunOptions } from './settings';

export interface Run {
	context: IExecuteFunctions;
	parameter(path: string): Parameter;
	options: RunOptions;
	warn(message: string): void;
}

function rowsOf({ context, parameter, options, warn }: Run): InputRows {
	return inputRows(context, parameter, { numbers: options.numbers(), warn });
}

async function connect(
	{ context, options, warn }: Run,
	provider: AccountProvider,
): Promise<Connection> {
	return new Connection({
		provider,
		credentials: readCredentials(await context.getCredentials(provider.credentialType)),
		transport: n8nTransport(context),
		cancelSignal: context.getExecutionCancelSignal(),
		warn,
		...options.connection(),
	});
}

/** A fault of the whole run still gives every row its result. */
function everyRow<T>(
	{ context }: Run,
	error: unknown,
	make: (rowIndex: number, fault: Fault) => T,
): T[] {
	const fault = asFault(error);
	return context.getInputData().map((_, rowIndex) => make(rowIndex, fault));
}

async function send(
	run: Run,
	provider: AccountProvider,
	operation: SendOperation,
): Promise<Report> {
	let secrets: readonly string[] = [];
	const dryRun = attempt(() => run.options.flag('dryRun')) === true;
	let recipients: Recipient[];
	try {
		const settings = run.options.send(operation);
		const connection = await connect(run, provider);
		({ secrets } = connection);
		recipients = await dispatch({
			providerName: provider.name,
			operation,
			connection,
			rows: rowsOf(run),
			settings,
			keyStore: nodeKeyStore(run.context),
		});
	} catch (error) {
		recipients = everyRow(run, error, unsendable);
	}

	const write = resultWriter({ provider, secrets, dryRun });
	const lines: Line[] = [];
	const cost = { segments: 0, estimated: false, dryRun };
	await each(recipients, (recipient) => {
		const { rowIndex, fault, draft } = recipient;
		lines.push({ rowIndex, result: write(recipient), fault });
		if (fault && fault.status !== 'unknown') return;
		cost.segments += billedSegments(recipient);
		cost.estimated ||= draft?.cost?.estimate !== null;
	});
	return { lines, summary: summarise(lines, cost) };
}

async function query(
	run: Run,
	provider: AccountProvider,
	operation: QueryOperation,
): Promise<Line[]> {
	const outputs = await runQuery({
		provider,
		operation,
		connection: await connect(run, provider),
		rows: rowsOf(run),
	});
	return outputs.flatMap((output): Line[] =>
		'entries' in output
			? output.entries.map((entry) => ({ rowIndex: output.rowIndex, entry }))
			: [output],
	);
}

export interface Selection {
	provider: AccountProvider | undefined;
	operation: Operation | undefined;
}

export function selectOperation({ parameter }: Run): Selection {
	const provider =
		parameter('resource').raw === 'phoneNumber'
			? undefined
			: findAccountProvider(parameter('provider').raw);
	const operation = provider?.account.operations.find(
		(candidate) =>
			candidate.resource === parameter('resource').raw &&
			candidate.operation === parameter('operation').raw,
	);
	return { provider, operation };
}

async function otherLines(run: Run, { provider, operation }: Selection): Promise<Line[]> {
	if (run.parameter('resource').raw === 'phoneNumber')
		return await runPhoneOperation(String(run.parameter('operation').raw), rowsOf(run));
	if (provider && operation && operation.kind !== 'send')
		return await query(run, provider, operation);
	throw new Fault(
		'invalid_setting',
		`${provider?.name ?? 'This provider'} does not have this operation. Open the node, and choose 'Provider' and 'Operation' again.`,
	);
}

/** Never rejects: a throw under a Continue setting would send the input rows out of Success. */
export async function runOperation(run: Run, selection: Selection): Promise<Report> {
	const { provider, operation } = selection;
	if (provider && operation?.kind === 'send') return await send(run, provider, operation);
	const blank = operation?.kind === 'row' ? operation.blank : {};
	const lines = await otherLines(run, selection).catch((error: unknown) =>
		everyRow(run, error, (rowIndex, fault): Line => ({
			rowIndex,
			result: failedQuery(fault, provider?.id ?? null, blank),
			fault,
		})),
	);
	return { lines, summary: summarise(lines) };
}
