// The log belongs to accounts, and not to n8n's credentials.
import { statSync } from 'node:fs';
import { findLocation } from '../../nodes/store/database/location';
import { closeLogs } from '../../nodes/store';
import { onBothDatabases } from '../log/support';
import { runNode } from '../support/engine';
import { gateway } from '../support/gateway';
import { verdicts } from '../support/results';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const as = (credentialId: string, credentials = {}) => ({ credentialId, credentials });
const send = async (provider: string, who = {}, count = 1) =>
	(
		await runNode(sendThrough(provider, { repeatWindow: 0 }), {
			rows: rowsFor(provider, count),
			...who,
		})
	).sms;
const ask = async (provider: string, resource: string, operation: string, who = {}, more = {}) =>
	(await runNode({ provider, resource, operation, options: { refresh: false }, ...more }, who))
		.json;
const history = (provider: string, who = {}) => ask(provider, 'log', 'getAll', who);
const to = phone('twilio', 1);
const TOKEN = { apiKeySid: '', apiKeySecret: '' };
const WRONG = { ...TOKEN, authToken: 'f'.repeat(32) };

async function reply(provider: string, text: string, who = {}) {
	const vendor = sandbox.simulators[provider];
	const trigger = await serveTrigger(provider, who);
	await trigger.post(vendor.buildCallback(vendor.replyKind!, { to, text }));
	return trigger.events();
}

onBothDatabases(() => {
	test('a second credential with the same secret settles, reads and erases the same messages', async () => {
		const [{ messageId, to }] = await send('smsOnlineGh', as('sender'));
		const trigger = await serveTrigger('smsOnlineGh', as('receiver'));
		await trigger.post(
			sandbox.simulators.smsOnlineGh.buildCallback('DS_DELIVERED', { messageId, to } as never),
		);
		expect(await history('smsOnlineGh', as('third'))).toMatchObject([
			{ sms: { state: 'delivered' } },
		]);
		expect(await history('smsOnlineGh', as('fourth', { logName: 'clinic' }))).toEqual([]);
		expect(await history('smsOnlineGh', as('fifth', { apiKey: 'another-key' }))).toEqual([]);
		expect(await ask('smsOnlineGh', 'log', 'erase', as('third'), { to })).toMatchObject([
			{ sms: { messages: 1 } },
		]);
	});

	test('a credential whose key is changed keeps its account, and its old key no longer opens it', async () => {
		await send('smsOnlineGh', as('1'));
		expect(await history('smsOnlineGh', as('1', { apiKey: 'a-new-key' }))).toHaveLength(1);
		expect(await history('smsOnlineGh', as('2'))).toEqual([]);
	});

	test("another account's key in a credential joins no logs, and can be taken out again", async () => {
		const other = { apiKey: 'another-key' };
		await send('smsOnlineGh', as('2', other), 2);
		await send('smsOnlineGh', as('1'), 3);
		expect(await history('smsOnlineGh', as('1', other))).toHaveLength(2);
		expect(await history('smsOnlineGh', as('1'))).toHaveLength(3);
		expect(await history('smsOnlineGh', as('2', other))).toHaveLength(2);
	});

	test('a renewed key that a new credential used first is still the same account', async () => {
		const renewed = { apiKey: 'a-new-key' };
		await send('smsOnlineGh', as('1'), 3);
		await runNode(sendThrough('smsOnlineGh', {}, { text: 'Hi' }), {
			rows: [{ phone: phone('smsOnlineGh', 9) }],
			...as('2', renewed),
		});
		expect(await history('smsOnlineGh', as('1', renewed))).toHaveLength(4);
	});

	test('two secrets that Twilio accepts for one Account SID are one account, with all that each had', async () => {
		const vendor = sandbox.simulators.twilio;
		await send('twilio', as('token', TOKEN), 2);
		vendor.otherFaults = ['badGatewayBefore'];
		const [{ messageId }] = await send('twilio', as('key'));
		await reply('twilio', 'Hello', as('key'));
		expect(await history('twilio', as('key'))).toHaveLength(1);

		expect(await history('twilio', as('another key'))).toHaveLength(3);
		const trigger = await serveTrigger('twilio', as('token', TOKEN));
		await trigger.post(vendor.buildCallback('delivered', { messageId, to } as never));
		expect((await history('twilio', as('key')))[0]).toMatchObject({
			sms: { messageId, state: 'delivered', replies: [{ text: 'Hello' }] },
		});
	});

	test('the right Account SID with a wrong token reads nothing, and lifts no STOP', async () => {
		await send('twilio');
		await reply('twilio', 'STOP');
		const stranger = as('made up', WRONG);
		expect([
			await history('twilio', stranger),
			await ask('twilio', 'optOut', 'getAll', stranger),
		]).toEqual([[], []]);
		await ask('twilio', 'optOut', 'remove', stranger, { to });

		// Nor after a server of its own has accepted that token.
		const own = await gateway(sandbox.simulators.twilio, (response) =>
			response.end('{"messages":[]}'),
		);
		await history('twilio', as('made up', { ...WRONG, ...own }));
		expect(await history('twilio', stranger)).toEqual([]);
		expect(verdicts(await send('twilio'))).toEqual(['skipped opted_out']);
	});

	test("a START lets its own account send, and lifts no other account's STOP", async () => {
		const sendTo = async (provider: string) =>
			(await runNode(sendThrough(provider, { dryRun: true }), { rows: rowsFor('twilio', 1) }))
				.sms[0].status;
		const statuses = async () => [
			await sendTo('twilio'),
			await sendTo('engageLabSms'),
			await sendTo('smsOnlineGh'),
		];
		await reply('twilio', 'STOP');
		expect(await ask('smsOnlineGh', 'optOut', 'getAll', {}, { to })).toMatchObject([
			{ to, source: 'reply' },
		]);
		expect(await ask('smsOnlineGh', 'optOut', 'getAll')).toEqual([]);

		await ask('engageLabSms', 'optOut', 'remove', {}, { to });
		expect(await statuses()).toEqual(['skipped', 'preview', 'skipped']);
		await reply('twilio', 'START');
		expect(await statuses()).toEqual(['preview', 'preview', 'preview']);
	});

	test('Erase says when it found nothing, and where the person is still held', async () => {
		await send('twilio');
		expect(await ask('smsOnlineGh', 'log', 'erase', {}, { to })).toMatchObject([
			{
				sms: {
					messages: 0,
					stillHeldBy: ['twilio'],
					detail: expect.stringMatching(/no messages or replies.*still holds the person.*Twilio/),
				},
			},
		]);
	});

	test('a row with many recipients is given back whole, until the last of them is erased', async () => {
		const numbers = rowsFor('smsOnlineGh', 5).map((row) => row.phone);
		const row = { name: 'All', phone: numbers.join(', '), balance: 1 };
		await runNode(sendThrough('smsOnlineGh'), { rows: [row] });
		await ask('smsOnlineGh', 'log', 'erase', {}, { to: numbers[0] });
		expect(await history('smsOnlineGh')).toMatchObject(Array(4).fill(row));
	});
});

test('a row with 5,000 numbers and a large cell is stored once', async () => {
	const numbers = rowsFor('smsOnlineGh', 5000).map((row) => row.phone);
	const row = { phone: numbers.join(','), name: 'All', balance: 1, notes: 'x'.repeat(200_000) };
	await runNode(sendThrough('smsOnlineGh'), { rows: [row] });
	const [last] = await ask('smsOnlineGh', 'log', 'getAll', {}, { limit: 1 });
	expect(last).toMatchObject({ phone: last.sms!['to'], notes: row.notes });
	await closeLogs();
	expect(statSync(findLocation(process.env).file).size).toBeLessThan(10_000_000);
});

describe('the pace holds for the account, across executions', () => {
	const sendHalf = (half: number, options, credentials) =>
		runNode(sendThrough('smsOnlineGh', { batchSize: 1, ...options }), {
			rows: rowsFor('smsOnlineGh', 8).slice(half * 4, half * 4 + 4),
			credentials,
		});

	/** Notes when each send arrives. */
	async function timed(answer = (_, pass) => pass()) {
		const times: number[] = [];
		const credentials = await gateway(sandbox.simulators.smsOnlineGh, (response, _, pass) => {
			times.push(performance.now());
			answer(response, pass);
		});
		return { times, credentials };
	}

	test('Requests per Second', async () => {
		const { times, credentials } = await timed();
		const startMs = performance.now();
		await Promise.all([0, 1].map((half) => sendHalf(half, { requestsPerSecond: 5 }, credentials)));
		expect(times).toHaveLength(8);
		expect(times[7] - startMs).toBeGreaterThan(7 * 200 - 20);
	});

	test('a throttle', async () => {
		let other;
		const { times, credentials } = await timed((response, pass) => {
			if (other) return pass();
			response.writeHead(429, { 'retry-after': '2' }).end();
			other = new Promise((resolve) => setTimeout(resolve, 500)).then(() =>
				sendHalf(1, {}, credentials),
			);
		});
		await sendHalf(0, { concurrency: 1 }, credentials);
		await other;
		expect(times[1] - times[0]).toBeGreaterThan(1900);
	});
});

test.each([
	['shop', 1],
	['sandbox', 0],
])("two accepted keys of Africa's Talking's user %s share %i messages", async (username, count) => {
	const accepting = await gateway(sandbox.simulators.africasTalking, (response) =>
		response.end('{"UserData":{"balance":"KES 10"}}'),
	);
	const withKey = (apiKey: string) => as(apiKey, { ...accepting, username, apiKey });
	await send('africasTalking', withKey('first-key'));
	expect(await history('africasTalking', withKey('first-key'))).toHaveLength(1);
	expect(await history('africasTalking', withKey('second-key'))).toHaveLength(count);
});
