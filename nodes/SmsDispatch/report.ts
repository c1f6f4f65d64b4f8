import { counted } from '../dispatch/results';
import type { Fields } from '../sms/data';
import type { Fault } from '../sms/fault';
import type { Reason } from '../sms/reasons';
import type { OperationResult, SendResult } from '../sms/result';

/** One output item to be: a row with its result, or an entry of a list. */
export type Line = { rowIndex: number } & (
	{ result: SendResult | OperationResult; fault: Fault | null } | { entry: Fields }
);

export interface Report {
	lines: Line[];
	summary: { text: string; warning: boolean } | null;
}

const GUARD_REASONS: ReadonlySet<Reason> = new Set(['over_budget', 'run_stopped']);
/** The node's set-up or the account is at fault, not the row. */
const SETUP_REASONS: ReadonlySet<Reason> = new Set([
	'invalid_setting',
	'sender_rejected',
	'template_rejected',
]);

export function faultOf(line: Line): Fault | null {
	return 'fault' in line ? line.fault : null;
}

export function isGuardStop(fault: Fault): boolean {
	return GUARD_REASONS.has(fault.reason);
}

/** Whether the provider has done, or may have done, anything that a rerun would repeat. */
export function tookEffect(lines: Line[]): boolean {
	return lines.some(
		(line) => !('result' in line) || !['failed', 'skipped', 'preview'].includes(line.result.status),
	);
}

/** The line to fail the node with. There is none unless a rerun is safe. */
export function failingLine(lines: Line[]): Line | undefined {
	if (tookEffect(lines)) return undefined;
	const where = (test: (fault: Fault) => boolean): Line | undefined =>
		lines.find((line) => {
			const fault = faultOf(line);
			return fault !== null && test(fault);
		});
	const rows = lines.filter((line) => faultOf(line)?.reason !== 'empty_row');
	const everyRowFailed = rows.every((line) => faultOf(line)?.status === 'failed');
	return (
		where(isGuardStop) ??
		where((fault) => fault.runWide || SETUP_REASONS.has(fault.reason)) ??
		(everyRowFailed ? rows[0] : undefined)
	);
}

const STATUS_WORDS = {
	preview: 'would be sent',
	accepted: 'accepted',
	scheduled: 'scheduled',
	done: 'done',
	skipped: 'skipped',
	failed: 'failed',
	unknown: 'unknown',
};

/** One line for the editor: the counts and, for a send, the segments. */
export function summarise(
	lines: Line[],
	cost?: { segments: number; estimated: boolean; dryRun: boolean },
): Report['summary'] {
	const counts: Record<string, number> = {};
	for (const line of lines)
		if ('result' in line) counts[line.result.status] = (counts[line.result.status] ?? 0) + 1;
	const warning = Boolean(counts.skipped || counts.failed || counts.unknown);
	if (!cost && !warning) return null;
	const tally = Object.entries(STATUS_WORDS).flatMap(([status, word]) =>
		counts[status] ? `${counts[status].toLocaleString('en-US')} ${word}` : [],
	);
	const sentences = [
		cost?.dryRun && 'Dry run, nothing was sent.',
		`${tally.join(', ')}.`,
		cost && `${cost.estimated ? 'An estimated ' : ''}${counted(cost.segments, 'segment')} in all.`,
		warning && 'Where a row was left out or has a problem, sms.detail says why.',
	];
	return { text: sentences.filter(Boolean).join(' '), warning };
}
