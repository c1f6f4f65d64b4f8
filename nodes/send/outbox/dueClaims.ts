// Claims held messages when they are due. They passed the guards against repeats when they were held.
import { keyBy, partition, sumBy } from 'es-toolkit';
import { Fault } from '../../core/fault';
import type { Reason } from '../../core/reasons';
import { isoTime } from '../../sms/events';
import { saveState, UNREPORTED_SEND } from '../../store/accountState';
import { contentOf, storedContent } from '../../store/content';
import type { Log, Transaction } from '../../store/log';
import { findMessages, STATUS_COLUMNS, updateMessages } from '../../store/messages';
import { findInOutbox, removeFromOutbox, saveInOutbox } from '../../store/outbox';
import type { MessageRow, OutboxRow } from '../../store/schema/tables';
import { isInOutbox } from '../../store/waiting';
import { History } from '../claim/history';
import { limitHold, retryTime } from '../claim/limits';
import { inFlight, mark } from '../claim/newMessage';
import { OPTED_OUT } from '../claim/rules';
import { settle } from '../claim/settle';
import type {
	Describe,
	Ledger,
	LogRules,
	Planned,
	Recipient,
	Sendable,
	Tried,
	Verdict,
} from '../types';
import { faultIn, withheld, heldByLog, ready } from '../verdicts';
import { reportFailures } from './failures';

const CHANGED = new Fault('run_stopped', 'It was sent, changed or taken back meanwhile.');

/** After these faults, the message stays in the outbox until it goes or expires. */
const TEMPORARY: ReadonlySet<Reason> = new Set([
	'provider_unreachable',
	'no_reply',
	'rate_limited',
	'run_stopped',
	'cancelled',
]);

const UPDATED_COLUMNS = [...STATUS_COLUMNS, 'created_at', 'due_at', 'content'] as const;

export interface DueClaimOptions {
	log: Log;
	rules: LogRules;
	/** As they were read. A message's `position` is its index here. */
	due: readonly OutboxRow[];
	needsPolling: boolean;
	describe: Describe;
}

export function waitsOn(verdict: Verdict): boolean {
	const fault = faultIn(verdict);
	return (
		fault !== null && fault !== CHANGED && fault.status !== 'unknown' && TEMPORARY.has(fault.reason)
	);
}

function idsOf(entries: ReadonlyArray<{ message: Recipient }>): string[] {
	return entries.map(({ message }) => String(message.logId));
}

export class DueClaims implements Ledger {
	readonly log: Log;

	readonly rules: LogRules;

	private readonly startedAtMs: number;

	constructor(private readonly options: DueClaimOptions) {
		this.startedAtMs = options.log.now();
		this.log = options.log;
		this.rules = options.rules;
	}

	async claim(entries: readonly Planned[]): Promise<Planned[]> {
		if (entries.length === 0) return [];
		return await this.log.write(async (tx) => {
			const messages = await this.unchanged(tx, entries);
			const history = new History(tx, {
				...this.rules,
				repeatWindowMs: 0,
				id: '',
				node: '',
				byHand: false,
			});
			for (const row of messages) history.add(row);
			await history.loadUsage(sumBy(messages, ({ segments }) => segments));
			await history.load(messages, []);

			const byId: Partial<Record<string, MessageRow>> = keyBy(messages, ({ id }) => id);
			const verdicts = entries.map((entry) => {
				const row = byId[String(entry.message.logId)];
				return row ? this.decide(entry, row, history) : withheld(entry.message, CHANGED);
			});
			const [staying, leaving] = partition(messages, isInOutbox);
			await updateMessages(tx, messages, UPDATED_COLUMNS);
			await history.saveUsage();
			await removeFromOutbox(
				tx,
				leaving.map(({ id }) => id),
			);
			await this.keepInOutbox(tx, staying, entries);
			await reportFailures(
				tx,
				verdicts.filter((one) => faultIn(one) !== CHANGED).map(this.options.describe),
			);
			if (this.options.needsPolling) await saveState(tx, UNREPORTED_SEND, tx.nowMs);
			return verdicts;
		});
	}

	release(messages: readonly Sendable[]): Promise<void> {
		const entries = messages.map(ready);
		return this.log.write(async (tx) => {
			const byId = keyBy(messages, ({ logId }) => String(logId));
			const rows = await findMessages(tx, 'id', idsOf(entries));
			for (const row of rows) {
				// It was erased or cancelled while its request was under way.
				if (row.content === null || row.reason === 'cancelled')
					Object.assign(row, {
						state: 'not_sent',
						submitted: 0,
						reason: 'cancelled',
						detail: null,
					});
				else
					this.mark(
						row,
						heldByLog({ ...byId[row.id], sendAtMs: row.due_at, heldBy: 'n8n', messageId: null }),
					);
			}
			await updateMessages(tx, rows, STATUS_COLUMNS);
			await this.keepInOutbox(tx, rows.filter(isInOutbox), entries);
		});
	}

	async settle(tried: readonly Tried[]): Promise<void> {
		const [again, final] = partition(tried, waitsOn);
		if (again.length > 0) await this.release(again.map(({ message }) => message));
		if (final.length === 0) return;
		const settling = { ...this.options, startedAtMs: this.startedAtMs };
		await this.log.write(async (tx) => reportFailures(tx, await settle(tx, final, settling)));
	}

	/** A message that another worker had claimed may be back in the outbox by now, and must stay. */
	finish(verdicts: readonly Verdict[]): Promise<Planned[]> {
		return this.claim(
			verdicts.filter(
				(one): one is Planned => one.state === 'withheld' && one.fault !== CHANGED && !waitsOn(one),
			),
		);
	}

	/** Another worker, an update or a STOP may have come first. */
	private async unchanged(tx: Transaction, entries: readonly Planned[]): Promise<MessageRow[]> {
		const stored = keyBy(await findInOutbox(tx, idsOf(entries)), ({ id }) => id);
		const same = entries.filter(({ message }) => {
			const { id, due_at, content } = this.options.due[message.position];
			return id in stored && stored[id].due_at === due_at && stored[id].content === content;
		});
		return await findMessages(tx, 'id', idsOf(same));
	}

	private decide(entry: Planned, row: MessageRow, history: History): Planned {
		const { nowMs } = history.tx;
		const drop = (fault: Fault): Planned => {
			const verdict = withheld(entry.message, fault);
			this.mark(row, verdict);
			row.created_at = nowMs;
			return verdict;
		};
		if (history.optedOut.has(row.person)) return drop(OPTED_OUT);
		if (entry.state === 'withheld') return drop(entry.fault);
		// It is quiet hours.
		if (entry.message.sendAtMs !== null)
			return this.postpone(entry.message, row, entry.message.sendAtMs);

		// The person's other held messages are judged at their own time.
		const others = history.of(row.person).filter((other) => other.submitted && !isInOutbox(other));
		Object.assign(row, inFlight(row.owner, entry.message.messageId));
		const hold = limitHold(row, others, history);
		const retryAtMs = retryTime(hold, row, history);
		if (retryAtMs !== null) return this.postpone(entry.message, row, retryAtMs);
		if (hold) return drop(hold);
		row.created_at = nowMs;
		history.segments += row.segments;
		return entry;
	}

	private postpone(given: Sendable, row: MessageRow, sendAtMs: number): Planned {
		const message: Sendable = { ...given, sendAtMs, heldBy: 'n8n', messageId: null };
		this.mark(row, heldByLog(message));
		row.due_at = sendAtMs;
		row.content = storedContent({ ...contentOf(row), sendAt: isoTime(sendAtMs) });
		return ready(message);
	}

	private mark(row: MessageRow, verdict: Verdict): void {
		mark(row, verdict, this.options.describe);
	}

	private keepInOutbox(
		tx: Transaction,
		rows: MessageRow[],
		entries: readonly Planned[],
	): Promise<void> {
		const read = keyBy(
			entries.map(({ message }) => this.options.due[message.position]),
			({ id }) => id,
		);
		return saveInOutbox(
			tx,
			rows.map(({ id, due_at }) => ({ ...read[id], due_at })),
		);
	}
}
