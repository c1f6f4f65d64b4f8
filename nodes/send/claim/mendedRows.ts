// A row counts once, by its latest result. The claim finds a row's earlier failure by its phone number.
// Where the user has corrected that number, this file finds it by the other cells and the text.
import { groupBy } from 'es-toolkit';
import { isBlank } from '../../core/data';
import type { Fields } from '../../core/data';
import { DAY_MS } from '../../core/durations';
import { mapEach } from '../../core/eventLoop';
import { attempt } from '../../core/fault';
import { GROUPED_ROWS } from '../../sms/text/rowGroup';
import { campaignNames } from '../../store/campaigns';
import { contentOf } from '../../store/content';
import type { Transaction } from '../../store/log';
import { openFailures, updateMessages } from '../../store/messages';
import { hash } from '../../store/schema/keys';
import type { MessageRow } from '../../store/schema/tables';
import { DoubtfulEntries } from '../doubtfulEntries';
import type { Recipient, Verdict } from '../types';
import { isSubmitted } from '../verdicts';
import type { SendRun } from './newMessage';

/** A run looks at this many failures more than it has rows, so that a short run stays quick. */
const EXTRA_FAILURES = 100;
const SAMPLED_ROWS = 50;
/** A number ends in these digits however its start is written. */
const ENDING_DIGITS = 7;
const LINK_TOKEN = /\?\w+/g;
/** What n8n or a send adds to a row, and so can differ between two runs of it. */
export const NOT_CELLS = ['row_number', 'updatedAt', 'sms', 'error', GROUPED_ROWS];

/** A row, as far as it can be compared with one of another run. */
interface Outline {
	/** Equal for rows with the same campaign and cells, apart from the number. */
	key: string;
	hasOtherCells: boolean;
	numberCells: string;
	rowNumber: unknown;
}

function numberColumns(verdicts: readonly Verdict[]): Set<string> {
	const sample = verdicts.filter(({ message }) => message.to).slice(0, SAMPLED_ROWS);
	return new Set(
		sample.flatMap(({ message: { to, columns } }) =>
			Object.keys(columns ?? {}).filter((name) =>
				String(columns?.[name]).replace(/\D/g, '').includes(String(to).slice(-ENDING_DIGITS)),
			),
		),
	);
}

function outline(
	row: Readonly<Fields>,
	phoneColumns: Set<string>,
	campaign: string | null | undefined,
): Outline {
	const others = Object.entries(row).filter(
		([name, cell]) => !isBlank(cell) && !phoneColumns.has(name) && !NOT_CELLS.includes(name),
	);
	return {
		key: String(attempt(() => hash(others.sort(), [campaign]))),
		hasOtherCells: others.length > 0,
		numberCells: [...phoneColumns].map((name) => row[name]).join(', '),
		rowNumber: row.row_number,
	};
}

type Row = Outline & { verdict: Verdict };

/** Whether the message says what the failure said, apart from what comes with another number. */
function hasSameText(text: string | null, hadNumber: boolean, message: Recipient): boolean {
	const { draft, link, group } = message;
	// A row without a number got no opt-out link and joined no family, so its text cannot be compared.
	if (!hadNumber && (link || group)) return true;
	if (!link) return text === (draft?.text ?? null);
	return text?.replace(LINK_TOKEN, '') === draft?.text?.replace(LINK_TOKEN, '');
}

/** Whether one of these rows, whose other cells are all the same as the failure's, is that row mended. */
function isMended(failed: Outline, hadNumber: boolean, rows: Row[], isList: boolean): boolean {
	if (rows.some(({ numberCells }) => numberCells === failed.numberCells)) return false;
	const slips = new DoubtfulEntries();
	if (!hadNumber) slips.add(failed.numberCells);
	if (
		rows.some(
			({ verdict: { message } }) => message.to && slips.entryFor({ ...message, to: message.to }),
		)
	)
		return true;
	const isSamePlace =
		failed.rowNumber !== undefined && rows.some((row) => row.rowNumber === failed.rowNumber);
	if (!failed.hasOtherCells) return isSamePlace && isList;
	// In a list, the one row with these cells is the same row. A run of one row may be about someone else.
	return (
		isSamePlace ||
		(isList && new Set(rows.map(({ verdict }) => verdict.message.rowIndex)).size === 1)
	);
}

async function failuresIn(
	tx: Transaction,
	names: Map<string | null, string>,
	verdicts: readonly Verdict[],
): Promise<MessageRow[]> {
	const limit = verdicts.length + EXTRA_FAILURES;
	const campaigns = [...names.values()];
	return campaigns.length > 0
		? await openFailures(tx, { campaigns, sinceMs: 0, limit })
		: await openFailures(tx, { campaigns: null, sinceMs: tx.nowMs - DAY_MS, limit });
}

export async function replaceMendedRows(
	tx: Transaction,
	verdicts: readonly Verdict[],
	run: SendRun,
): Promise<void> {
	const names = await campaignNames(
		tx,
		verdicts.map(({ message }) => message.campaign),
	);
	const failures = await failuresIn(tx, names, verdicts);
	const earlier = failures.filter((failure) => failure.run !== run.id);
	if (earlier.length === 0) return;

	const phoneColumns = numberColumns(verdicts);
	const outlines = await mapEach(verdicts, (verdict): Row[] => {
		const { columns, campaign, group } = verdict.message;
		const rows = group?.rows.rows ?? [columns ?? {}];
		return rows.map((row) => ({ verdict, ...outline(row, phoneColumns, names.get(campaign)) }));
	});
	const byKey: Partial<Record<string, Row[]>> = groupBy(outlines.flat(), ({ key }) => key);
	const open = new Set<string | null>(failures.map(({ id }) => id));
	const isList = verdicts.some(({ message }) => message.rowIndex > 0);

	const replaced = earlier.filter((failure) => {
		const { row, to, text = null } = contentOf(failure) ?? {};
		if (!row || failure.row_id !== null) return false;
		const failed = outline(row, phoneColumns, failure.campaign);
		const rows = (byKey[failed.key] ?? []).filter(({ verdict }) =>
			hasSameText(text, to !== null, verdict.message),
		);
		const own = rows.find(({ verdict }) => to && verdict.message.to === to)?.verdict;
		// A row that met this very message in flight has no result of its own to take its place.
		if (own?.message.logId === failure.id) return false;
		// Two runs that overlapped have each logged this number, and neither claim saw the other fail.
		if (own) return !failure.submitted && (isSubmitted(own) || open.has(own.message.logId));
		return rows.length > 0 && isMended(failed, to !== null, rows, isList);
	});
	await updateMessages(
		tx,
		replaced.map(({ id }) => ({ id, replaced: 1 })),
		['replaced'],
	);
}
