// A node whose To is {$sms.to} carries on another node's send, and keeps what that one promised.
import type { Draft } from '../../providers/types';
import { textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { Fault } from '../../sms/fault';
import { REASONS } from '../../sms/reasons';
import type { Reason } from '../../sms/reasons';
import type { RowRequest } from '../types';

const LOST_TIME: ReadonlySet<Reason> = new Set(['invalid_time', 'cannot_schedule']);

const ALREADY_TAKEN = new Fault(
	'duplicate',
	"The node before has sent this text to this number, so it was left out. To send it again, turn on 'Allow Duplicates'.",
);

function timeIn(result: Readonly<Fields>): number {
	return Date.parse(textOf(result.sendAt) ?? '');
}

/** One vendor may add a signature or a footer to the words that another sends bare. */
function isSameText(earlier: string | null, text: string | null): boolean {
	return earlier !== null && text !== null && (earlier.includes(text) || text.includes(earlier));
}

/** When a message that failed there, or was only previewed, was to go out. */
export function earlierTime({ earlierResult }: RowRequest, nowMs: number): number | null {
	if (!earlierResult || !['failed', 'preview'].includes(String(earlierResult.status))) return null;
	return timeIn(earlierResult) > nowMs ? timeIn(earlierResult) : null;
}

/** Why this node must not send the row either. `draft` is null where repeats are allowed. */
export function earlierHold(request: RowRequest, draft: Draft | null): Fault | null {
	const result = request.earlierResult;
	if (!result) return null;
	const { status } = result;
	if (status === 'accepted' || status === 'scheduled')
		return isSameText(textOf(result.text), draft?.text ?? null) ? ALREADY_TAKEN : null;

	const reason = REASONS.find((known) => known === result.reason);
	if (status === 'unknown') {
		const detail = 'The node before got no clear answer for this row, so this one left it out.';
		return new Fault(reason ?? 'no_reply', detail, { uncertain: true, runWide: false });
	}
	if (!reason) return null;
	const hold = (note = ''): Fault =>
		new Fault(reason, `${textOf(result.detail) ?? ''}${note}`, { runWide: false });
	if (status === 'skipped' || result.to === null) return hold();
	if (status !== 'failed') return null;
	if (result.dryRun === true)
		return hold(' That was a dry run, so this node did not send it either.');
	const wouldGoEarly =
		request.askedAtMs === null && Number.isNaN(timeIn(result)) && LOST_TIME.has(reason);
	return wouldGoEarly
		? hold(' This node did not send it either, since it would go out early.')
		: null;
}
