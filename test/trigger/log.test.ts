import { setTimeout as pause } from 'node:timers/promises';
import { waitFor } from '../../tools/launcher/processes';
import { EVENT_TYPES } from '../../nodes/sms/events';
import { runNode } from '../support/engine';
import { loggedOptOuts, loggedStates } from '../support/log';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';
import type { TriggerSetup } from '../support/trigger';

const TO = phone('engageLabSms', 1);
const build = (kind: string, details = {}) =>
	sandbox.simulators.engageLabSms.buildCallback(kind, { to: TO, ...details });
const replyOf = (text: string) => build('uplink_message', { text });
const serve = (setup: TriggerSetup = {}) => serveTrigger('engageLabSms', setup);

async function send(count = 1, credentials = {}) {
	const parameters = sendThrough('engageLabSms', {}, { campaign: 'May' });
	return (await runNode(parameters, { rows: rowsFor('engageLabSms', count), credentials })).sms;
}

/** Stands for an n8n that is slow to store each execution, until the test says how it ends. */
function slowStore() {
	const calls: Array<{ succeed(): void; fail(): void }> = [];
	const store = () => new Promise<void>((succeed, fail) => calls.push({ succeed, fail }));
	return { store, call: (index: number) => waitFor('the execution', () => calls[index]) };
}

test('reports and replies carry their message, but not through another account', async () => {
	const [{ logId, messageId, text }] = await send();
	const [own, other] = [
		await serve(),
		await serve({ credentialId: 'other', credentials: { devSecret: 'another' } }),
	];
	for (const callback of [
		build('delivered', { messageId }),
		replyOf('Yes'),
		build('insufficient_balance'),
	])
		for (const trigger of [own, other]) await trigger.post(callback);
	const [row] = rowsFor('engageLabSms', 1);
	const message = { logId, campaign: 'May', state: 'delivered', text, row };
	expect(own.events().map((event) => event.message)).toEqual([message, message, undefined]);
	expect(other.events().map((event) => event.message)).toEqual([null, null, undefined]);
});

test('with no event chosen, the log is kept and nothing starts', async () => {
	const clinic = { logName: 'Clinic' };
	const [{ messageId }] = await send(1, clinic);
	const trigger = await serve({ events: [], credentials: { logName: ' clinic' } });
	for (const callback of [build('delivered', { messageId }), replyOf('Stop please')])
		expect((await trigger.post(callback)).status).toBe(200);
	expect(trigger.executions).toEqual([]);
	expect(await loggedStates('engageLabSms', clinic)).toEqual(['delivered']);
	expect(verdicts(await send(1, clinic))).toEqual(['skipped opted_out']);
	expect(verdicts(await send())).toEqual(['accepted']);
});

test('a word that is taken off the list opts nobody out', async () => {
	const trigger = await serve({ options: { notOptOutKeywords: 'cancel' } });
	await trigger.post(replyOf('CANCEL'));
	expect(await loggedOptOuts('engageLabSms')).toEqual([]);
	await trigger.post(replyOf('STOP'));
	expect(trigger.events().map(({ optOut }) => optOut)).toEqual([false, true]);
});

test('an unverified event neither changes nor reads the log, nor hides the real one', async () => {
	const [{ text }] = await send();
	const trigger = await serve({ options: { allowUnverified: true } });
	const stop = replyOf('STOP');
	await trigger.post({ body: stop.body });
	expect(await loggedOptOuts('engageLabSms')).toEqual([]);
	await trigger.post(stop);
	expect(trigger.events()).toMatchObject([
		{ verified: false, message: null },
		{ verified: true, message: { text } },
	]);
});

test('a log that cannot be opened refuses the activation, and a callback is not acknowledged', async () => {
	const trigger = await serve();
	const stop = replyOf('STOP');
	process.env.EXECUTIONS_MODE = 'queue';
	await expect(trigger.publish()).rejects.toThrow(/SMS_DISPATCH_DATABASE_URL/);
	expect((await trigger.post(stop)).status).toBe(503);
	expect(trigger.logged.at(-1)).toContain('queue mode');
	delete process.env.EXECUTIONS_MODE;
	expect((await trigger.post(stop)).status).toBe(200);
	expect(trigger.executions).toHaveLength(1);
});

test('split outputs keep their places, whatever is chosen', async () => {
	const trigger = await serve({ events: ['reply'], options: { splitOutputs: true } });
	await trigger.post(replyOf('Yes'));
	expect(trigger.executions[0].map(({ length }) => length)).toEqual(
		EVENT_TYPES.map((type) => (type === 'reply' ? 1 : 0)),
	);
});

test('starts once for a sender that hangs up, and repeats', async () => {
	const { store, call } = slowStore();
	const trigger = await serve({ store });
	const callback = build('delivered');
	const hangUp = new AbortController();
	const first = fetch(trigger.url, { ...callback, method: 'POST', signal: hangUp.signal });
	const storing = await call(0);
	hangUp.abort();
	await expect(first).rejects.toThrow();
	const early = trigger.post(callback);
	await pause(50);
	storing.succeed();
	expect([(await early).status, (await trigger.post(callback)).status]).toEqual([200, 200]);
	expect(trigger.executions).toHaveLength(1);
});

describe('callbacks that arrive together', () => {
	async function burst(options = {}) {
		const { store, call } = slowStore();
		const trigger = await serve({ store, options });
		const callbacks = (await send(4)).map(({ to, messageId }) =>
			build('delivered', { to, messageId }),
		);
		const answered: number[] = [];
		const post = async (callback) => answered.push((await trigger.post(callback)).status);
		const posts = [post(callbacks[0])];
		await call(0);
		posts.push(...callbacks.slice(1).map(post));
		await pause(300);
		return { trigger, call, answered, all: Promise.all(posts) };
	}

	test('share an execution, and all but the one that starts it get their 200 once they are logged', async () => {
		const { trigger, call, answered, all } = await burst();
		(await call(0)).succeed();
		await waitFor('three answers', () => answered.length === 3);
		expect(await loggedStates('engageLabSms')).toEqual(Array(4).fill('delivered'));
		(await call(1)).succeed();
		await all;
		expect(answered).toEqual([200, 200, 200, 200]);
		expect(trigger.executions.map(([events]) => events.length)).toEqual([1, 3]);
	});

	test('are started by the worker if that execution is not stored', async () => {
		const { trigger, call, answered, all } = await burst();
		(await call(0)).succeed();
		(await call(1)).fail();
		await all;
		expect(answered.sort()).toEqual([200, 200, 200, 500]);
		await trigger.publish();
		await Promise.all([trigger.tick(), call(2).then((storing) => storing.succeed())]);
		expect(
			trigger
				.events()
				.map(({ to }) => to)
				.sort(),
		).toEqual(rowsFor('engageLabSms', 4).map((row) => row.phone));
	});

	test('get an execution each on request', async () => {
		const { trigger, call, all } = await burst({ oneExecutionPerCallback: true });
		for (const index of [3, 2, 1, 0]) (await call(index)).succeed();
		await all;
		expect(trigger.executions).toHaveLength(4);
	});
});

test('a trigger that could never fire is refused, unless it only keeps the log', async () => {
	const activate = async (events: string[]) =>
		await (await serveTrigger('smsOnlineGh', { events })).activate();
	await expect(activate(['reply'])).rejects.toThrow(/would never start. Choose 'Delivery'/);
	expect(await activate([])).toBe(true);
});
