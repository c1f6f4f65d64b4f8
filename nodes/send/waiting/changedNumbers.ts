// When a list runs again and a row has another number, the message to its old number is taken back.
import { groupBy, isEqual, uniq } from 'es-toolkit';
import { isBlank } from '../../core/data';
import type { Fields } from '../../core/data';
import { counted, Fault } from '../../core/fault';
import { contentOf } from '../../store/content';
import { hash, personKey } from '../../store/schema/keys';
import type { MessageRow } from '../../store/schema/tables';
import { waitingMessages } from '../../store/search';
import { NOT_CELLS } from '../claim/mendedRows';
import { KEY_TAKEN } from '../claim/rules';
import { namesNumber } from '../plan/longLists';
import type { Verdict } from '../types';
import { faultIn } from '../verdicts';
import { keptNotice, takeBack } from './takeBack';
import type { Holding } from './takeBack';
import { factsOf } from './updateGuards';

const NUMBER_CHANGED = new Fault(
	'cancelled',
	'Its row was given another number before the message went out.',
);

function isUnchanged(verdict: Verdict): boolean {
	return faultIn(verdict) === KEY_TAKEN;
}

function isNew(verdict: Verdict): boolean {
	return faultIn(verdict) === null;
}

/** Whether this is the old message's own row. A key alone may be shared, as a date is. */
function isRenumbered(old: MessageRow, columns: Readonly<Fields> | null): boolean {
	const { to, row } = contentOf(old) ?? {};
	if (!to || !row || !columns || namesNumber(columns, to)) return false;
	const cells = Object.entries(row).filter(
		([name, cell]) => !isBlank(cell) && !NOT_CELLS.includes(name) && !namesNumber(cell, to),
	);
	return cells.length > 1 && cells.every(([name, cell]) => isEqual(cell, columns[name]));
}

/** The rows and the waiting messages are those of one campaign. */
function toOldNumbers(verdicts: readonly Verdict[], waiting: readonly MessageRow[]): MessageRow[] {
	const waitingByKey: Partial<Record<string, MessageRow[]>> = groupBy(
		waiting,
		(message) => factsOf(message).key ?? '',
	);
	const keys = Object.entries(groupBy(verdicts, ({ message }) => hash(message.sendOnceKey)));
	const found = keys.map(([key, rows]) => {
		const people = new Set(rows.map(({ message }) => personKey(message.to ?? '')));
		return { rows, others: waitingByKey[key]?.filter(({ person }) => !people.has(person)) ?? [] };
	});
	// If an unchanged row shares its key with a number outside this run, a key does not name one row.
	if (found.some(({ rows, others }) => others.length > 0 && rows.every(isUnchanged))) return [];
	return found.flatMap(({ rows, others }) => {
		const [{ message }] = rows;
		const isOneRow = rows.every((row) => row.message.rowIndex === message.rowIndex);
		if (!isOneRow || !rows.some(isNew)) return [];
		return others.filter((other) => isRenumbered(other, message.columns));
	});
}

/** Acts only if the run also has unchanged rows, since those show that it is the same list again. */
export async function takeBackOldNumbers(
	holding: Holding,
	verdicts: readonly Verdict[],
): Promise<void> {
	const { log, connection, provider } = holding;
	for (const campaign of uniq(
		verdicts.filter(isUnchanged).map(({ message }) => message.campaign),
	)) {
		const rows = verdicts.filter(({ message }) => message.campaign === campaign);
		if (campaign === null || !rows.some(isNew)) continue;
		const old = toOldNumbers(rows, await log.read((tx) => waitingMessages(tx, { campaign })));
		if (old.length === 0) continue;
		const notice = keptNotice(await takeBack(holding, old, NUMBER_CHANGED), provider.name);
		const changed = `A changed number left ${counted(old.length, 'message')} waiting for the old one.`;
		connection.warn(`${changed} ${notice || 'That is now cancelled.'}`);
	}
}
