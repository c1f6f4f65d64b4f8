import type { SendOperation } from '../providers/types';
import { makeBatches } from './batches';
import type { Batch } from './batches';
import type { Connection } from './connection';
import { Courier } from './courier';
import { applyGuards } from './guards';
import { planRecipients } from './plan';
import { isReady, readyOnes } from './recipients';
import { makeWaves, SendOnce } from './sendOnce';
import type { KeyStore } from './sendOnce';
import type { InputRows, Recipient, SendSettings } from './types';

export interface SendJob {
	providerName: string;
	operation: SendOperation;
	connection: Connection;
	rows: InputRows;
	settings: SendSettings;
	keyStore: KeyStore;
}

interface Delivery {
	recipients: Recipient[];
	batches: Batch[];
	courier: Courier;
}

async function deliverOnce(
	{ recipients, batches, courier }: Delivery,
	{ connection, settings, keyStore }: SendJob,
): Promise<void> {
	const sendOnce = new SendOnce(keyStore, (message) => connection.warn(message));
	const reserved = new Set<Recipient>();
	for (const wave of makeWaves(batches, settings.concurrency)) {
		const members = wave.flat();
		const stop = connection.stop ?? (await sendOnce.reserve(members));
		if (stop) {
			connection.halt(stop);
			for (const recipient of members) recipient.fault = stop;
			continue;
		}
		for (const recipient of members) reserved.add(recipient);
		const fresh = wave.map((batch) => batch.filter(isReady)).filter((batch) => batch.length > 0);
		await courier.sendAll(fresh, settings.concurrency);
		await sendOnce.release(members);
	}
	if (connection.stop?.reason === 'cancelled') return;
	await sendOnce.markAlreadySent(
		recipients.filter(
			(recipient) =>
				recipient.onceKey !== null &&
				recipient.fault?.status === 'failed' &&
				!reserved.has(recipient),
		),
	);
}

/**
 * rows → recipients → checks → batches → provider. It rejects only before the first send; after
 * that, every fault is written on the recipients that it concerns.
 */
export async function dispatch(job: SendJob): Promise<Recipient[]> {
	const { providerName, operation, connection, settings } = job;
	const sender = operation.open(connection, { replaceLookalikes: settings.replaceLookalikes });
	const timetable = { providerName, rules: operation.schedule, quietHours: settings.quietHours };
	const recipients = await planRecipients(job.rows, {
		sender,
		settings,
		timetable,
		warn: (message) => connection.warn(message),
	});
	await applyGuards(recipients, settings);
	if (settings.dryRun) return recipients;

	const batches = await makeBatches(await readyOnes(recipients), sender, settings.batchSize);
	const courier = new Courier(connection, sender, timetable);
	if (recipients.some(({ onceKey }) => onceKey !== null))
		await deliverOnce({ recipients, batches, courier }, job);
	else await courier.sendAll(batches, settings.concurrency);
	return recipients;
}
