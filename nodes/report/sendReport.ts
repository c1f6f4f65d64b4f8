// The last step of a send: a result for each recipient, a sentence for the editor, and a summary.
import { countBy } from 'es-toolkit';
import type { Fields } from '../core/data';
import { each, mapEach } from '../core/eventLoop';
import { counted } from '../core/fault';
import { resultWriter } from '../send/results';
import type { ResultContext } from '../send/results';
import type { Verdict } from '../send/types';
import { faultIn } from '../send/verdicts';
import { moneyText } from '../sms/price';
import type { SendResult } from '../sms/result';
import { hintFor } from './lines';
import type { EntryLine, Report, ResultLine } from './lines';
import type { Overview } from './overview';
import { namedRows, rowNumberIn } from './rowNumbers';
import { sendTotals } from './totals';

const MAX_ROW_SPANS = 8;
const PROBLEM_LABELS = { failed: 'Failed', unknown: 'Unknown', skipped: 'Skipped' };
const NO_COUNTS = { preview: 0, accepted: 0, scheduled: 0, skipped: 0, failed: 0, unknown: 0 };

export interface SendContext extends ResultContext {
	rows: readonly Fields[];
	zone: string;
	/** The time, as the user reads it. */
	madeAt(): string;
	/** What became of a test send. */
	testNote?: string;
}

type SendLine = ResultLine & { result: SendResult };
type Totals = Awaited<ReturnType<typeof sendTotals>>;

/** One send can become several schedules, and a cancel has to name each of them. */
function scheduleNote(lines: readonly SendLine[]): string[] {
	const scheduled = lines.filter(({ result }) => result.status === 'scheduled');
	const { size } = new Set(scheduled.map(({ result }) => result.scheduleId));
	return size > 1
		? [`They are in ${counted(size, 'schedule')}, each with its own sms.scheduleId.`]
		: [];
}

function spendingNote({ segments, estimated, cost, currency }: Totals): string {
	const money = cost === null ? '' : `, for ${moneyText(cost, currency)}`;
	return `${estimated ? 'An estimated ' : ''}${counted(segments, 'segment')} in all${money}.`;
}

/** Such as "Failed: rows 5 and 7." */
function problemNotes(lines: readonly SendLine[], rows: readonly Fields[]): string[] {
	return Object.entries(PROBLEM_LABELS).flatMap(([status, label]) => {
		const numbers = lines
			.filter(({ result }) => result.status === status)
			.map(({ rowIndex }) => rowNumberIn(rows, rowIndex));
		return numbers.length > 0 ? `${label}: ${namedRows(numbers, MAX_ROW_SPANS)}.` : [];
	});
}

async function summaryLine(
	lines: readonly SendLine[],
	{ estimated, text, ...spending }: Totals & { text: string },
	{ rows, dryRun = false, provider, zone, madeAt, testNote }: SendContext,
): Promise<EntryLine> {
	const eachMessage: Overview['eachMessage'] = (visit) =>
		each(lines, ({ rowIndex, columns, result }) =>
			visit({
				rowNumber: rowNumberIn(rows, rowIndex),
				columns: columns ?? rows[rowIndex],
				standing: result.status,
				sms: result,
			}),
		);
	const counts = { ...NO_COUNTS, ...countBy(lines, ({ result }) => result.status) };
	const reasons = countBy(
		lines.flatMap(({ result }) => result.reason ?? []),
		String,
	);
	const campaigns = new Set(lines.flatMap(({ result }) => result.campaign ?? []));
	const campaign = campaigns.size === 1 ? [...campaigns][0] : null;
	const overview: Overview = {
		kind: dryRun ? 'dryRun' : 'send',
		madeAt: madeAt(),
		providerName: provider?.name ?? '',
		...{ campaign, zone, counts, estimated, testNote, eachMessage, ...spending },
	};
	return {
		entry: { campaign, dryRun, total: lines.length, ...counts, ...spending, reasons, text },
		// Through all of its rows, a later node can still reach the form or the file that they came from.
		rowIndexes: [...rows.keys()],
		overview,
	};
}

/** Each row of a shared message gets its verdict. Only the first has the cost, so the items add up. */
function linesOfRows(
	lines: readonly SendLine[],
	verdicts: readonly Verdict[],
): readonly SendLine[] {
	if (!verdicts.some(({ message }) => message.group)) return lines;
	const all = lines.flatMap((line, index) => {
		const { segments, cost } = line.result;
		const shared = { ...line.result, segments: segments && 0, cost: cost && 0 };
		const own = verdicts[index].message.group?.rowIndexes.map((rowIndex, place) => ({
			...line,
			rowIndex,
			columns: null,
			result: place === 0 ? line.result : shared,
		}));
		return own ?? [line];
	});
	return all.sort((a, b) => a.rowIndex - b.rowIndex);
}

export async function reportSend(
	verdicts: readonly Verdict[],
	context: SendContext,
): Promise<Report> {
	const { dryRun, price = null, rows } = context;
	const write = resultWriter(context);
	const lines = await mapEach(verdicts, (verdict) => {
		const { rowIndex, columns } = verdict.message;
		return { rowIndex, columns, result: write(verdict), fault: faultIn(verdict) };
	});
	const totals = await sendTotals(verdicts, price);
	const hint = hintFor(lines, [...scheduleNote(lines), spendingNote(totals)]);
	const opening = dryRun ? [context.testNote ?? 'Dry run, nothing was sent.'] : [];
	const rowLines = linesOfRows(lines, verdicts);
	const text = [...opening, hint.text, ...problemNotes(rowLines, rows)].join(' ');
	return {
		lines: rowLines,
		dryRun,
		summary: { ...hint, text },
		summaryLine: () => summaryLine(lines, { ...totals, text }, context),
	};
}
