// The first step: the only one that knows the node's parameters. It gives plain values.
import { checkRecipientLimit } from '../../dispatch/plan/guards';
import type { Policy, Request } from '../../dispatch/types';
import { readInputs } from '../../providers/common/inputs';
import type { FieldValue, Input, Inputs } from '../../providers/common/inputs';
import type { SendOperation } from '../../providers/types';
import type { Fields } from '../../sms/data';
import { mapEach } from '../../sms/eventLoop';
import { attempt, Fault } from '../../sms/fault';
import { cellParts } from '../../sms/phone/cell';
import { isEmptyRow } from '../../sms/text/columns';
import { logRulesOf, logSettings, refuseWithoutLog } from '../logSettings';
import type { LogRules } from '../logSettings';
import { campaign, rowOptions, TO } from '../sendInputs';
import {
	connectionSettings,
	dryRun,
	numberSettings,
	policyOf,
	policySettings,
} from '../sendSettings';
import type { ConnectionSettings } from '../sendSettings';
import { earlierResultFinder } from './earlierResult';
import { rowValues } from './fieldValue';
import { readSettings } from './settings';
import type { Table } from './table';

const EMPTY_ROW = new Fault('empty_row', 'This row is empty, so it was left out.');

interface Declared {
	inputs: Inputs;
	options?: Inputs;
}

export interface Order {
	readonly policy: Policy;
	readonly pacing: ConnectionSettings;
	/** Null where the log is turned off. */
	readonly logRules: LogRules | null;
	readonly requests: readonly Request[];
}

function valuesOf({ inputs, options = {} }: Declared, row: FieldValue): Fields | Fault {
	return attempt(() =>
		Object.assign(readInputs(inputs, row), readInputs(options, row.inner('options'))),
	);
}

async function rowsOf(table: Table): Promise<(rowIndex: number) => FieldValue> {
	return rowValues(table, await readSettings(numberSettings, table));
}

/** The values of an operation that is not a send, for each row. */
export async function readQuery(table: Table, operation: Declared): Promise<Array<Fields | Fault>> {
	const rowAt = await rowsOf(table);
	return await mapEach(table.source.rows, (_, rowIndex) => valuesOf(operation, rowAt(rowIndex)));
}

/** Read apart from the rest, since a dry run shows its other faults as rows and never turns red. */
export async function readDryRun(table: Table): Promise<boolean> {
	const [field, option] = [
		await readSettings({ dryRun }, table, table.parameters),
		await readSettings({ dryRun }, table),
	];
	return field.dryRun || option.dryRun;
}

async function readLogRules(
	table: Table,
	operation: SendOperation,
	{ allowDuplicates }: Policy,
): Promise<LogRules | null> {
	const values = await readSettings(logSettings(operation), table);
	const isCode = operation.resource === 'verificationCode';
	if (values.useLog) return logRulesOf(values, { isCode, allowDuplicates });
	refuseWithoutLog(values, table.parameters.inner('options'));
	return null;
}

function valueIn<T>(holder: FieldValue, { field, read }: Input<T>): T | Fault {
	return attempt(() => read(holder.inner(field.name)));
}

function textOrNull(value: unknown): string | null {
	return typeof value === 'string' && value !== '' ? value : null;
}

async function requestReader(
	table: Table,
	operation: SendOperation,
): Promise<(rowIndex: number) => Request> {
	const rowAt = await rowsOf(table);
	const earlierResult = earlierResultFinder(table, table.parameters.inner(TO).slots());
	const { sendAt, reference, sendOnceKey } = rowOptions(operation);

	return (rowIndex) => {
		const [row, columns] = [rowAt(rowIndex), table.source.rows[rowIndex]];
		const to = attempt(() => cellParts(row.inner(TO).numberCell()));
		const hasNoNumber = to instanceof Fault ? to.reason === 'missing_value' : to.length === 0;
		if (hasNoNumber && isEmptyRow(columns)) return { rowIndex, fault: EMPTY_ROW };
		const name = valueIn(row, campaign);
		const known = { rowIndex, columns, campaign: textOrNull(name) };
		const numberRules = attempt(() => row.numberRules());
		if (numberRules instanceof Fault) return { ...known, fault: numberRules };
		if (to instanceof Fault) return { ...known, fault: to };

		const options = row.inner('options');
		const [key, label] = [valueIn(options, sendOnceKey), valueIn(options, reference)];
		const fault = [key, label, name].find((value) => value instanceof Fault);
		return {
			rowIndex,
			columns,
			campaign: known.campaign,
			to,
			numberRules,
			askedAtMs: valueIn(options, sendAt),
			sendOnceKey: textOrNull(key),
			reference: textOrNull(label),
			values: fault ?? valuesOf(operation, row),
			earlierResult: earlierResult(rowIndex),
		};
	};
}

export async function readSend(table: Table, operation: SendOperation): Promise<Order> {
	const policy = policyOf(await readSettings(policySettings(operation), table), table.source.zone);
	const pacing = await readSettings(connectionSettings, table);
	const logRules = await readLogRules(table, operation, policy);
	const requestAt = await requestReader(table, operation);
	let recipients = 0;
	const requests = await mapEach(table.source.rows, (_, rowIndex) => {
		const request = requestAt(rowIndex);
		// Too long a list is refused before the slow checks of its numbers.
		recipients += 'to' in request ? request.to.length : 0;
		checkRecipientLimit(recipients);
		return request;
	});
	return { policy, pacing, logRules, requests };
}
