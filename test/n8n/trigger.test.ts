import { request } from 'node:http';
import { itemsOf } from '../../tools/launcher/client';
import { releasedFields } from '../support/released';
import {
	changedCredential,
	n8n,
	publishTrigger,
	runInN8n,
	startEmptyLog,
	useSharedN8n,
} from '../support/n8n';
import { rowsFor, sendThrough, SIMULATED } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { postCallback } from '../support/trigger';

useSharedN8n();

describe.each(SIMULATED)('$name', ({ id, secretFields, callbacks }) => {
	const vendor = () => sandbox.simulators[id];
	const receipt = callbacks.receipt?.({});

	test('passes the URL check, and each kind of event arrives with its fields', async () => {
		const trigger = await publishTrigger(id);
		expect(await vendor().registerCallback(trigger.url)).toBe(true);
		expect(await n8n.client.executions(trigger.id)).toEqual([]);
		for (const kind of vendor().eventKinds)
			expect(await postCallback(trigger.url, vendor().buildCallback(kind))).toMatchObject({
				status: 200,
				body: receipt?.body ?? '',
				...(receipt && { type: receipt.contentType }),
			});
		const events = await trigger.events(vendor().eventKinds.length);
		expect(events).toHaveLength(vendor().eventKinds.length);
		for (const event of events) {
			expect(event).toMatchObject({
				provider: id,
				verified: true,
				type: expect.not.stringMatching('other'),
			});
			expect(Object.keys(event)).toEqual(releasedFields(`event ${event.type}`));
		}
	});

	test('a wrong proof gets 401 and no execution', async () => {
		const otherSecrets = Object.fromEntries(secretFields.map((field) => [field, 'another-secret']));
		const trigger = await publishTrigger(id, {}, await changedCredential(id, otherSecrets));
		const { status, body } = await postCallback(
			trigger.url,
			vendor().buildCallback(vendor().eventKinds[0]),
		);
		expect([status, JSON.parse(body)]).toEqual([401, { code: 401, message: expect.any(String) }]);
		expect(await n8n.client.executions(trigger.id)).toEqual([]);
	});

	test('a blank secret is refused at activation', async () => {
		const blanks = Object.fromEntries(secretFields.map((field) => [field, ' ']));
		await expect(publishTrigger(id, {}, await changedCredential(id, blanks))).rejects.toThrow(
			/cannot be verified without a secret/,
		);
	});
});

test.each(['json', 'xml'] as const)(
	'a push in %s gives one event, but not without the token',
	async (format) => {
		const vendor = sandbox.simulators.smsOnlineGh;
		const trigger = await publishTrigger('smsOnlineGh');
		const messageId = '00000000-1111-2222-3333-444444444444';
		const callback = vendor.buildCallback(vendor.eventKinds[0], { format, messageId });
		expect((await postCallback(trigger.url, { ...callback, query: '' })).status).toBe(401);
		expect((await postCallback(trigger.url, callback)).status).toBe(200);
		expect(await trigger.events(1)).toMatchObject([{ type: 'delivery', messageId }]);
	},
);

test('a Jiguang reply arrives unchanged, signed 13 hours ago, and an echo is plain text', async () => {
	const trigger = await publishTrigger('jiguang');
	const text = '1+1=2 & 50% 好';
	await postCallback(
		trigger.url,
		sandbox.simulators.jiguang.buildCallback('reply', {
			text,
			signedAt: Date.now() - 13 * 3_600_000,
		}),
	);
	expect(await trigger.events(1)).toMatchObject([{ type: 'reply', text }]);
	const echo = await fetch(`${trigger.url}?echostr=abc123`);
	expect([echo.headers.get('content-type'), await echo.text()]).toEqual([
		'text/plain; charset=utf-8',
		'abc123',
	]);
});

describe('EngageLab', () => {
	const build = (kind: string, details = {}) =>
		sandbox.simulators.engageLabSms.buildCallback(kind, details);
	const messageId = '1666165485030094861';

	test('ten equal callbacks at once give one execution, and the next status another', async () => {
		const trigger = await publishTrigger('engageLabSms');
		const sent = build('sent', { messageId });
		const responses = await Promise.all(
			Array.from({ length: 10 }, () => postCallback(trigger.url, sent)),
		);
		expect(responses.map(({ status }) => status)).toEqual(Array(10).fill(200));
		await postCallback(trigger.url, build('delivered', { messageId }));
		expect(await trigger.events(2)).toMatchObject([
			{ status: 'sent', final: false, messageId },
			{ status: 'delivered', final: true, messageId },
		]);
	});

	test('a callback past a limit is refused by name, and one of 1,000 events is one execution', async () => {
		const trigger = await publishTrigger('engageLabSms');
		const large = { ...build('sent'), body: JSON.stringify({ rows: ['x'.repeat(6_000_000)] }) };
		expect(await postCallback(trigger.url, large)).toMatchObject({
			status: 413,
			body: expect.stringContaining('5 MB'),
		});
		await postCallback(trigger.url, build('delivered', { rows: 1000 }));
		expect(await trigger.events(1)).toHaveLength(1000);
		expect(await n8n.client.executions(trigger.id)).toHaveLength(1);
	});

	test('split outputs keep their places, whichever events are chosen', async () => {
		const { id, node, url } = await publishTrigger('engageLabSms', {
			events: ['reply', 'alert'],
			options: { splitOutputs: true },
		});
		await postCallback(url, build('uplink_message', { text: 'STOP' }));
		const [execution] = await n8n.client.finished(id, 1);
		expect([0, 1].map((output) => itemsOf(execution, node.name, output))).toMatchObject([
			[],
			[{ type: 'reply', optOut: true }],
		]);
	});

	test('a sender that hangs up and repeats its callback starts the workflow once', async () => {
		const { url, eventsWhere } = await publishTrigger('engageLabSms');
		// Some of these end while n8n is storing the execution.
		const delays = [5, 10, 20, 30, 50, 80, 120];
		for (const delayMs of delays) {
			const callback = build('delivered', { messageId: `${delayMs}` });
			await new Promise((closed) => {
				const hasty = request(url, { method: 'POST', headers: callback.headers });
				hasty.on('error', () => {}).on('close', closed);
				hasty.end(callback.body, () => setTimeout(() => hasty.destroy(), delayMs));
			});
			expect((await postCallback(url, callback)).status).toBe(200);
		}
		// Two events that come close together may share an execution.
		const started = await eventsWhere(() => true, delays.length);
		expect(started.map(({ messageId }) => Number(messageId)).sort((a, b) => a - b)).toEqual(delays);
	});
});

test('a trigger keeps the log, which a node then reads, sums and erases', async () => {
	await startEmptyLog();
	const provider = 'engageLabSms';
	const vendor = sandbox.simulators[provider];
	const trigger = await publishTrigger(provider, { events: ['reply'] });
	await vendor.registerCallback(trigger.url);
	const rows = rowsFor(provider, 2);
	const run = (parameters: object, given?: object[]) =>
		runInN8n({ provider, ...parameters }, given);
	await run(sendThrough(provider, {}, { campaign: 'May' }), rows);
	await vendor.callbacksSettled();
	await vendor.fire('uplink_message', { to: rows[0].phone, text: 'STOP' });
	const [execution] = await n8n.client.finished(trigger.id, 1);
	expect(itemsOf(execution, trigger.node.name)).toMatchObject([
		{ message: { campaign: 'May', row: rows[0] } },
	]);

	const summary = await run({ resource: 'log', operation: 'summarise', campaign: 'May' });
	expect(summary.json).toMatchObject([{ total: 2, delivered: 2, replies: 1, optOuts: 1 }]);
	expect((await run({ resource: 'optOut', operation: 'getAll' })).json).toMatchObject([
		{ to: rows[0].phone },
	]);
	const erased = await run({ resource: 'log', operation: 'erase', to: rows[0].phone });
	expect(erased.sms).toMatchObject([{ messages: 1, replies: 1 }]);
	const left = await run({ resource: 'log', operation: 'getAll', filters: { campaign: 'May' } });
	expect(left.json).toMatchObject([{ ...rows[1], sms: { state: 'delivered' } }]);
});

test.each([
	[3, 'by callback'],
	[5000, 'by polling'],
])('with no URL in the send, the trigger gets all %i reports, %s', async (count, route) => {
	await startEmptyLog();
	const vendor = sandbox.simulators.smsOnlineGh;
	const trigger = await publishTrigger('smsOnlineGh');
	const { sms } = await runInN8n(sendThrough('smsOnlineGh'), rowsFor('smsOnlineGh', count));
	const events = await trigger.eventsWhere(({ final }) => final, count);
	expect(events.map(({ messageId }) => messageId).sort()).toEqual(
		sms.map(({ messageId }) => messageId).sort(),
	);
	expect(vendor.callbackLog).toHaveLength(route === 'by callback' ? count : 0);
});
