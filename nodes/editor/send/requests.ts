// The first step of a send: turns the node's parameters and rows into plain values.
import { checkRecipientLimit } from '../../send/plan/guards';
import type { ListRules, LogRules, Policy, Request } from '../../send/types';
import type { Input } from '../../fields/inputs';
import type { SendOperation } from '../../providers/common/contract';
import type { Fields } from '../../core/data';
import { mapEach } from '../../core/eventLoop';
import { attempt, Fault } from '../../core/fault';
import { cellParts } from '../../sms/phone/cell';
import { isEmptyRow } from '../../sms/text/columns';
import { RowGroup } from '../../sms/text/rowGroup';
import { logRulesOf, logSettings, refuseWithoutLog } from './logSettings';
import { campaignSettings, requireAmount } from './campaigns';
import { campaign, rowOptions, TO } from './inputs';
import { connectionSettings, dryRun, policyOf, policySettings } from './settings';
import type { ConnectionSettings } from './settings';
import { cellSettings, numberSettings } from '../read/cellSettings';
import { earlierResultFinder, sendResultIn, triggerEventFinder } from './earlierResult';
import { RowValue, rowValues } from '../read/fieldValue';
import { readAhead, valuesReader } from '../read/query';
import { readSettings } from '../read/settings';
import type { Table } from '../read/table';
import { isReminder, timingOf } from './timing';

const EMPTY_ROW = new Fault('empty_row', 'This row is empty, so it was left out.');

export interface Order {
	readonly policy: Policy;
	readonly list: ListRules;
	/** The phone that gets a test, in place of the list. */
	readonly testTo: string | null;
	readonly pacing: ConnectionSettings;
	/** Null where the log is turned off. */
	readonly logRules: LogRules | null;
	readonly requests: readonly Request[];
}

/** It is read first, since a dry run must show any other fault in its rows instead of failing. */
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

function faultOr<T>(read: (holder: RowValue) => T): (holder: RowValue) => T | Fault {
	return RowValue.reader((holder) => attempt(() => read(holder)));
}

function readerOf<T>({ field, read }: Input<T>): (holder: RowValue) => T | Fault {
	return faultOr((holder) => read(holder.inner(field.name)));
}

function textOrNull(value: unknown): string | null {
	return typeof value === 'string' && value !== '' ? value : null;
}

async function requestReader(
	table: Table,
	operation: SendOperation,
	{ groupByNumber }: ListRules,
): Promise<(rowIndex: number) => Request> {
	const numbers = await readSettings(numberSettings, table);
	const cells = await readSettings(cellSettings, table);
	const rowAt = rowValues(table, numbers, { ...cells, warn: table.source.warn });
	const rowWithLinkAt = rowValues(table, numbers, {
		...cells,
		warn: table.source.warn,
		allowsLink: true,
		showsCents: true,
	});
	// Times and keys are not shown in the text, so how their cells look needs no warning.
	const rowWithoutWarningsAt = rowValues(table, numbers, cells);
	const earlierResult = earlierResultFinder(table, table.parameters.inner(TO).slots());
	const triggerEvent = triggerEventFinder(table);
	const reminds = isReminder(table.parameters.inner('options'));
	const read = {
		campaign: readerOf(campaign),
		amount: faultOr(requireAmount),
		numberRules: faultOr((row) => row.numberRules()),
		key: readerOf(rowOptions.sendOnceKey),
		reference: readerOf(rowOptions.reference),
		timing: RowValue.reader(timingOf),
		values: valuesReader(operation),
	};

	return (rowIndex) => {
		const [row, columns] = [rowAt(rowIndex), table.source.rows[rowIndex]];
		const to = attempt(() => cellParts(row.inner(TO).numberCell()));
		const hasNoNumber = to instanceof Fault ? to.reason === 'missing_value' : to.length === 0;
		if (hasNoNumber && isEmptyRow(columns)) return { rowIndex, fault: EMPTY_ROW };
		const name = read.campaign(row);
		const known = { rowIndex, columns, campaign: textOrNull(name) };
		const options = rowWithoutWarningsAt(rowIndex).inner('options');
		const amount = read.amount(options);
		if (amount instanceof Fault && amount.status === 'skipped') return { ...known, fault: amount };
		const numberRules = read.numberRules(row);
		if (numberRules instanceof Fault) return { ...known, fault: numberRules };
		if (to instanceof Fault) return { ...known, fault: to };

		const [key, label] = [read.key(options), read.reference(options)];
		const earlier = earlierResult(rowIndex);
		const timing = read.timing(options);
		const fault = [amount, key, label, name].find((value) => value instanceof Fault);
		const valuesIn = (group?: RowGroup): Fields | Fault =>
			fault ?? read.values(rowWithLinkAt(rowIndex, group));
		return {
			rowIndex,
			columns,
			campaign: known.campaign,
			to,
			numberRules,
			timing,
			appointment: reminds && !(timing.asked instanceof Fault) ? timing.asked?.text : undefined,
			sendOnceKey: textOrNull(key),
			reference: textOrNull(label),
			values: valuesIn(groupByNumber ? new RowGroup([columns]) : undefined),
			valuesIn: groupByNumber ? valuesIn : undefined,
			earlierResult: earlier,
			carriedResult: earlier ? null : sendResultIn(columns),
			triggerEvent: triggerEvent(rowIndex),
		};
	};
}

export async function readSend(table: Table, operation: SendOperation): Promise<Order> {
	const policy = policyOf(await readSettings(policySettings(operation), table));
	const pacing = await readSettings(connectionSettings, table);
	const logRules = await readLogRules(table, operation, policy);
	const { testTo, ...list } = await readSettings(campaignSettings, table);
	const requestAt = await requestReader(table, operation, list);
	await readAhead(table);
	let recipients = 0;
	const requests = await mapEach(table.source.rows, (_, rowIndex) => {
		const request = requestAt(rowIndex);
		// Too long a list is refused before the slow checks of its numbers.
		recipients += 'to' in request ? request.to.length : 0;
		checkRecipientLimit(recipients);
		return request;
	});
	return { policy, list, testTo, pacing, logRules, requests };
}
