// Logs that releases have written. Mend the code, never the record.
import { readdirSync, readFileSync } from 'node:fs';
import { systemClock } from '../../nodes/core/clock';
import { takeOutcome } from '../../nodes/receive/questions';
import { logAccount, openLog } from '../../nodes/store';
import { openSqliteFile } from '../../nodes/store/database/sqliteDrivers';
import { findHandovers } from '../../nodes/store/handovers';
import { hash } from '../../nodes/store/schema/keys';
import { locator } from '../../tools/launcher/workflows';
import format2Credentials from '../released/format-2/credentials.json';
import format2 from '../released/format-2/history.json';
import { runNode } from '../support/engine';
import { RELEASED, restoreLog } from '../support/released';
import { verdicts } from '../support/results';
import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';
import {
	AMA,
	DAY,
	entry,
	ESI,
	KOFI,
	onBothDatabases,
	reply,
	report,
	send,
	START,
	withCalls,
} from './support';

const FOLDER = `${RELEASED}/logs`;
const credential = {
	provider: 'smsOnlineGh',
	credentialType: 'smsOnlineGhApi',
	credentialId: 'stored',
	data: {},
};

/** The stored log has no question, so this adds one as that release wrote them. */
async function askAbout(file: string, messageId: string) {
	const sqlite = await openSqliteFile(file);
	await sqlite.query(
		`insert into sms_questions (id, owner, person, choices, resume_url, asked_at, expires_at)
		select 'question', owner, person, '["Yes","No"]', ?, created_at, ?
		from sms_messages where message_id = ?`,
		[`${sandbox.pageUrl}/resume`, systemClock.now() + DAY, messageId],
	);
	await sqlite.close();
}

onBothDatabases(() => {
	test('the keys, opt-out, pending message and open question of format 2 work through the nodes', async () => {
		const provider = 'engageLabSms';
		const { sentRows, optedOut, pending } = format2;
		const [{ id: credentialId, type: credentialType, data }] = format2Credentials;
		const setup = { credentialId, credentials: data };
		await askAbout(restoreLog(`format-2/log.sqlite`), pending.messageId);

		const reminders = {
			provider,
			to: '{$phone}',
			templateId: locator('2001000000000000011'),
			campaign: 'May reminders',
			options: { sendOnceKey: '{$key}' },
		};
		// Another text, so that only a key can hold a row back.
		const rows = sentRows.map((row) => ({ ...row, balance: 100 }));
		expect(verdicts((await runNode(reminders, { ...setup, rows })).sms)).toEqual([
			'skipped already_sent',
			'skipped already_sent',
			'skipped opted_out',
		]);
		const optOuts = await runNode({ provider, resource: 'optOut', operation: 'getAll' }, setup);
		expect(optOuts.json).toMatchObject([{ to: optedOut }]);

		const vendor = sandbox.simulators[provider];
		const trigger = await serveTrigger(provider, setup);
		await trigger.post(vendor.buildCallback('delivered', pending));
		await trigger.post(vendor.buildCallback('uplink_message', { to: pending.to, text: 'yes' }));
		expect(trigger.events()).toMatchObject([
			{ status: 'delivered', message: { campaign: 'May reminders', row: sentRows[1] } },
			{ text: 'yes', message: { row: { name: 'Chidi' } } },
		]);
		const log = await openLog(logAccount({ provider, credentialType, credentialId, data }));
		expect(await withCalls(log).summarise({ campaign: 'May reminders' })).toMatchObject({
			states: { delivered: 2, pending: 1 },
		});
		expect(await log.write((tx) => takeOutcome(tx, 'question', null))).toMatchObject({
			reply: { choice: 'Yes' },
		});
	});

	test.each(readdirSync(FOLDER).filter((name) => name.endsWith('.sqlite')))(
		'the stored log %s opens whole, and still protects',
		async (name) => {
			restoreLog(`logs/${name}`);
			const log = withCalls(await openLog(logAccount(credential), { now: () => START + DAY / 2 }));
			expect({
				messages: await log.list({}),
				totals: await log.summarise({}),
				optOuts: await log.listOptOuts(),
			}).toMatchObject(
				JSON.parse(readFileSync(`${FOLDER}/${name.replace('.sqlite', '.json')}`, 'utf8')),
			);

			const rows = [
				entry(AMA, { campaign: 'May', onceKey: 'k', text: 'New' }),
				entry(AMA, { onceKey: 'own', text: 'New' }),
				entry(AMA, { text: 'Hello Ama 退订 😀' }),
				entry(KOFI),
				entry(ESI, { campaign: 'May', onceKey: 'k' }),
			];
			expect((await send(log, rows, { repeatWindowMs: DAY })).words).toEqual([
				'skipped already_sent',
				'skipped already_sent',
				'skipped duplicate',
				'skipped opted_out',
				'unknown no_reply',
			]);
			const events = [
				report('delivered', { messageId: 'in-flight' }),
				{ ...reply(AMA, 'Yes'), eventId: 'answer' },
			];
			expect(await log.recordEvents(events)).toMatchObject([
				{ campaign: 'May' },
				{ row: { name: 'Ama' } },
			]);
			expect((await log.summarise({})).replies).toBe(2);
			const ids = ['answer', 'new'].map((key) => hash('handover', 'trigger', key));
			expect([...(await log.read((tx) => findHandovers(tx, ids))).keys()]).toEqual([ids[0]]);
			expect(await log.list({ campaign: ' MAY' })).toEqual(await log.list({ campaign: 'May' }));
			expect(await log.list({ campaign: 'May' })).not.toEqual([]);
		},
	);
});
