// A message is claimed in the log before its request leaves, and settled when the answer comes.
import { chunk, uniqBy } from 'es-toolkit';
import { each } from '../../core/eventLoop';
import { Fault, messageOf } from '../../core/fault';
import type { Reason } from '../../core/reasons';
import { saveState, UNREPORTED_SEND } from '../../store/accountState';
import { saveCampaigns } from '../../store/campaigns';
import type { Log, Transaction } from '../../store/log';
import { deleteMessages, insertMessages, updateMessages } from '../../store/messages';
import { dropFromOutbox } from '../../store/outbox';
import { hasProviderSchedules } from '../../store/waiting';
import { insertSharedRows } from '../../store/rows';
import { saveRun } from '../../store/runs';
import { hash, idMaker } from '../../store/schema/keys';
import type {
	Withheld,
	Ledger,
	LogRules,
	Planned,
	Sendable,
	SendSettings,
	Tried,
	Verdict,
} from '../types';
import { CarriedOver, withheld, MAX_CLAIM_SIZE, SUPERSEDED } from '../verdicts';
import { decide } from './decide';
import type { Deciding } from './decide';
import { addToOutbox, settingsKeyOf } from './toOutbox';
import { importKeys } from './importKeys';
import type { KeyStore } from './importKeys';
import { replaceMendedRows } from './mendedRows';
import { newContent, rowIdOf, sharedRow } from './newMessage';
import type { SendRun } from './newMessage';
import { settle } from './settle';
import type { Settling } from './settle';

const SETTLED_PER_WRITE = 1000;

/** These rows have no message of their own: another row or run has it, or there is none. */
const NOT_LOGGED: ReadonlySet<Reason> = new Set([
	'empty_row',
	'not_above_zero',
	'duplicate',
	'already_sent',
]);

export interface ClaimOptions extends Pick<Deciding, 'describe'> {
	log: Log;
	run: Omit<SendRun, 'id'>;
	/** Needed for a message that is to wait. */
	settings?: SendSettings;
	/** What a second try inherits, as JSON. */
	guards?: string | null;
	/** Where the node's send-once keys may be, apart from the log. */
	keyStore?: KeyStore | null;
	/** Set where no callback will bring the reports, so that the worker polls for them soon. */
	needsPolling?: boolean;
	warn(message: string): void;
}

function belongsInLog(entry: Planned): boolean {
	if (entry.state === 'ready') return true;
	return !NOT_LOGGED.has(entry.fault.reason) && !(entry.fault instanceof CarriedOver);
}

/** One run's use of the log. A rejection stops the run. */
export class Claims implements Ledger {
	readonly log: Log;

	readonly rules: LogRules;

	private readonly deciding: Deciding;

	private readonly settling: Settling;

	private readonly savedRows = new Set<string | null>();

	/** The positions of the recipients that the log has already judged. */
	private readonly judged = new Set<number>();

	private readonly unsettled: Tried[] = [];

	private hasWritten = false;

	constructor(private readonly options: ClaimOptions) {
		const run = {
			...options.run,
			id: hash(idMaker(Date.now())()).slice(0, 12),
		};
		this.log = options.log;
		this.rules = run;
		this.deciding = { run, describe: options.describe };
		this.settling = { rules: run, describe: options.describe, startedAtMs: options.log.now() };
	}

	async importKeys(plan: readonly Planned[]): Promise<void> {
		const { log, keyStore } = this.options;
		if (keyStore) await importKeys(plan, { log, keyStore, run: this.deciding.run });
	}

	/** The verdicts that claiming would give, for a dry run or a budget. It writes nothing. */
	preview(plan: readonly Planned[]): Promise<Planned[]> {
		return this.log.read(async (tx) => {
			const verdicts: Planned[] = [];
			for await (const decisions of decide(tx, plan.filter(belongsInLog), {
				...this.deciding,
				isPreview: true,
			}))
				for (const { verdict } of decisions)
					verdicts.push({ ...verdict, message: { ...verdict.message, logId: null } } as Planned);
			return verdicts;
		});
	}

	/** Whether a row may replace a message that the provider holds. Only a preview can tell which. */
	async maySupersede(plan: readonly Planned[]): Promise<boolean> {
		const hasKeys = plan.some(({ message }) => message.sendOnceKey !== null);
		return hasKeys && (await this.log.read(hasProviderSchedules));
	}

	async claim(entries: readonly Planned[]): Promise<Planned[]> {
		if (entries.length === 0) return [];
		const { run } = this.deciding;
		const settingsKey = settingsKeyOf(this.options.settings);
		const verdicts = await this.log.write(async (tx) => {
			if (!this.hasWritten) await this.saveRun(tx, null);
			const decided: Planned[] = [];
			for await (const decisions of decide(tx, entries, this.deciding)) {
				const rows = decisions.flatMap(({ row, verdict }) =>
					row ? Object.assign(row, { content: newContent(verdict.message, run, settingsKey) }) : [],
				);
				await insertMessages(tx, rows);
				const sharing = decisions.filter(
					({ row }) => row?.row_id && !this.savedRows.has(row.row_id),
				);
				await insertSharedRows(
					tx,
					uniqBy(sharing, ({ row }) => row?.row_id).map(({ verdict }) =>
						sharedRow(tx, verdict.message, run),
					),
				);
				await saveCampaigns(tx, rows);
				await updateMessages(
					tx,
					decisions.flatMap(({ replaces }) => replaces),
					['replaced'],
				);
				decided.push(...decisions.map(({ verdict }) => verdict));
			}
			const going = decided.flatMap((one) => (one.state === 'ready' ? one.message : []));
			await dropFromOutbox(
				tx,
				going.flatMap(({ supersedes }) => supersedes ?? []),
				SUPERSEDED,
			);
			await addToOutbox(tx, going, this.options.settings);
			return decided;
		});
		this.hasWritten = true;
		for (const { message } of verdicts) {
			this.judged.add(message.position);
			if (message.sharedCells && message.logId) this.savedRows.add(rowIdOf(message, run));
		}
		return verdicts;
	}

	async release(messages: readonly Sendable[]): Promise<void> {
		for (const { position } of messages) this.judged.delete(position);
		const ids = messages.flatMap(({ logId }) => logId ?? []);
		await this.log.write((tx) => deleteMessages(tx, ids));
	}

	async settle(tried: readonly Tried[]): Promise<void> {
		try {
			for (const part of chunk(tried, SETTLED_PER_WRITE))
				await this.log.write((tx) => settle(tx, part, this.settling));
		} catch (error) {
			this.unsettled.push(...tried);
			return await Promise.reject(error);
		}
	}

	/**
	 * Logs the rows that were held, and gives their verdicts anew: one may have gone out in an earlier
	 * run, or have opted out. It never rejects.
	 */
	async finish(
		verdicts: readonly Verdict[],
		{ isComplete }: { isComplete: boolean },
	): Promise<Planned[]> {
		const { log, warn } = this.options;
		const unsettled = this.unsettled.splice(0);
		await this.settle(unsettled).catch((error: unknown) =>
			warn(
				`The results here are right, but the log still has ${unsettled.length} of them as unknown, and will not send those again. ${messageOf(error)}`,
			),
		);
		const unlogged: Withheld[] = [];
		await each(verdicts, (verdict) => {
			if (verdict.state !== 'withheld' || this.judged.has(verdict.message.position)) return;
			if (belongsInLog(verdict)) unlogged.push(verdict);
		});
		const corrections: Planned[] = [];
		try {
			for (const part of chunk(unlogged, MAX_CLAIM_SIZE))
				corrections.push(...(await this.claim(part)));
			await log.write(async (tx) => {
				await replaceMendedRows(tx, verdicts, this.deciding.run);
				if (isComplete) await this.saveRun(tx, tx.nowMs);
			});
			return corrections;
		} catch (error) {
			warn(`The rows that were not sent are not in the log. ${messageOf(error)}`);
			return [...corrections, ...keptFromFailover(unlogged.slice(corrections.length), error)];
		}
	}

	private async saveRun(tx: Transaction, finished_at: number | null): Promise<void> {
		if (this.options.needsPolling) await saveState(tx, UNREPORTED_SEND, tx.nowMs);
		const { id, node, byHand } = this.deciding.run;
		const { guards = null } = this.options;
		await saveRun(tx, {
			id,
			node,
			started_at: tx.nowMs,
			finished_at,
			by_hand: byHand ? 1 : 0,
			guards,
		});
	}
}

/** The log could not check these for opt-outs or repeats. As skipped rows, no failover sends them. */
function keptFromFailover(unchecked: readonly Withheld[], error: unknown): Withheld[] {
	return unchecked
		.filter(({ message, fault }) => fault.status === 'failed' && message.to !== null)
		.map(({ message, fault }) =>
			withheld(message, new Fault('run_stopped', `${fault.message} ${messageOf(error)}`)),
		);
}
