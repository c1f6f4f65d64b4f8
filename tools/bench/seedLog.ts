// Fills the log with a million messages, as 20 campaigns over 60 days. Takes the credential's id.
import { randomUUID } from 'node:crypto';
import { setTimeout } from 'node:timers/promises';
import { chunk } from 'es-toolkit';
import { DAY_MS } from '../../nodes/core/durations';
import { smsOnlineGh } from '../../nodes/providers/smsOnlineGh';
import { Claims } from '../../nodes/send/claim/claims';
import { resultWriter } from '../../nodes/send/results';
import type { Sendable } from '../../nodes/send/types';
import { NO_RECIPIENT, ready } from '../../nodes/send/verdicts';
import { standardCost } from '../../nodes/sms/text/segments';
import { closeLogs, logAccount, openLog } from '../../nodes/store';
import { runCommand } from '../launcher/processes';
import { makeRows } from './vendors';
import type { Row } from './vendors';

const CAMPAIGNS = 20;
const CAMPAIGN_SIZE = 50_000;
const PEOPLE = 200_000;
const CAMPAIGN_GAP_MS = 3 * DAY_MS;

const RUN = {
	node: 'seed',
	byHand: false,
	repeatWindowMs: 0,
	maxPerNumberPerDay: null,
	maxSegmentsPerDay: null,
	maxCodesPerHour: null,
	waitsOverLimit: false,
	maxDelayMs: 0,
	ignoreOptOuts: true,
	keepContent: true,
};

function messageOf(row: Row, campaign: string): Sendable {
	const text = `Hello ${row.name}. You owe $${row.balance}`;
	const keys = { fingerprint: text, batchKey: '', approvalKey: '' };
	return {
		...NO_RECIPIENT,
		to: row.phone,
		country: 'GH',
		columns: { ...row },
		draft: { text, cost: standardCost(text), ...keys, payload: null },
		campaign,
		sendOnceKey: 'fees',
		messageId: randomUUID(),
	};
}

runCommand(async () => {
	const { id: provider, credentialType } = smsOnlineGh;
	const account = logAccount({ provider, credentialType, credentialId: process.argv[2], data: {} });
	const people = chunk(makeRows('smsOnlineGh', PEOPLE), CAMPAIGN_SIZE);
	const describe = resultWriter({ provider: smsOnlineGh, secrets: [] });
	for (let index = 0; index < CAMPAIGNS; index++) {
		const log = await openLog(account, {
			now: () => Date.now() - (CAMPAIGNS - index) * CAMPAIGN_GAP_MS,
		});
		const claims = new Claims({ log, run: RUN, describe, warn: console.warn });
		for (const rows of chunk(people[index % people.length], 5000)) {
			const claimed = await claims.claim(rows.map((row) => ready(messageOf(row, `Term ${index}`))));
			const outcome = { providerCode: '2105', batchId: randomUUID() };
			await claims.settle(
				claimed.map(({ message }) => ({ state: 'tried', message: message as Sendable, outcome })),
			);
		}
	}
	// At an idle moment, the log empties its write-ahead file, which would otherwise count as its size.
	await setTimeout(1000);
	await closeLogs();
	return 0;
});
