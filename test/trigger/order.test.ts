// Callbacks that come late, twice, or with a borrowed signature.
import { closeLogs } from '../../nodes/store';
import { locator } from '../../tools/launcher/workflows';
import { signatureOf } from '../../tools/simulators/twilio/callbacks';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { loggedOptOuts } from '../support/log';
import { phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox } from '../support/sandbox';
import { published, serveTrigger } from '../support/trigger';

const twilio = () => sandbox.simulators.twilio;
const to = phone('twilio', 1);
const isOptedOut = async () => (await loggedOptOuts('twilio')).length === 1;

function moveClock(ms: number) {
	const nowMs = Date.now() + ms;
	jest.spyOn(Date, 'now').mockImplementation(() => nowMs);
}
afterEach(() => jest.restoreAllMocks());

describe('when the order of STOP and START is in doubt, STOP wins', () => {
	test('after the clock has gone back', async () => {
		const trigger = await serveTrigger('twilio');
		await trigger.post(twilio().buildCallback('reply', { to, text: 'START' }));
		moveClock(-3_600_000);
		await trigger.post(twilio().buildCallback('reply', { to, text: 'STOP' }));
		expect(await isOptedOut()).toBe(true);
	});

	test('over a START that was held up on its way, but not over a later one', async () => {
		const trigger = await serveTrigger('twilio');
		await twilio().fire('reply', { to, text: 'START' });
		const listed = await runNode(
			{ provider: 'twilio', resource: 'message', operation: 'getReplies' },
			{
				node: { credentials: { smsDispatchTwilioApi: { id: 'other', name: '' } } },
				credentials: { logName: 'other' },
			},
		);
		const messageId = String(listed.json[0].raw!['sid']);
		const late = twilio().buildCallback('reply', { to, text: 'START' });
		const body = late.body.replaceAll(/SM[\da-f]{32}/g, messageId);
		moveClock(5000);
		await trigger.post(twilio().buildCallback('reply', { to, text: 'STOP' }));
		moveClock(5000);
		const headersFor = (url: string) => ({
			'x-twilio-signature': signatureOf(url, Object.fromEntries(new URLSearchParams(body))),
		});
		expect((await trigger.post({ ...late, body, headersFor })).status).toBe(200);
		expect(await isOptedOut()).toBe(true);

		await trigger.post(twilio().buildCallback('reply', { to, text: 'START' }));
		expect(await isOptedOut()).toBe(false);
	});

	test('over a START whose time Twilio cannot tell just then', async () => {
		const trigger = await serveTrigger('twilio');
		await trigger.post(twilio().buildCallback('reply', { to, text: 'STOP' }));
		twilio().otherFaults = ['badGatewayBefore'];
		await trigger.post(twilio().buildCallback('reply', { to, text: 'START' }));
		expect(await isOptedOut()).toBe(true);
	});
});

test('a question from a sender name is refused, since nobody could answer it', async () => {
	await (await serveTrigger('twilio')).publish();
	const question = sendThrough('twilio', {}, { operation: 'sendAndWait', sender: locator('ACME') });
	const { error } = await runNode(question, { rows: rowsFor('twilio', 1) });
	expect(error?.message).toMatch(/Nobody can reply to a sender name.*Choose a phone number/);
	expect(twilio().messages).toEqual([]);
});

test.each([
	['jiguang', 'reply'],
	['engageLabSms', 'uplink_message'],
])(
	'even with One Body per Signature off, a %s signature takes no new body once it has been known for a minute',
	async (provider, kind) => {
		const genuine = sandbox.simulators[provider].buildCallback(kind, { text: 'Thanks' });
		const saying = (text: string) => ({ ...genuine, body: genuine.body.replace('Thanks', text) });
		const options = { oneBodyPerSignature: false };
		const post = async (callback) =>
			(await (await serveTrigger(provider, { options })).post(callback)).status;
		expect([await post(genuine), await post(saying('Soon'))]).toEqual([200, 200]);

		await closeLogs();
		moveClock(24 * 3_600_000);
		expect([await post(saying('STOP')), await post(genuine), await post(saying('Soon'))]).toEqual([
			401, 200, 200,
		]);
		expect(await loggedOptOuts(provider)).toEqual([]);
	},
);

test.each([
	['jiguang', 'reply'],
	['engageLabSms', 'uplink_message'],
])(
	'a %s signature takes no second body but a STOP, and gives one alert',
	async (provider, kind) => {
		const trigger = await published(provider);
		const genuine = sandbox.simulators[provider].buildCallback(kind, { text: 'Thanks' });
		const statuses: number[] = [];
		for (const text of ['Thanks', 'Soon', 'STOP', 'START', 'Thanks']) {
			const body = genuine.body.replace('Thanks', text);
			statuses.push((await trigger.post({ ...genuine, body })).status);
		}
		expect(statuses).toEqual([200, 401, 200, 401, 200]);
		expect(await loggedOptOuts(provider)).toHaveLength(1);
		await trigger.tick();
		expect(trigger.events().filter(({ type }) => type === 'alert')).toMatchObject([
			{ detail: expect.stringContaining('One Body per Signature') },
		]);
	},
);

describe('a report that the outcome has overtaken', () => {
	async function statusesAfter(reports: string[], setup = {}) {
		const trigger = await published('twilio', { ...setup, baseUrl: '' });
		const { sms } = await runNode(sendThrough('twilio'), {
			rows: rowsFor('twilio', 1),
		});
		for (const MessageStatus of reports) {
			const form = { MessageSid: String(sms[0].messageId), MessageStatus, To: to };
			await trigger.post({
				body: new URLSearchParams(form).toString(),
				headersFor: (url) => ({ 'x-twilio-signature': signatureOf(url, form) }),
			});
		}
		await trigger.tick();
		return trigger.events().map(({ status }) => status);
	}

	test.each([
		[
			['sent', 'delivered'],
			['sent', 'delivered'],
		],
		[['delivered', 'sent', 'queued'], ['delivered']],
		[['undelivered', 'sent'], ['failed']],
		[['delivered', 'undelivered'], ['delivered']],
	])('starts nothing: %j gives %j', async (reports, started) => {
		expect(await statusesAfter(reports)).toEqual(started);
	});

	test('nor when it had to wait for its execution', async () => {
		const store = jest.fn().mockRejectedValueOnce(new Error('The database is away'));
		expect(await statusesAfter(['sent', 'delivered'], { store })).toEqual(['delivered']);
	});

	test('starts a trigger that asks for this status alone', async () => {
		const options = { deliveryStatuses: ['sent'] };
		expect(await statusesAfter(['delivered', 'sent'], { options })).toEqual(['sent']);
	});
});

describe('a STOP whose callback never came, to a number that the log has not seen', () => {
	async function reply(text: string, trigger) {
		minutesPass(1);
		await twilio().fire('reply', { to, text });
		minutesPass(6);
		await trigger.tick();
	}

	test('holds and starts the workflow', async () => {
		const trigger = await published('twilio');
		await reply('STOP', trigger);
		expect(await isOptedOut()).toBe(true);
		expect(trigger.events()).toMatchObject([{ from: to, optOut: true }]);
	});

	test('holds where an opt-out trigger is the only one', async () => {
		const links = await published('twilio', { link: {} });
		await reply('STOP', links);
		expect([await isOptedOut(), links.errors]).toEqual([true, []]);
	});

	test('is left to the ordinary trigger, which has its own keywords', async () => {
		await published('twilio', { options: { notOptOutKeywords: 'CANCEL' } });
		await reply('CANCEL', await published('twilio', { link: {} }));
		expect(await isOptedOut()).toBe(false);
	});
});
