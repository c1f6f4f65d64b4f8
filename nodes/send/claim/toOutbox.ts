// Puts claimed messages into the outbox.
import { saveState } from '../../store/accountState';
import type { Transaction } from '../../store/log';
import { saveInOutbox } from '../../store/outbox';
import { hash } from '../../store/schema/keys';
import type { OutboxContent } from '../../store/schema/tables';
import { SEND_SETTINGS } from '../../store/sendSettings';
import type { Sendable, SendSettings } from '../types';

/** A pasted address may hold the callback secret, which the provider's code adds again anyway. */
function withoutToken(address: unknown): unknown {
	if (typeof address !== 'string' || !URL.canParse(address)) return address;
	const url = new URL(address);
	if (url.searchParams.has('token')) url.searchParams.delete('token');
	return url.href;
}

function outboxContent({ to, country, reference, quietZone, values }: Sendable): OutboxContent {
	const callbackUrl = withoutToken(values?.callbackUrl);
	return { to, country, reference, quietZone, values: { ...values, callbackUrl } };
}

export function settingsKeyOf(settings: SendSettings | undefined): string {
	return SEND_SETTINGS + hash(settings);
}

/** Keeps the settings for all that are to wait, since an update needs them whoever holds it. */
export async function addToOutbox(
	tx: Transaction,
	going: readonly Sendable[],
	settings: SendSettings | undefined,
): Promise<void> {
	if (going.every(({ heldBy }) => heldBy === null)) return;
	const settings_key = settingsKeyOf(settings);
	await saveState(tx, settings_key, settings ?? null);
	const messages = going.filter(({ heldBy }) => heldBy === 'n8n');
	const rows = messages.map((message) => ({
		id: String(message.logId),
		owner: tx.account.owner,
		due_at: Math.ceil(Number(message.sendAtMs)),
		settings_key,
		content: JSON.stringify(outboxContent(message)),
	}));
	await saveInOutbox(tx, rows);
}
