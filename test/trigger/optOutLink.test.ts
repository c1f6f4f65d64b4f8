import '../support/noWaiting';
import { createDeferredPromise } from 'n8n-workflow';
import { systemClock } from '../../nodes/core/clock';
import { findAccountProvider } from '../../nodes/providers/registry';
import { OptOutLinks } from '../../nodes/send/optOutLinks';
import * as links from '../../nodes/store/links';
import { Database } from '../../nodes/store/database/database';
import { PRIMARY_KEYS } from '../../nodes/store/schema/tables';
import { openLog } from '../../nodes/store';
import { account, onBothDatabases } from '../log/support';
import { minutesPass } from '../support/clock';
import { runNode } from '../support/engine';
import { loggedOptOuts, loggedRows, loggedTotals } from '../support/log';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { sandbox, sendRequests } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const GHANA = 'smsOnlineGh';
const TEXT = 'Hello {$name}. To stop: {$optOutLink}';
const parent = phone(GHANA, 1);
const ghana = () => sandbox.simulators[GHANA];
const linkIn = (text: unknown) => /http\S+/.exec(String(text))![0];

function send(more = {}, setup = {}, options = {}) {
	const parameters = sendThrough(GHANA, options, { text: TEXT, campaign: 'Fees', ...more });
	return runNode(parameters, { rows: rowsFor(GHANA, 1), ...setup });
}

async function published(setup = {}, provider = GHANA) {
	const trigger = await serveTrigger(provider, { link: {}, ...setup });
	await trigger.publish();
	return trigger;
}

async function sentLink(setup = {}) {
	return linkIn((await send({}, setup)).sms[0].text);
}

async function open(link: string, method = 'GET') {
	const response = await fetch(link, { method });
	return { status: response.status, headers: response.headers, html: await response.text() };
}

async function wholeLog() {
	const log = await openLog(account());
	const tables = Object.keys(PRIMARY_KEYS).map((table) =>
		log.read(({ session }) =>
			session.db
				.selectFrom(table as 'sms_links')
				.selectAll()
				.execute(),
		),
	);
	return JSON.stringify(await Promise.all(tables));
}

afterEach(() => {
	systemClock.now = () => Date.now();
	jest.restoreAllMocks();
});

onBothDatabases(() => {
	test('opening the link changes nothing, and its button opts out and starts the workflow once', async () => {
		const trigger = await published();
		await send();
		const link = linkIn(ghana().messages[0].text);
		expect(link).toMatch(/\/webhook\/s\?[A-Za-z0-9]{14}$/);

		const before = await wholeLog();
		const page = await open(link);
		expect(page).toMatchObject({ status: 200, html: expect.stringContaining('method="post"') });
		expect(Object.fromEntries(page.headers)).toMatchObject({
			'cache-control': 'no-store',
			'referrer-policy': 'no-referrer',
		});
		expect(await wholeLog()).toBe(before);

		for (const { html } of await Promise.all([open(link, 'POST'), open(link, 'POST')]))
			expect(html).toContain('You have opted out');
		await trigger.tick();
		expect(trigger.events()).toMatchObject([
			{ from: parent, optOut: true, source: 'link', message: { row: { name: 'N1' } } },
		]);
		expect(await loggedOptOuts(GHANA)).toMatchObject([{ to: parent, source: 'link' }]);
		expect(await loggedTotals('Fees')).toMatchObject({ optOuts: 1, replies: 0 });
		expect(verdicts((await send({ text: 'More news' })).sms)).toEqual(['skipped opted_out']);
	});

	test('a link outlives the retention, though the log no longer has the number', async () => {
		const trigger = await published();
		const link = await sentLink();
		systemClock.now = () => Date.now() + 100 * 86_400_000;
		await loggedRows();
		expect(await wholeLog()).not.toContain(parent.slice(4));
		await trigger.unpublish();
		await trigger.publish();
		await open(link, 'POST');
		await trigger.tick();
		expect(trigger.events()).toMatchObject([{ from: parent, message: null }]);
		expect(await loggedOptOuts(GHANA)).toMatchObject([{ to: parent, source: 'link' }]);
	});

	test('a link works after an erase, and does not bring the number back', async () => {
		const trigger = await published();
		const link = await sentLink();
		await runNode({ resource: 'log', operation: 'erase', to: parent });
		await open(link, 'POST');
		await trigger.tick();
		expect(trigger.events()).toMatchObject([{ from: null, optOut: true }]);
		for (const secret of [parent.slice(4), link.slice(-14)])
			expect(await wholeLog()).not.toContain(secret);
		expect(verdicts((await send({ text: 'More news' })).sms)).toEqual(['skipped opted_out']);
	});
});

describe('in a send', () => {
	test('each number of a row has its own link, in one request, and a rerun is a repeat', async () => {
		await published();
		const rows = [{ name: 'Ama', phone: `${parent}, ${phone(GHANA, 2)}, 12` }];
		expect(verdicts((await send({}, { rows })).sms)).toEqual([
			'accepted',
			'accepted',
			'failed invalid_number',
		]);
		expect(new Set(ghana().messages.map(({ text }) => linkIn(text))).size).toBe(2);
		expect(sendRequests(ghana())).toHaveLength(1);
		await send({}, { rows });
		expect(ghana().messages).toHaveLength(2);
	});

	test('a dry run shows the link that a send gives, which works, and counts its length', async () => {
		await published();
		const text = `${'a'.repeat(130)} {$optOutLink}`;
		const [preview] = (await send({ text, dryRun: true })).sms;
		expect(preview).toMatchObject({ segments: 2, encoding: 'gsm' });
		expect((await open(linkIn(preview.text))).status).toBe(200);
		expect((await send({ text })).sms[0].text).toBe(preview.text);
	});

	test("'Send' fills it in too", async () => {
		await published();
		await send({ operation: 'send', text: 'We open at 9. {$optOutLink}' });
		expect(ghana().messages[0].text).toMatch(/^We open at 9\. http\S+\?\w{14}$/);
	});

	test('a template variable takes it', async () => {
		await published({}, 'engageLabSms');
		const variables = { values: [{ name: 'name', value: '{$optOutLink}' }] };
		await runNode(sendThrough('engageLabSms', {}, { variables }), {
			rows: rowsFor('engageLabSms', 1),
		});
		const [{ text }] = sandbox.simulators.engageLabSms.messages;
		expect((await open(linkIn(text))).status).toBe(200);
	});

	test("a cell that says {$optOutLink} stays text, and a sheet's own column of that name is used", async () => {
		await send({}, { rows: [{ phone: parent, name: '{$optOutLink}', optOutLink: 'x.gh/1' }] });
		expect(ghana().messages[0].text).toBe('Hello {$optOutLink}. To stop: x.gh/1');
	});

	test.each(['go.example.com', 'https://go.example.com/'])(
		'%s stands for the address of n8n',
		async (linkBase) => {
			await published({ link: { linkBase } });
			expect(await sentLink()).toMatch(/^https:\/\/go\.example\.com\/s\?\w{14}$/);
		},
	);

	test('it is refused, with the remedy, wherever the link would not work', async () => {
		const refusal = async (...given: Parameters<typeof send>) => {
			const { error, sms } = await send(...given);
			return error?.message ?? sms[0].detail;
		};
		await (await serveTrigger(GHANA)).publish();
		expect(await refusal()).toMatch(/add an SMS Dispatch Opt-Out Trigger.*publish/);
		const trigger = await published();
		expect(await refusal({}, {}, { useLog: false })).toMatch(/Turn on 'Use Message Log'/);
		expect(await refusal({ campaign: '{$optOutLink}' })).toMatch(/only in the text/);
		await trigger.unpublish();
		expect(await refusal()).toMatch(/Opt-Out Trigger/);
		expect(ghana().messages).toEqual([]);
	});
});

describe('the trigger', () => {
	test("has an address that phones cannot reach, if it is on this machine and the provider's is not", async () => {
		await published();
		const log = await openLog(account({ owner: 'smsOnlineGhApi 1' }));
		await expect(OptOutLinks.open(log, findAccountProvider(GHANA)!, {})).rejects.toThrow(
			/cannot reach.* N8N_WEBHOOK_URL .*'Link Base'/,
		);
	});

	test('lets a send through while its requests pile up, and turns away those beyond its limit', async () => {
		const trigger = await published();
		const slowRead = createDeferredPromise();
		const findLink = jest.spyOn(links, 'findLink').mockImplementation(async () => {
			await slowRead.promise;
			return undefined;
		});
		const requests = Array.from({ length: 201 }, () => open(`${trigger.url}/s?${'A'.repeat(14)}`));
		expect((await Promise.race(requests)).status).toBe(503);
		expect(verdicts((await send()).sms)).toEqual(['accepted']);
		expect(findLink).toHaveBeenCalledTimes(1);
		slowRead.resolve();
		expect((await Promise.all(requests)).filter(({ status }) => status === 404)).toHaveLength(200);
	});

	test.each([
		[{ path: ':id' }, /Path/],
		[{ path: '' }, /Path/],
		[{ linkBase: 'go.example.com/?a' }, /Link Base/],
	])('refuses %j', async (link, cause) => {
		await expect(published({ link })).rejects.toThrow(cause);
	});

	test('gives every wrong or cut token the same page, and no request but the first press writes', async () => {
		await published();
		const link = await sentLink();
		await open(`${link}.&app=1`, 'POST');
		expect(await loggedOptOuts(GHANA)).toHaveLength(1);
		const write = jest.spyOn(Database.prototype, 'write');
		const [address] = link.split('?');
		const wrong = [address, link.slice(0, -1), `${address}?${'A'.repeat(14)}`, `${address}?%00<b>`];
		const pages = await Promise.all(wrong.flatMap((one) => [open(one), open(one, 'POST')]));
		expect(new Set(pages.map(({ status, html }) => `${status} ${html}`)).size).toBe(1);
		expect(pages[0].status).toBe(404);
		expect(pages[0].html).not.toContain('<form');
		await open(link, 'POST');
		expect(write).not.toHaveBeenCalled();
	});

	test('an opt-out that had not started the workflow does so after a restart', async () => {
		const trigger = await published();
		const link = await sentLink();
		await trigger.unpublish();
		await open(link, 'POST');
		await trigger.publish();
		await trigger.tick();
		expect(trigger.events()).toHaveLength(1);
	});

	test('the link works again after the number was taken off the list', async () => {
		const trigger = await published();
		const link = await sentLink();
		await open(link, 'POST');
		await runNode({ resource: 'optOut', operation: 'remove', to: parent });
		await open(link, 'POST');
		await trigger.tick();
		expect(trigger.events()).toHaveLength(2);
		expect(await loggedOptOuts(GHANA)).toHaveLength(1);
	});

	test("a link opts out of its own account, also if another's trigger has taken the address", async () => {
		const own = await published();
		const other = await published({ credentials: { logName: 'other' } }, 'twilio');
		await open(`${other.url}/s?${(await sentLink()).split('?')[1]}`, 'POST');
		await Promise.all([own.tick(), other.tick()]);
		expect([own.events(), other.events()]).toMatchObject([[{ provider: GHANA }], []]);
		expect(await loggedOptOuts(GHANA)).toHaveLength(1);
	});

	test.each([
		['fr-CI,fr;q=0.9,en;q=0.8', 'fr', 'Arrêter les messages'],
		['zh-CN', 'zh', '退订'],
		['de, pt;q=0.5', 'pt', 'Parar as mensagens'],
		['ak-GH', 'en', 'Stop the messages'],
	])('shows a phone that asks for %s its page in %s', async (wanted, language, button) => {
		await published();
		const response = await fetch(await sentLink(), { headers: { 'accept-language': wanted } });
		expect(await response.text()).toMatch(
			new RegExp(`lang="${language}".*>${button}</button`, 's'),
		);
	});

	test('asks a provider without replies for nothing, and gives it no address for reports', async () => {
		const trigger = await published();
		await send({ text: 'Hello' });
		const before = ghana().requests.length;
		await trigger.tick();
		expect(ghana().requests).toHaveLength(before);
		expect(sendRequests(ghana())[0].body).not.toContain('webhook');
	});
});

describe('a text is still a repeat with another link', () => {
	test('after two accounts have turned out to be one', async () => {
		const second = { credentialId: '2', credentials: { apiKey: 'another-key' } };
		await published(second);
		await send({}, second, { dryRun: true });
		await published();
		const [{ text }] = (await send()).sms;
		const log = await openLog(account());
		// Whichever secret the merged account keeps, some people's links are from the other.
		await log.write(({ session }) =>
			session.db.deleteFrom('sms_account_state').where('name', '=', 'link secret').execute(),
		);
		const [again] = (await send({}, { credentialId: '2' })).sms;
		expect([again.reason, again.text === text]).toEqual(['duplicate', false]);
	});

	test('through another provider', async () => {
		await published();
		await published({ link: { path: 't' } }, 'twilio');
		await send();
		const { sms } = await runNode(sendThrough('twilio', {}, { text: TEXT }), {
			rows: rowsFor(GHANA, 1),
		});
		expect(verdicts(sms)).toEqual(['skipped duplicate']);
	});
});

describe('a held message that fails', () => {
	async function failAtItsTime(trigger) {
		const options = { heldBy: 'n8n', sendAt: new Date(Date.now() + 600_000).toISOString() };
		const { sms } = await send({}, { rows: rowsFor(GHANA, 3) }, options);
		await open(linkIn(sms[0].text), 'POST');
		ghana().balance = 0;
		minutesPass(11);
		await trigger.tick();
		await trigger.tick();
	}

	test("fails an execution of the account's only trigger, apart from its opt-outs", async () => {
		const trigger = await published();
		await failAtItsTime(trigger);
		expect(trigger.errors).toEqual([
			expect.stringMatching(/^2 scheduled messages did not go\..*credit/),
		]);
		expect(trigger.events()).toMatchObject([{ from: parent, optOut: true }]);
	});

	test('goes to the other trigger alone, where there is one', async () => {
		const [links, main] = [await published(), await published({ link: undefined })];
		await failAtItsTime(main);
		await links.tick();
		expect([links.errors, main.events()]).toMatchObject([
			[],
			[{ reason: 'no_credit' }, { reason: 'no_credit' }],
		]);
	});
});

test.each([
	['jiguang', 'n8n'],
	['jiguang', 'provider'],
	['engageLabSms', 'n8n'],
])("a link in %s's template takes back a message that %s holds", async (provider, heldBy) => {
	const trigger = await published({}, provider);
	const variables = { values: [{ name: 'name', value: '{$optOutLink}' }] };
	const sendAt = new Date(Date.now() + 3_600_000).toISOString();
	const run = () =>
		runNode(sendThrough(provider, { heldBy, sendAt }, { variables }), {
			rows: rowsFor(provider, 2),
		});
	const { sms } = await run();
	expect(verdicts((await run()).sms)).toEqual(Array(2).fill('skipped duplicate'));
	await open(linkIn(sms[0].text), 'POST');
	await trigger.tick();
	minutesPass(62);
	await trigger.tick();
	await trigger.tick();
	expect(
		sandbox.simulators[provider].messages.filter(({ state }) => state !== 'cancelled'),
	).toMatchObject([{ to: phone(provider, 2) }]);
});

test.each(['n8n', 'provider'])(
	'an updated text that %s holds is a repeat, also with the link of another account',
	async (heldBy) => {
		const other = { credentialId: '2', credentials: { apiKey: 'another-key' } };
		await published();
		await published(other);
		const options = { sendAt: inHours(2), heldBy };
		const { json } = await send({}, {}, options);
		const text = TEXT.replace('Hello', 'Dear');
		const update = { resource: 'scheduledMessage', operation: 'update', updateFields: { text } };
		const rows = [{ sms: json[0].sms }];
		const updated = await runNode({ ...update, scheduleId: '{$sms.scheduleId}' }, { rows });
		expect(updated.sms).toMatchObject([{ changed: ['text'] }]);
		expect(verdicts((await send({ text }, {}, options)).sms)).toEqual(['skipped duplicate']);
		expect(verdicts((await send({ text }, other, options)).sms)).toEqual(['skipped duplicate']);
	},
);
