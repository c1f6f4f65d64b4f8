// Some vendors sign only the time of a callback. Whoever has seen one could reuse its signature with
// another body, so the log remembers which bodies came under each.
import { groupBy } from 'es-toolkit';
import { HOUR_MS, MINUTE_MS } from '../core/durations';
import type { SmsEvent } from '../sms/events';
import type { Transaction } from '../store/log';
import type { SignatureRow } from '../store/schema/tables';
import { findSignatures, saveSignatures } from '../store/signatures';
import { recordAlert } from './record';

/** Each signature has a random nonce, but no vendor promises that callbacks of one moment never share it. */
const SHARED_FOR_MS = MINUTE_MS;

const SHARED_SIGNATURE =
	"A callback was not trusted, because another had just come with the same signature. If the provider's log shows that it sent both, add the trigger's option 'One Body per Signature', and turn it off.";

export type SignatureUse = Omit<SignatureRow, 'seen_at'>;

/** Gives, for each callback, whether its signature was taken from another. */
export async function findReplays(
	tx: Transaction,
	callbacks: ReadonlyArray<{ signature: SignatureUse | null; events: SmsEvent[] }>,
	oneBodyPerSignature: boolean,
): Promise<boolean[]> {
	const stored = await findSignatures(
		tx,
		callbacks.flatMap(({ signature }) => signature?.signature_key ?? []),
	);
	const bySignature = groupBy(stored, ({ signature_key }) => signature_key);
	const added: SignatureRow[] = [];
	let mayBeGenuine = false;
	const replays = callbacks.map(({ signature, events }) => {
		if (!signature) return false;
		const seen = (bySignature[signature.signature_key] ??= []);
		if (seen.some(({ body_key }) => body_key === signature.body_key)) return false;
		if (seen.some(({ seen_at }) => Math.abs(tx.nowMs - seen_at) > SHARED_FOR_MS)) return true;
		// A STOP in doubt counts.
		if (seen.length > 0 && oneBodyPerSignature && !events.every(({ optOut }) => optOut)) {
			mayBeGenuine = true;
			return true;
		}
		const row = { ...signature, seen_at: tx.nowMs };
		seen.push(row);
		added.push(row);
		return false;
	});
	await saveSignatures(tx, added);
	if (mayBeGenuine) {
		const identity = ['shared signature', Math.floor(tx.nowMs / HOUR_MS)];
		await recordAlert(tx, identity, { subject: 'callbacks_refused', detail: SHARED_SIGNATURE });
	}
	return replays;
}
