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
import { rowOptions, TO } from '../sendInputs';
import {
	connectionSettings,
	dryRun,
	numberSettings,
	policyOf,
	policySettings,
} from '../sendSettings';
import type { ConnectionSettings } from '../sendSettings';
import type { Edition } from '../versions';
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
export async function readDryRun(table: Table, { dryRunInSight }: Edition): Promise<boolean> {
	const holder = dryRunInSight ? table.parameters : table.parameters.inner('options');
	return (await readSettings({ dryRun }, table, holder)).dryRun;
}

export async function readSend(table: Table, operation: SendOperation): Promise<Order> {
	const { rows, zone } = table.source;
	const policy = policyOf(await readSettings(policySettings(operation), table), zone);
	const pacing = await readSettings(connectionSettings, table);
	const rowAt = await rowsOf(table);
	const earlierResult = earlierResultFinder(table, table.parameters.inner(TO).slots());
	const { sendAt, reference, sendOnceKey } = rowOptions(operation);

	let recipients = 0;
	const requests = await mapEach(rows, (columns, rowIndex): Request => {
		const row = rowAt(rowIndex);
		const to = attempt(() => cellParts(row.inner(TO).numberCell()));
		const hasNoNumber = to instanceof Fault ? to.reason === 'missing_value' : to.length === 0;
		if (hasNoNumber && isEmptyRow(columns)) return { rowIndex, fault: EMPTY_ROW };
		const numberRules = attempt(() => row.numberRules());
		if (numberRules instanceof Fault) return { rowIndex, fault: numberRules };
		if (to instanceof Fault) return { rowIndex, fault: to };
		recipients += to.length;
		checkRecipientLimit(recipients);

		const option = <T>({ field, read }: Input<T>): T | Fault =>
			attempt(() => read(row.inner('options').inner(field.name)));
		const [key, label] = [option(sendOnceKey), option(reference)];
		const fault = [key, label].find((value) => value instanceof Fault);
		return {
			rowIndex,
			to,
			numberRules,
			askedAtMs: option(sendAt),
			sendOnceKey: typeof key === 'string' ? key : null,
			reference: typeof label === 'string' && label !== '' ? label : null,
			values: fault ?? valuesOf(operation, row),
			earlierResult: earlierResult(rowIndex),
		};
	});
	return { policy, pacing, requests };
}
