// A held message can end as unknown, after a crash or a lost answer. No execution shows that, so an alert does.
import { MINUTE_MS } from '../core/durations';
import { counted } from '../core/fault';
import { readState, saveState } from '../store/accountState';
import { contentOf } from '../store/content';
import type { Transaction } from '../store/log';
import { unknownBetween } from '../store/waiting';
import { recordAlert } from './record';

/** Time for a request and its repeats to end, and for a delivery report to settle the message. */
const SETTLING_MS = 10 * MINUTE_MS;
const CHECKED_UNTIL = 'unknown messages checked until';

export async function alertUnconfirmed(tx: Transaction): Promise<void> {
	const untilMs = tx.nowMs - SETTLING_MS;
	const sinceMs = (await readState<number>(tx, CHECKED_UNTIL)) ?? untilMs;
	await saveState(tx, CHECKED_UNTIL, Math.max(sinceMs, untilMs));
	// One that left before its time was handed to the provider by a run, which showed the result.
	const held = (await unknownBetween(tx, sinceMs, untilMs)).filter(
		(message) => contentOf(message)?.sendAt && message.created_at >= message.due_at,
	);
	if (held.length === 0) return;
	await recordAlert(tx, ['send unconfirmed', sinceMs], {
		subject: 'send_unconfirmed',
		detail: `${counted(held.length, 'scheduled message')} may not have gone, because n8n stopped or the provider's answer was lost. List the message log's state Unknown, and look in the provider's console before you send again.`,
		value: held.length,
	});
}
