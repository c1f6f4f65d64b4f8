// What an operation gives: a line for each output item, and a sentence for the editor.
import { countBy } from 'es-toolkit';
import type { Fields } from '../core/data';
import { Fault } from '../core/fault';
import type { RowResult } from '../providers/common/contract';
import type { OperationResult, SendResult } from '../sms/result';
import type { Overview } from './overview';

const UNKNOWN_ADVICE =
	"It may have been done. Look in the provider's console before you repeat it.";

const STATUS_WORDS = {
	preview: 'would be sent',
	accepted: 'accepted',
	scheduled: 'scheduled',
	done: 'done',
	skipped: 'skipped',
	failed: 'failed',
	unknown: 'unknown',
};

/** A row with its result. */
export interface ResultLine {
	readonly rowIndex: number;
	/** The columns of its item, where they are not the whole row. */
	readonly columns?: Readonly<Fields> | null;
	readonly result: SendResult | OperationResult;
	readonly fault: Fault | null;
}

/** An entry of a list, or an event. */
export interface EntryLine {
	/** The rows that it belongs to: none where no row fits, and several where it has no one row. */
	readonly rowIndexes: readonly number[];
	readonly entry: Fields;
	/** For an entry that comes with a report's files. */
	readonly overview?: Overview;
	/** For the summary of one campaign, day or month among others. */
	readonly groupCost?: string;
	/** For the entry that comes with the page of conversations. */
	readonly inbox?: () => string;
}

/** One output item to be. */
export type Line = ResultLine | EntryLine;

export interface Hint {
	text: string;
	warning: boolean;
}

export interface Report {
	readonly lines: readonly Line[];
	readonly summary: Hint | null;
	readonly dryRun?: boolean;
	/** What a later node's report should repeat. */
	readonly notes?: readonly string[];
	/** The item of a send's Summary output. */
	readonly summaryLine?: () => Promise<EntryLine>;
	/** The execution is to wait until then, unless a reply resumes it. */
	readonly waitUntilMs?: number;
}

export function faultOf(line: Line): Fault | null {
	return 'fault' in line ? line.fault : null;
}

/** For any operation but a send. `blank` has its own fields, with their values on a row that failed. */
export function lineOf(
	rowIndex: number,
	outcome: RowResult | Fault,
	{ provider, blank }: { provider: string | null; blank?: Fields },
): ResultLine {
	if (outcome instanceof Fault) {
		const { status, reason, message, providerCode } = outcome;
		const detail = status === 'unknown' ? `${message} ${UNKNOWN_ADVICE}` : message;
		const result = { status, reason, detail, provider, providerCode, ...blank };
		return { rowIndex, result, fault: outcome };
	}
	const { reason = null, detail, ...fields } = outcome;
	const result = {
		status: 'done',
		reason,
		detail,
		provider,
		providerCode: null,
		...blank,
		...fields,
	};
	return { rowIndex, result: result as OperationResult, fault: null };
}

/** Such as "3 accepted, 1 failed." */
export function tally(
	counts: Partial<Record<string, number>>,
	words: Record<string, string>,
): string {
	const parts = Object.entries(words).flatMap(([key, word]) =>
		counts[key] ? `${counts[key].toLocaleString('en-US')} ${word}` : [],
	);
	return `${parts.join(', ')}.`;
}

/** Counts the lines by status, and adds `notes`. */
export function hintFor(lines: readonly Line[], notes: readonly string[] = []): Hint {
	const counts = countBy(lines, (line) => ('result' in line ? line.result.status : 'entry'));
	const warning = Boolean(counts.skipped || counts.failed || counts.unknown);
	const advice = warning ? ['Where a row was left out or has a problem, sms.detail says why.'] : [];
	return { text: [tally(counts, STATUS_WORDS), ...notes, ...advice].join(' '), warning };
}

/** For any operation but a send, which needs a sentence only if something went wrong. */
export function reportOf(lines: readonly Line[]): Report {
	const hint = hintFor(lines);
	return { lines, summary: hint.warning ? hint : null };
}
