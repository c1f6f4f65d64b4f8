// What a second run, a second try or a long wait does to a message, and to its campaign's totals.
import '../support/noWaiting';
import { systemClock } from '../../nodes/core/clock';
import { locator } from '../../tools/launcher/workflows';
import { onBothDatabases } from '../log/support';
import { runNode } from '../support/engine';
import { gateway } from '../support/gateway';
import { callBack, loggedOptOuts, loggedRows, loggedStates, loggedTotals } from '../support/log';
import { verdicts } from '../support/results';
import { inHours, phone, rowsFor, sendThrough } from '../support/samples';
import { phones, sandbox } from '../support/sandbox';
import { serveTrigger } from '../support/trigger';

const vendor = () => sandbox.simulators.smsOnlineGh;
const rows = (count: number) => rowsFor('smsOnlineGh', count);
const send = (options = {}, more = {}) => sendThrough('smsOnlineGh', options, more);
const fees = (options = {}) => send(options, { campaign: 'Fees' });
const outcome = async (parameters, list: object[], setup = {}) =>
	verdicts(
		(
			await runNode(parameters, {
				rows: list,
				node: { onError: 'continueRegularOutput' },
				...setup,
			})
		).sms,
	);
const minutesPass = (minutes: number) => systemClock.sleep(minutes * 60_000);
const BY_ITSELF = { mode: 'trigger' };

describe('the repeat window', () => {
	test.each([
		['manual', 'manual', 'skipped duplicate'],
		['manual', 'trigger', 'skipped duplicate'],
		['webhook', 'manual', 'skipped duplicate'],
		['trigger', 'retry', 'skipped duplicate'],
		['trigger', 'trigger', 'accepted'],
	])('an hour after a %s run, a %s run is %s', async (first, second, verdict) => {
		await outcome(send(), rows(1), { mode: first });
		await minutesPass(60);
		expect(await outcome(send(), rows(1), { mode: second })).toEqual([verdict]);
		await minutesPass(24 * 60);
		expect(await outcome(send(), rows(1), { mode: second })).toEqual(['accepted']);
	});

	test('is a day after a run that did not finish', async () => {
		vendor().balance = 1;
		const oneByOne = send({ batchSize: 1, concurrency: 1 });
		expect(await outcome(oneByOne, rows(2), BY_ITSELF)).toEqual(['accepted', 'failed no_credit']);
		vendor().balance = 10;
		await minutesPass(60);
		expect(await outcome(oneByOne, rows(2), BY_ITSELF)).toEqual(['skipped duplicate', 'accepted']);
	});

	test('counts from the end of a long run', async () => {
		await outcome(send({ batchSize: 1, requestsPerSecond: 1 / 900 }), rows(3), BY_ITSELF);
		await minutesPass(9);
		expect(await outcome(send(), rows(3), BY_ITSELF)).toEqual(Array(3).fill('skipped duplicate'));
	});

	test('is as long as the user says, also by hand', async () => {
		await outcome(send(), rows(1));
		await minutesPass(6);
		expect(await outcome(send({ repeatWindow: 5 }), rows(1))).toEqual(['accepted']);
	});
});

describe('while a request waits out a throttle', () => {
	/** The first request is told to wait, and `meanwhile` happens before it learns so. */
	function throttledOnce(provider: string, seconds: number, meanwhile = async () => {}) {
		let isFirst = true;
		return gateway(sandbox.simulators[provider], async (response, request, pass) => {
			if (!isFirst || !/send|Messages/.test(request.url!)) return pass();
			isFirst = false;
			await meanwhile();
			response.writeHead(429, { 'retry-after': String(seconds) }).end();
		});
	}

	test.each(['smsOnlineGh', 'twilio'])(
		'a STOP holds its message, and the rest go (%s)',
		async (provider) => {
			const credentials = await throttledOnce(provider, 20, async () => {
				await callBack('engageLabSms', 'uplink_message', { to: phone(provider, 1), text: 'STOP' });
			});
			const parameters = sendThrough(provider, { concurrency: 1 });
			expect(await outcome(parameters, rowsFor(provider, 3), { credentials })).toEqual([
				'skipped opted_out',
				'accepted',
				'accepted',
			]);
			expect(sandbox.simulators[provider].messages.map(({ to }) => to)).toEqual(
				[2, 3].map((n) => phone(provider, n)),
			);
			const logged = await loggedRows(provider, {}, credentials);
			expect(logged.map(({ sms }) => sms!['state']).sort()).toEqual([
				'not_sent',
				'pending',
				'pending',
			]);
			expect(await loggedOptOuts(provider)).toEqual([]);
		},
	);

	test('quiet hours that begin move the message to their end', async () => {
		const at = (minutes: number) =>
			new Date(Date.now() + minutes * 60_000).toISOString().slice(11, 16);
		const credentials = await throttledOnce('smsOnlineGh', 120, () => minutesPass(1));
		const parameters = send({ quietHours: `${at(2)}-${at(120)}` });
		expect(await outcome(parameters, rows(2), { credentials })).toEqual(['scheduled', 'scheduled']);
		expect(vendor().messages.map(({ state }) => state)).toEqual(['scheduled', 'scheduled']);
	});
});

onBothDatabases(() => {
	test("a failed event's row is a second try, made once", async () => {
		const again = (provider: string, event, text: string) =>
			runNode(
				sendThrough(
					provider,
					{},
					{ to: '{$to}', text, ...(provider === 'twilio' && { defaultCountry: 'GH' }) },
				),
				{ rows: [event] },
			);
		const [first] = (await runNode(fees(), { rows: rows(1) })).sms;
		const [failed] = await callBack('smsOnlineGh', 'DS_UNDELIVERED', first as never);
		expect(failed).toMatchObject({ status: 'failed', message: { logId: first.logId } });

		const [second] = (await again('twilio', failed, '{$message.text}')).sms;
		expect(second).toMatchObject({ status: 'accepted', text: first.text, campaign: 'Fees' });
		expect(verdicts((await again('twilio', failed, 'Other words')).sms)).toEqual([
			'skipped already_sent',
		]);

		const [failedAgain] = await callBack('twilio', 'undelivered:30003', second as never);
		expect(failedAgain.message).toMatchObject({ row: rows(1)[0] });
		expect(verdicts((await again('smsOnlineGh', failedAgain, 'Third words')).sms)).toEqual([
			'skipped already_sent',
		]);
	});

	test.each(["={{ $('Rows').item.json.to }}", '{$mobile}'])(
		'so is a row that another node made of the event, with To %s',
		async (to) => {
			// Two children, one parent.
			const children = rows(2).map((row) => ({ ...row, phone: phone('smsOnlineGh', 1) }));
			const events: object[] = [];
			for (const sent of (await runNode(fees(), { rows: children })).sms)
				events.push(...(await callBack('smsOnlineGh', 'DS_UNDELIVERED', sent as never)));
			const afterTrigger = (event) => ({ mobile: event.to, words: event.message.text });
			const again = (text: string, more = {}) =>
				outcome(send({}, { to, text, ...more }), events, { afterTrigger });

			expect(await again('{$words}')).toEqual(['accepted', 'accepted']);
			expect(await again('Again: {$words}')).toEqual(Array(2).fill('skipped already_sent'));
			expect(await loggedTotals('Fees')).toMatchObject({ total: 2, segments: 4 });
			const toOffice = { to: phone('smsOnlineGh', 9) };
			expect(await again('Failed: {$words}', toOffice)).toEqual(['accepted', 'accepted']);
		},
	);

	test('a message with a fallback channel is undelivered only when its last channel fails', async () => {
		const provider = 'engageLabOtp';
		const template = { newTemplateId: 'two_ways', type: 'authentication' };
		const channels = ['sms', 'voice'];
		await runNode({
			provider,
			resource: 'template',
			operation: 'create',
			...template,
			options: { channels },
		});
		sandbox.simulators[provider].review('template', 'two_ways', true);
		const sending = sendThrough(provider, {}, { templateId: locator('two_ways') });
		const [sent] = (
			await runNode(sending, { rows: [{ phone: phone(provider, 1), code: '123456' }] })
		).sms;
		const [failed] = await callBack(provider, 'delivered_failed', sent as never);
		expect(await loggedStates(provider)).toEqual(['pending']);
		const elsewhere = send({}, { to: '{$to}', text: 'Your code is 123456' });
		expect(await outcome(elsewhere, [failed])).toEqual(['skipped already_sent']);

		const callback = sandbox.simulators[provider].buildCallback('delivered_failed', sent as never);
		await (
			await serveTrigger(provider)
		).post({ ...callback, body: callback.body.replaceAll('"sms"', '"voice"') });
		expect(await loggedStates(provider)).toEqual(['undelivered']);
		expect(await outcome(elsewhere, [failed])).toEqual(['accepted']);
	});

	test('a campaign is one, whatever its capitals and spaces', async () => {
		const named = (campaign: string) => send({ sendOnceKey: 'k', repeatWindow: 0 }, { campaign });
		await outcome(named('Term 2'), rows(1));
		for (const [index, name] of ['term  2', 'TERM2'].entries()) {
			const { sms } = await runNode(named(name), { rows: rows(index + 2) });
			expect(sms.filter(({ status }) => status === 'accepted')).toMatchObject([
				{ campaign: 'Term 2' },
			]);
		}
		expect(await loggedTotals('term 2')).toMatchObject({ total: 3 });
		expect(await loggedRows('smsOnlineGh', { campaign: 'tErM 2' })).toHaveLength(3);
		expect(await loggedTotals('Term 22')).toMatchObject({ total: 0 });
	});

	test('every billed try counts, under the account that paid', async () => {
		const credentials = { pricePerSegment: 0.035, currency: 'GHS' };
		const { sms } = await runNode(fees(), { rows: rows(300), credentials });
		for (const sent of sms.slice(0, 8))
			await callBack('smsOnlineGh', 'DS_UNDELIVERED', sent as never);
		const failed = await loggedRows('smsOnlineGh', { state: 'undelivered' });
		await outcome(send({}, { to: '{$sms.to}' }), failed.slice(0, 6), { credentials });
		expect(await loggedTotals('Fees')).toMatchObject({ total: 300, segments: 306, cost: 10.71 });

		await outcome(sendThrough('twilio', {}, { to: '{$sms.to}' }), failed.slice(6), { credentials });
		expect(await loggedTotals('Fees')).toMatchObject({ total: 298, undelivered: 0, cost: 10.71 });
		const summarise = {
			resource: 'log',
			operation: 'summarise',
			provider: 'twilio',
			options: { refresh: false },
		};
		expect((await runNode(summarise)).json).toMatchObject([{ total: 2, cost: 0.07 }]);
	});

	describe('a row counts once, by its latest result', () => {
		const withNumber = (list, index: number, number: string) =>
			list.map((row, place) => (place === index ? { ...row, phone: number } : row));

		test.each(['024 555', '', 'none', '+233 30 277 1234'])(
			'when its number %j is mended',
			async (bad) => {
				await outcome(fees(), withNumber(rows(3), 1, bad));
				expect(await loggedTotals('Fees')).toMatchObject({ total: 3, notSent: 1 });
				await outcome(fees(), rows(3));
				expect(await loggedTotals('Fees')).toMatchObject({ total: 3, notSent: 0, pending: 3 });
			},
		);

		test('when it is mended into a repeat, without a campaign', async () => {
			const twice = [...rows(1), ...rows(1)].map((row, index) => ({
				...row,
				row_number: index + 2,
			}));
			await outcome(send(), withNumber(twice, 1, '024'));
			await outcome(send(), twice);
			expect(await loggedTotals()).toMatchObject({ total: 1, notSent: 0 });
		});

		test('when a wrong number was undelivered, whose cost stays', async () => {
			const { sms } = await runNode(fees(), {
				rows: withNumber(rows(2), 1, phone('smsOnlineGh', 77)),
			});
			await callBack('smsOnlineGh', 'DS_UNDELIVERED', sms[1] as never);
			await outcome(fees(), rows(2));
			expect(await loggedTotals('Fees')).toMatchObject({ total: 2, undelivered: 0, segments: 3 });
		});

		test("but nobody else's row hides a failure", async () => {
			const notice = send({}, { campaign: 'Fees', text: 'We are closed' });
			await outcome(notice, [{ phone: '020 999', class: '3A' }]);
			await outcome(notice, [{ phone: phone('smsOnlineGh', 1), class: '3A' }]);
			await outcome(
				notice,
				[2, 3].map((n) => ({ phone: phone('smsOnlineGh', n), class: '3A' })),
			);
			await outcome(fees(), withNumber(rows(2), 1, '024 555'));
			await outcome(fees(), rows(1));
			expect(await loggedTotals('Fees')).toMatchObject({ notSent: 2 });
		});

		test('when two overlapping runs are refused', async () => {
			Object.assign(vendor(), { balance: 0, latencyMs: 150 });
			await Promise.all([1, 2].map(() => outcome(fees({ repeatWindow: 0 }), rows(2))));
			expect(await loggedTotals('Fees')).toMatchObject({ total: 2, undelivered: 2 });
		});
	});

	test("a provider's own opt-out is not undelivered", async () => {
		const twilio = sandbox.simulators.twilio;
		await twilio.fire('reply', { to: phone('twilio', 1), text: 'STOP' });
		const parameters = sendThrough('twilio', {}, { sender: locator('+14155550100') });
		expect(await outcome(parameters, rowsFor('twilio', 1))).toEqual(['skipped opted_out']);
		expect(await loggedRows('twilio')).toMatchObject([
			{ sms: { state: 'not_sent', reason: 'opted_out' } },
		]);
		expect(phones(twilio)).toEqual([]);
	});
});

describe("a skipped row's detail", () => {
	test('does not say that a scheduled text has gone', async () => {
		const later = { sendAt: inHours(24) };
		const first = await runNode(send(later), { rows: rows(1) });
		const again = [
			await runNode(send(later), { rows: rows(1) }),
			await runNode(send(later), { rows: first.json }),
		];
		const keyed = send({ ...later, sendOnceKey: 'once', repeatWindow: 0 });
		await runNode(keyed, { rows: rows(1) });
		again.push(await runNode(keyed, { rows: rows(1) }));
		expect(again.map(({ sms }) => sms[0].detail)).toEqual([
			expect.stringMatching(/^The same text .*, or is waiting/),
			expect.stringMatching(/^This row's result .*, or is waiting/),
			expect.stringMatching(/'Send Once Key' .*, or is waiting/),
		]);
	});

	test('does not advise a reply of START, which SMSOnlineGH cannot pass on', async () => {
		await runNode({ resource: 'optOut', operation: 'add', to: '{$phone}' }, { rows: rows(1) });
		const [{ detail }] = (await runNode(send(), { rows: rows(1) })).sms;
		expect(detail).toContain('use Opt-Out List, Remove');
		expect(detail).not.toContain('START');
	});
});
