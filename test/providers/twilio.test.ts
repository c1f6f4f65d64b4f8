import '../support/noWaiting';
import { locator } from '../../tools/launcher/workflows';
import { Connection } from '../../nodes/providers/http/connection';
import { systemClock } from '../../nodes/core/clock';
import { twilio } from '../../nodes/providers/twilio';
import { runNode } from '../support/engine';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox, sendRequests } from '../support/sandbox';
import { standIn } from '../support/standIn';

const vendor = () => sandbox.simulators.twilio;
const NUMBER = '+14155550100';
const rows = (count: number) => rowsFor('twilio', count);
const send = (options = {}, more = {}) => sendThrough('twilio', options, more);
const from = (sender: string, options = {}) =>
	send({ splitOutputs: true, ...options }, { sender: locator(sender) });
const ask = (resource: string, operation: string, more = {}, setup = {}) =>
	runNode({ provider: 'twilio', resource, operation, ...more }, setup);
const keepGoing = { node: { onError: 'continueRegularOutput' } };

describe('sending', () => {
	test.each([
		['+1 (415) 555-0101', '+14155550101'],
		['14155550101', '+14155550101'],
		['55501', '55501'],
		['Acme Shop', 'Acme Shop'],
	])('the sender %s goes out as %s', async (written, sender) => {
		await runNode(from(written), { rows: [{ ...rows(1)[0], phone: '+233241000001' }] });
		expect(vendor().messages).toMatchObject([{ sender }]);
	});

	test.each([
		['a name that is too long', 'Acme Shop Limited', 'sender_rejected', 0],
		['a WhatsApp address', 'whatsapp:+14155550100', 'sender_rejected', 0],
		["a stranger's number", '+14155550199', 'sender_rejected', 1],
		['a name, in the US', 'ACME', 'undeliverable', 3],
	])('%s fails every row', async (_, sender, reason, requests) => {
		const { sms } = await runNode(from(sender, { concurrency: 1 }), { rows: rows(3) });
		expect(verdicts(sms)).toEqual(Array(3).fill(`failed ${reason}`));
		expect(sendRequests(vendor())).toHaveLength(requests);
	});

	test('a dry run finds a sender that cannot text', async () => {
		const senders = [NUMBER, '+14155550102'];
		const { sms } = await runNode(send({ dryRun: true }, { sender: locator('{$from}') }), {
			rows: rows(2).map((row, index) => ({ ...row, from: senders[index] })),
		});
		expect(verdicts(sms)).toEqual(['preview', 'failed sender_rejected']);
	});

	test('1,600 characters go, and one more is held before any request', async () => {
		const { sms } = await runNode(send({ maxSegments: 20 }, { text: '{$name}' }), {
			rows: rows(2).map((row, index) => ({ ...row, name: 'x'.repeat(1600 + index) })),
		});
		expect(verdicts(sms)).toEqual(['accepted', 'failed too_long']);
		expect(sendRequests(vendor())).toHaveLength(1);
	});

	test("a number that Twilio blocks is skipped, and goes on the log's list", async () => {
		await vendor().fire('reply', { to: phone('twilio', 1), text: 'STOP' });
		const { sms } = await runNode(send(), { rows: rows(2) });
		expect(verdicts(sms)).toEqual(['skipped opted_out', 'accepted']);
		expect((await ask('optOut', 'getAll')).json).toMatchObject([{ to: phone('twilio', 1) }]);
	});

	test('a message that is created as failed has failed, and one without an id is unknown', async () => {
		const answered = async (change: (body: string) => string) => {
			const credentials = await standIn('twilio', change);
			return verdicts((await runNode(from(NUMBER), { rows: rows(1), credentials })).sms);
		};
		expect(
			await answered((body) =>
				body.replace('"queued"', '"failed"').replace('"error_code":null', '"error_code":30007'),
			),
		).toEqual(['failed content_rejected']);
		expect(await answered(() => '{}')).toEqual(['unknown provider_error']);
	});

	test('an Account SID of the wrong shape is named before any request', async () => {
		const credentials = { accountSid: '../Calls' };
		const { error } = await runNode(send(), { rows: rows(2), credentials });
		expect(error?.message).toContain("'Account SID' in the credential");
		expect(vendor().requests).toEqual([]);
	});
});

describe('sending later', () => {
	const cancel = (list: object[], more = {}, version = 1) =>
		ask(
			'scheduledMessage',
			'cancel',
			{ scheduleId: '{$sms.scheduleId}', ...more },
			{ rows: list, version, ...keepGoing },
		);

	test.each([false, true])(
		'without a Messaging Service is refused, since Twilio would send at once (dry run: %s)',
		async (dryRun) => {
			const { sms } = await runNode(from(NUMBER, { sendAt: inHours(1), dryRun }), {
				rows: rows(1),
			});
			expect(sms).toMatchObject([
				{ reason: 'cannot_schedule', detail: expect.stringContaining('Messaging Service') },
			]);
			expect(sendRequests(vendor())).toEqual([]);
		},
	);

	test('a run that reaches quiet hours on its way sends nothing more from a number', async () => {
		const quietHours = [inHours(1), inHours(5)].map((time) => time.slice(11, 16)).join('-');
		const slowly = { quietHours, timeZone: 'UTC', requestsPerSecond: 1 / 7200, concurrency: 1 };
		const { sms } = await runNode(from(NUMBER, slowly), { rows: rows(2) });
		expect(verdicts(sms)).toEqual(['accepted', 'failed cannot_schedule']);
		expect(vendor().messages).toHaveLength(1);
	});

	test('takes times from 15 minutes to 35 days ahead', async () => {
		const hours = [0.2, 0.3, 34 * 24, 36 * 24];
		const { sms } = await runNode(send({ sendAt: '{$when}' }), {
			rows: rows(4).map((row, index) => ({ ...row, when: inHours(hours[index]) })),
		});
		expect(verdicts(sms)).toEqual([
			'failed invalid_time',
			'scheduled',
			'scheduled',
			'failed invalid_time',
		]);
	});

	test('a cancel stops only its own message, may be repeated, and frees its key in the log', async () => {
		const later = send({ sendAt: inHours(1), sendOnceKey: '{$key}' });
		const { json } = await runNode(later, { rows: rows(2) });
		for (let time = 0; time < 2; time++)
			expect(verdicts((await cancel([json[0]], {}, 2)).sms)).toEqual(['done']);
		const read = await ask(
			'scheduledMessage',
			'get',
			{ scheduleId: '{$sms.scheduleId}' },
			{ rows: json },
		);
		expect(read.sms).toMatchObject([
			{ recipients: [{ to: phone('twilio', 1), status: 'cancelled' }] },
			{ recipients: [{ status: 'pending' }], text: 'Hello N2. You owe $1' },
		]);
		expect(verdicts((await runNode(later, { rows: rows(2) })).sms)).toEqual([
			'scheduled',
			'skipped already_sent',
		]);
	});

	test("a cancel refuses another person's number, an unknown id and a message that has gone", async () => {
		const { json } = await runNode(send({ sendAt: inHours(1) }), { rows: rows(1) });
		const strangers = ['../Calls', `SM${'0'.repeat(32)}`].map((id) => ({
			sms: { scheduleId: id },
		}));
		const refused = [
			...(await cancel(json, { to: phone('twilio', 2) })).sms,
			...(await cancel(strangers)).sms,
		];
		expect(verdicts(refused)).toEqual(Array(3).fill('failed not_found'));
		vendor().advanceClock(2 * 3_600_000);
		expect(verdicts((await cancel(json)).sms)).toEqual(['failed not_allowed']);
		expect(vendor().messages).toMatchObject([{ state: 'delivered' }]);
	});
});

describe('the account', () => {
	/** Requests for any host are recorded, and answered by the simulator. */
	function connect(change: object, hosts: string[] = []) {
		return new Connection({
			provider: twilio,
			credentials: { ...vendor().credentials, ...change },
			clock: systemClock,
			async transport({ url, headers }) {
				const { host, pathname, search } = new URL(url);
				hosts.push(host);
				const response = await fetch(vendor().url + pathname + search, { headers });
				return { status: response.status, headers: {}, body: await response.text() };
			},
		});
	}

	test('the senders are the numbers that can text, the short codes and the services', async () => {
		vendor().maxPageSize = 1;
		const { json } = await ask('signature', 'getAll');
		expect(json.map(({ type, name }) => `${type} ${name}`)).toEqual([
			'number +14155550100',
			'number +14155550101',
			'shortCode 55501',
			'messagingService Reminders (Messaging Service)',
			'messagingService Offers (Messaging Service)',
		]);
	});

	test.each([
		[undefined, 'messaging.twilio.com'],
		['https://api.dublin.ie1.twilio.com/', 'messaging.dublin.ie1.twilio.com'],
		['https://api.twilio.com.example.com', 'api.twilio.com.example.com'],
	])('with the Base URL %s, services are asked of %s', async (baseUrl, host) => {
		const hosts: string[] = [];
		await twilio.account.lookups.searchSenders(connect({ baseUrl }, hosts));
		expect(hosts.at(-1)).toBe(host);
	});

	test('the connection test finds a wrong token beside a right API key', async () => {
		await twilio.account.testConnection(connect({}));
		await expect(twilio.account.testConnection(connect({ authToken: 'old' }))).rejects.toThrow(
			"did not accept 'Auth Token'",
		);
	});

	test('a subaccount is told that it has no balance', async () => {
		const credentials = await standIn('twilio', (body) => body.replace(/"[\d.]+"/, 'null'));
		expect((await ask('account', 'getBalance', {}, { credentials })).error?.message).toContain(
			'subaccount',
		);
	});
});
