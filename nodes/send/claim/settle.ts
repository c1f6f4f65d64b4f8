import { changeConsent } from '../../receive/consent';
import { CLOCK_SLACK_MS } from '../../receive/deliveryReports';
import { applyReports, MessageCache } from '../../receive/match';
import type { SendResult } from '../../sms/result';
import { relinkEvents, reportsNaming } from '../../store/events';
import type { Transaction } from '../../store/log';
import { erasedAmong, OUTCOME_COLUMNS, STATUS_COLUMNS, updateMessages } from '../../store/messages';
import { messageKey } from '../../store/schema/keys';
import type { Describe, LogRules, Tried } from '../types';
import { outcomeColumns } from './newMessage';

export interface Settling {
	rules: LogRules;
	describe: Describe;
	/** None of the messages was claimed before this. */
	startedAtMs: number;
}

/** A report can overtake the answer that gives its message an id, so those are matched again. */
async function applyEarlyReports(tx: Transaction, ids: string[], sinceMs: number): Promise<void> {
	const reports = await reportsNaming(tx, ids, sinceMs - CLOCK_SLACK_MS);
	if (reports.length === 0) return;
	const settled = new Set(ids);
	const early = reports.filter(({ row }) => row.log_id === null || settled.has(row.log_id));
	await applyReports(early, new MessageCache(tx));
	await relinkEvents(
		tx,
		early.map(({ row }) => row),
	);
}

/** Records the vendor's answers, and gives their results. A failed message frees its key. */
export async function settle(
	tx: Transaction,
	tried: readonly Tried[],
	{ rules, describe, startedAtMs }: Settling,
): Promise<SendResult[]> {
	const ids = tried.map(({ message }) => String(message.logId));
	const erased = await erasedAmong(tx, ids);
	const results = tried.map(describe);
	// SQLite rewrites the index of each column that is set, also to the value that it had.
	const keepsIds = results.every((one, index) => one.messageId === tried[index].message.messageId);
	const rows = results.map((result, index) => {
		const [id, isKept] = [ids[index], !erased.has(ids[index])];
		const row = Object.assign(outcomeColumns(result, isKept && rules.keepContent), { id });
		if (keepsIds) return row;
		const message_key = messageKey(tx.account.owner, result.messageId);
		return Object.assign(row, { message_key, message_id: isKept ? result.messageId : null });
	});
	await updateMessages(tx, rows, keepsIds ? OUTCOME_COLUMNS : STATUS_COLUMNS);

	const optedOut = results.filter(
		({ reason }, index) => reason === 'opted_out' && !erased.has(ids[index]),
	);
	await changeConsent(
		tx,
		optedOut.map(({ to }) => ({ number: String(to), optedOut: true, source: 'provider' })),
	);
	await applyEarlyReports(tx, ids, startedAtMs);
	return results;
}
