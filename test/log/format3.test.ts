// Today's nodes run on the log that release 0.2.0 left in a real n8n. Mend the code, never the record.
import '../support/noWaiting';
import { readFileSync } from 'node:fs';
import { omit } from 'es-toolkit';
import answers from '../released/format-3/answers.json';
import credentials from '../released/format-3/credentials.json';
import history from '../released/format-3/history.json';
import workflows from '../released/format-3/workflows.json';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { RELEASED, restoreLog } from '../support/released';
import { verdicts } from '../support/results';
import { phone } from '../support/samples';
import { phones, sandbox, sendRequests } from '../support/sandbox';
import { published, serveTrigger } from '../support/trigger';
import { onBothDatabases, psql } from './support';

const { sentRows, pending, optedOut, unusedLink, atTwilio } = history;
const MINUTES_UNTIL_DUE = (Date.parse(history.dueAt) - Date.parse(history.storedAt)) / 60_000;
const twilio = () => sandbox.simulators.twilio;
const ghana = () => sandbox.simulators.smsOnlineGh;

function credentialOf(provider: string) {
	const { id, data } = credentials.find(({ name }) => name.startsWith(provider))!;
	return { credentialId: id, credentials: data };
}

/** The last node of a stored workflow, and what makes it that very node to the log. */
function stored(name: string) {
	const { id: workflowId, nodes } = workflows.find((workflow) => workflow.name === name)!;
	const { id, parameters } = nodes.at(-1)!;
	const setup = { ...credentialOf(parameters['provider']), workflowId, nodeId: id, node: { id } };
	return { parameters, setup };
}

async function run(name: string, rows: object[] = sentRows[name]) {
	const { parameters, setup } = stored(name);
	const node = { ...setup.node, onError: 'continueRegularOutput' as const };
	return verdicts((await runNode(parameters, { ...setup, node, rows })).sms);
}

async function ask(parameters) {
	const { json, error } = await runNode(parameters, credentialOf(parameters.provider));
	if (error) throw error;
	return json;
}

function logged(filters: object) {
	const list = { resource: 'log', operation: 'getAll', returnAll: true };
	return ask({ provider: 'twilio', ...list, filters, options: { refresh: false } });
}

const publishTrigger = () => published('twilio', stored('School events').setup);

async function untilDue(trigger) {
	minutesPass(MINUTES_UNTIL_DUE + 1);
	await trigger.tick();
	await trigger.tick();
}

const realNow = Date.now;
afterEach(() => void (Date.now = realNow));

// Each test starts at the moment when the log was kept.
beforeEach(() => {
	const sinceMs = realNow() - Date.parse(history.storedAt);
	Date.now = () => realNow() - sinceMs;
});

async function restore() {
	const url = process.env.SMS_DISPATCH_DATABASE_URL;
	if (!url) return void restoreLog('format-3/log.sqlite');
	await psql(url, 'drop schema public cascade; create schema public');
	await psql(url, readFileSync(`${RELEASED}/format-3/log.sql`, 'utf8'));
}

onBothDatabases(() => {
	beforeEach(restore);

	test('the Message Log and the opt-out list give every field as the release did', async () => {
		for (const { parameters, json } of answers) {
			// A summary's sentence may be reworded.
			const fields = json.map((item) => ('total' in item ? omit(item, ['text']) : item));
			expect({ parameters, json: await ask(parameters) }).toMatchObject({
				parameters,
				json: fields,
			});
		}
	});

	test('a rerun sends nothing that went or waits', async () => {
		await publishTrigger();
		const links = await serveTrigger('smsOnlineGh', {
			...stored('Opt-outs').setup,
			link: { path: 'stop' },
		});
		await links.publish();
		const [delivered, waitsForReport, stopped, resent, , blocked, , erased, unknown, twice] =
			await run('Meeting');
		expect({ delivered, waitsForReport, stopped, resent, blocked, erased, unknown, twice }).toEqual(
			{
				delivered: 'skipped already_sent',
				waitsForReport: 'skipped already_sent',
				stopped: 'skipped opted_out',
				resent: 'skipped already_sent',
				blocked: 'skipped opted_out',
				erased: 'skipped already_sent',
				unknown: 'unknown no_reply',
				twice: 'skipped already_sent',
			},
		);
		expect(await run('Results')).toEqual(['skipped already_sent']);
		expect(await run('Closure')).toEqual(Array(6).fill('skipped duplicate'));
		expect(await run('Term fees')).toEqual(['skipped already_sent', 'skipped opted_out']);
		expect(await run('Visits')).toEqual(Array(3).fill('skipped already_sent'));
		expect(await run('Trip')).toEqual(['skipped already_sent']);
		expect(await run('Sports')).toEqual(Array(2).fill('skipped already_sent'));
		expect([...phones(twilio()), ...phones(ghana())]).toEqual([]);
	});

	test('a message that had its second try gets no third', async () => {
		const rows = await logged({ to: phone('twilio', 10) });
		expect(await run('Resend', rows)).toEqual(['skipped already_sent']);
		expect(sendRequests(twilio())).toEqual([]);
	});

	test('a report and an answer join their message, and START ends a STOP', async () => {
		const trigger = await serveTrigger('twilio', stored('School events').setup);
		await trigger.post(twilio().buildCallback('delivered', pending));
		await trigger.post(twilio().buildCallback('reply', { to: pending.to, text: 'no' }));
		const message = { campaign: 'Parents’ meeting', row: sentRows.Meeting[1] };
		expect(trigger.events()).toMatchObject([
			{ status: 'delivered', message },
			{ choice: 'No', message },
		]);
		expect(await logged({ answer: 'No' })).toMatchObject([
			{ name: 'Kofi', sms: { state: 'delivered' } },
		]);

		const rows = [{ ...sentRows.Results[0], phone: optedOut.byStop, key: 'New' }];
		expect(await run('Results', rows)).toEqual(['skipped opted_out']);
		await trigger.post(twilio().buildCallback('reply', { to: optedOut.byStop, text: 'START' }));
		expect(await run('Results', rows)).toEqual(['accepted']);
	});

	test('the messages in the outbox go at their time, once, unless a STOP came', async () => {
		const trigger = await publishTrigger();
		await trigger.post(twilio().buildCallback('reply', { to: phone('twilio', 23), text: 'STOP' }));
		await trigger.tick();
		expect(phones(twilio())).toEqual([]);
		await untilDue(trigger);
		expect(phones(twilio())).toEqual([
			`${phone('twilio', 21)} Hello Afia. Your visit is today.`,
			`${phone('twilio', 22)} Hello Kwesi. Your visit is today.`,
		]);
		expect(await logged({ to: phone('twilio', 22) })).toMatchObject([
			{ ...sentRows.Visits[1], sms: { campaign: 'Visits', text: twilio().messages[1].text } },
		]);
	});

	test('a changed row replaces its message in the outbox', async () => {
		const trigger = await publishTrigger();
		expect(await run('Visits', [{ ...sentRows.Visits[0], name: 'Efia' }])).toEqual(['scheduled']);
		await untilDue(trigger);
		expect(phones(twilio()).filter((line) => line.startsWith(phone('twilio', 21)))).toEqual([
			`${phone('twilio', 21)} Hello Efia. Your visit is today.`,
		]);
	});

	test('a message that waits at the provider can be taken back', async () => {
		twilio().records.set(atTwilio.sid, structuredClone(atTwilio) as never);
		await ask({ provider: 'twilio', resource: 'log', operation: 'cancel', campaign: 'Trip' });
		expect(twilio().records.get(atTwilio.sid)).toMatchObject({ status: 'canceled' });
		expect(await logged({ campaign: 'Trip' })).toMatchObject([{ sms: { state: 'not_sent' } }]);
	});

	test('the one-time code passes, once', async () => {
		const verify = { provider: 'twilio', resource: 'verificationCode', operation: 'verify' };
		for (const verified of [true, false])
			expect(await ask({ ...verify, ...history.code })).toMatchObject([{ sms: { verified } }]);
	});

	test('a link that was sent still opts its person out', async () => {
		const link = { path: 'stop' };
		const trigger = await serveTrigger('smsOnlineGh', { ...stored('Opt-outs').setup, link });
		await trigger.publish();
		expect((await fetch(new URL(unusedLink.path, trigger.url), { method: 'POST' })).ok).toBe(true);
		const phones = [unusedLink.to, optedOut.byLink].join(', ');
		expect(await run('Closure', [{ phones }])).toEqual(Array(2).fill('skipped opted_out'));
	});

	test('Erase reaches what the release stored', async () => {
		const erase = { provider: 'twilio', resource: 'log', operation: 'erase' };
		await ask({ ...erase, to: phone('twilio', 1) });
		const replies = { ...erase, operation: 'getReplies', options: { refresh: false } };
		expect(JSON.stringify([await logged({}), await ask(replies)])).not.toMatch(
			/Ama|Kwame|thanks|Forget me/,
		);
	});
});
