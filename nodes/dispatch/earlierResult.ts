// A node whose To is {$sms.to} carries on another node's send, and keeps what that one promised.
import { isFields, textOf } from '../sms/data';
import { Fault } from '../sms/fault';
import { REASONS } from '../sms/reasons';

export interface EarlierResult {
	/** Why this node must not send the row either. */
	hold: Fault | null;
	/** When the message that failed there was to go out. */
	sendAtMs: number | null;
}

const NOTHING: EarlierResult = { hold: null, sendAtMs: null };

export function readEarlierResult(sms: unknown, hasOwnTime: boolean): EarlierResult {
	if (!isFields(sms)) return NOTHING;
	const reason = REASONS.find((known) => known === sms.reason);
	if (!reason) return NOTHING;
	const hold = (note = ''): EarlierResult => ({
		hold: new Fault(reason, `${textOf(sms.detail) ?? ''}${note}`, { runWide: false }),
		sendAtMs: null,
	});
	if (reason === 'opted_out' || sms.to === null) return hold();
	if (sms.status !== 'failed') return NOTHING;
	if (sms.dryRun === true) return hold(' That was a dry run, so this node did not send it either.');
	if (hasOwnTime) return NOTHING;
	const sendAtMs = Date.parse(textOf(sms.sendAt) ?? '');
	if (sendAtMs > Date.now()) return { hold: null, sendAtMs };
	const isTimeLost = Number.isNaN(sendAtMs) && ['invalid_time', 'cannot_schedule'].includes(reason);
	return isTimeLost
		? hold(' This node did not send it either, since it would go out early.')
		: NOTHING;
}
