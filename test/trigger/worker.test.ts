// A published trigger is its account's worker.
import { randomUUID } from 'node:crypto';
import { systemClock } from '../../nodes/core/clock';
import { closeLogs } from '../../nodes/store';
import { waitFor } from '../../tools/launcher/processes';
import { onBothDatabases } from '../log/support';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { gateway } from '../support/gateway';
import { loggedOptOuts, loggedRows, loggedStates } from '../support/log';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox, sendRequests } from '../support/sandbox';
import { published, serveTrigger } from '../support/trigger';

const twilio = () => sandbox.simulators.twilio;
const to = phone('twilio', 1);
const send = (provider: string, count: number, setup = {}, options = {}) =>
	runNode(sendThrough(provider, options), { rows: rowsFor(provider, count), ...setup });
const texts = (trigger) =>
	trigger.events().flatMap(({ type, text }) => (type === 'reply' ? text : []));

describe("the trigger's address", () => {
	const urlsGiven = (provider: string) =>
		sendRequests(sandbox.simulators[provider]).map(({ body }) => /id(\/|%2F)webhook/.test(body));

	test.each(['twilio', 'smsOnlineGh'])(
		'is given to %s, so reports come with no URL pasted',
		async (provider) => {
			const trigger = await published(provider);
			await send(provider, 3);
			await waitFor('the reports', async () =>
				(await loggedStates(provider)).every((state) => state === 'delivered'),
			);
			expect(new Set(urlsGiven(provider))).toEqual(new Set([true]));
			await waitFor(
				'the events',
				() => trigger.events().filter(({ status }) => status === 'delivered').length === 3,
			);
		},
	);

	test('is not given for a large run, whose reports are polled', async () => {
		const trigger = await published('smsOnlineGh');
		await send('smsOnlineGh', 1201);
		expect(urlsGiven('smsOnlineGh')).toEqual([false, false]);
		minutesPass(0.1);
		await trigger.tick();
		expect(trigger.executions.map(([events]) => events.length)).toEqual([1000, 201]);
		expect(trigger.events()[0]).toMatchObject({
			message: { row: { key: expect.any(String) } },
			raw: expect.any(Object),
		});
	});

	test('a send under way brings no poll forward, and its end does', async () => {
		const trigger = await published('smsOnlineGh');
		minutesPass(0.5);
		const now = jest.spyOn(systemClock, 'now').mockReturnValue(systemClock.now());
		await send('smsOnlineGh', 201);
		await trigger.tick();
		expect(trigger.events()).toEqual([]);
		now.mockReturnValue(systemClock.now() + 1000);
		await trigger.tick().finally(() => now.mockRestore());
		expect(trigger.events()).toHaveLength(201);
	});

	test("is not given once it is unpublished, to a credential with another secret, or over the user's own", async () => {
		const trigger = await published('smsOnlineGh');
		const again = { allowDuplicates: true };
		await send(
			'smsOnlineGh',
			1,
			{ credentials: { callbackSecret: 'another-secret-of-some-length' } },
			again,
		);
		await send('smsOnlineGh', 1, {}, { ...again, callbackUrl: 'http://127.0.0.1:9/own' });
		await trigger.unpublish();
		await send('smsOnlineGh', 1, {}, again);
		expect(urlsGiven('smsOnlineGh')).toEqual([false, false, false]);
	});
});

onBothDatabases(() => {
	test('what came while n8n was down is caught up, oldest first, and only what is ours', async () => {
		const first = await published('twilio', { workflowId: 'w' });
		await first.unpublish();
		await twilio().fire('reply', { to: phone('twilio', 9), text: 'For nobody yet' });
		await first.publish();
		await first.tick();
		expect(first.events()).toEqual([]);
		await first.unpublish();

		await send('twilio', 1);
		for (const text of ['1', '2', '3', 'STOP']) {
			twilio().advanceClock(400);
			await twilio().fire('reply', { to, text });
		}
		minutesPass(1);
		await closeLogs();
		const second = await published('twilio', { workflowId: 'w' });
		expect(texts(second).slice(-4)).toEqual(['1', '2', '3', 'STOP']);
		expect(await loggedStates('twilio')).toEqual(['delivered']);
		expect(await loggedOptOuts('twilio')).toMatchObject([{ to }]);

		const count = second.events().length;
		minutesPass(6);
		await second.tick();
		expect(second.events()).toHaveLength(count);
	});

	test('an event whose execution was not stored starts the workflow later, once', async () => {
		let isDown = true;
		const store = async () => (isDown ? Promise.reject(new Error('Down')) : undefined);
		const trigger = await published('engageLabSms', { store });
		const callback = sandbox.simulators.engageLabSms.buildCallback('uplink_message', {
			text: 'Hi',
		});
		expect((await trigger.post(callback)).status).toBe(500);
		await trigger.tick();
		isDown = false;
		await waitFor('the event', () => trigger.tick().then(() => texts(trigger).length > 0));
		expect((await trigger.post(callback)).status).toBe(200);
		expect(texts(trigger)).toEqual(['Hi']);
	});

	test('an event that a crash left in mid-handover starts the workflow after the restart', async () => {
		const workflowId = randomUUID();
		const never = { workflowId, store: () => new Promise<void>(() => {}) };
		const crashed = await published('engageLabSms', never);
		const callback = sandbox.simulators.engageLabSms.buildCallback('uplink_message', {
			text: 'STOP',
		});
		crashed.post(callback).catch(() => {});
		await waitFor('the log', async () => (await loggedOptOuts('engageLabSms')).length > 0);
		await crashed.unpublish();
		expect(texts(await published('engageLabSms', { workflowId }))).toEqual(['STOP']);
	});

	test('a test of the poll trigger shows the wanted events, and uses none up', async () => {
		const trigger = await serveTrigger('twilio', { polls: true, events: ['reply'] });
		await twilio().fire('reply', { to, text: 'Hello' });
		twilio().advanceClock(1000);
		await send('twilio', 11);
		expect(await trigger.poll('manual')).toMatchObject([{ text: 'Hello' }]);
		await trigger.publish();
		expect(await trigger.poll()).toBeUndefined();
		await trigger.tick();
		expect(texts(trigger)).toEqual(['Hello']);
	});

	test('a poll brings back nothing of a person who was erased, but the STOP holds', async () => {
		await send('twilio', 1);
		await twilio().fire('reply', { to, text: 'My scan results, and STOP texting me' });
		await runNode({ provider: 'twilio', resource: 'log', operation: 'erase', to });
		const trigger = await published('twilio', { polls: true });
		expect(trigger.events()).toEqual([]);
		expect(await trigger.poll('manual')).toBeUndefined();
		expect(await loggedOptOuts('twilio')).toEqual([]);
		expect((await send('twilio', 1)).sms).toMatchObject([{ reason: 'opted_out' }]);
	});

	test('nor what is past its days', async () => {
		await twilio().fire('reply', { to, text: 'Old' });
		minutesPass(2 * 24 * 60);
		const trigger = await serveTrigger('twilio', { polls: true, credentials: { logDays: 1 } });
		expect(await trigger.poll('manual')).toBeUndefined();
	});
});

test('a price that comes after the report reaches the log', async () => {
	const trigger = await published('twilio');
	await send('twilio', 1);
	await waitFor('the report', async () => (await loggedStates('twilio'))[0] === 'delivered');
	expect(await loggedRows('twilio')).toMatchObject([{ sms: { state: 'delivered' } }]);
	minutesPass(6);
	await trigger.tick();
	expect(await loggedRows('twilio')).toMatchObject([{ sms: { cost: 0.0083, currency: 'USD' } }]);
});

test('a run of refused callbacks gives one alert, a line in the log, and a warning on sends', async () => {
	const trigger = await published('engageLabSms');
	const good = () =>
		sandbox.simulators.engageLabSms.buildCallback('uplink_message', { text: 'Private' });
	const bad = () => trigger.post({ ...good(), headers: {} });
	const warnings = async () => JSON.stringify((await send('engageLabSms', 1)).hints);
	await bad();
	await trigger.tick();
	expect([trigger.events(), trigger.logged]).toEqual([[], []]);

	for (let count = 0; count < 20; count++) await bad();
	await trigger.tick();
	expect(trigger.events()).toMatchObject([{ type: 'alert', subject: 'callbacks_refused' }]);
	expect(trigger.logged).toEqual([expect.stringMatching(/refusing callbacks.*same secret/)]);
	expect(JSON.stringify([trigger.events(), trigger.logged])).not.toContain('Private');
	expect(await warnings()).toContain('refusing callbacks');
	await trigger.post(good());
	expect(await warnings()).not.toContain('refusing callbacks');
});

describe('a question', () => {
	const ask = () =>
		runNode(
			sendThrough(
				'twilio',
				{ allowDuplicates: true },
				{ operation: 'sendAndWait', waitMinutes: 1 },
			),
			{
				rows: rowsFor('twilio', 1),
			},
		);

	test('needs a published trigger, which a test in the editor is not', async () => {
		await (await serveTrigger('twilio', { mode: 'manual' })).activate();
		expect((await ask()).error?.message).toMatch(/Nothing could bring the reply/);
		const trigger = await published('twilio', { polls: true });
		expect((await ask()).waitTill).toBeDefined();
		await trigger.unpublish();
		expect((await ask()).error?.message).toMatch(/Nothing could bring the reply/);
	});

	test('gets an answer that came in time and is polled late, and is resumed until n8n takes it', async () => {
		const answers = [503, 200];
		const n8n = await gateway(twilio(), (response) =>
			response.writeHead(answers.shift() ?? 500).end(),
		);
		const trigger = await published('twilio', { polls: true });
		const question = sendThrough('twilio', {}, { operation: 'sendAndWait', waitMinutes: 1 });
		await runNode(question, { rows: rowsFor('twilio', 1), waitingUrl: n8n.baseUrl });
		await twilio().fire('reply', { to, text: 'Yes' });
		minutesPass(2);
		await waitFor('both tries', () => trigger.tick().then(() => answers.length === 0));
		expect(await loggedRows('twilio')).toMatchObject([{ sms: { replies: [{ text: 'Yes' }] } }]);
	});
});

test('a STOP from before the first trigger was published holds, and starts nothing', async () => {
	await send('twilio', 1);
	minutesPass(60);
	await twilio().fire('reply', { to, text: 'Please stop texting me' });
	minutesPass(60);
	const trigger = await published('twilio');
	expect([await loggedOptOuts('twilio'), trigger.events()]).toMatchObject([[{ to }], []]);
});
