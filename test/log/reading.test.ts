import { range } from 'es-toolkit';
import { PAGE_ROWS } from '../../nodes/store/search';
import {
	AMA,
	clock,
	DAY,
	entry,
	ESI,
	KOFI,
	LOST,
	onBothDatabases,
	open,
	REFUSED,
	reply,
	report,
	send,
	START,
} from './support';

onBothDatabases(() => {
	test('lists and sums a campaign, for its own credential only', async () => {
		const [log, other] = [await open(), await open({ owner: 'b' })];
		const may = (to: string) => entry(to, { campaign: 'May', segments: 2 });
		await send(log, [may(AMA)], { answer: { messageId: '1', batchId: 'done' } });
		await send(log, [may(KOFI)], { answer: REFUSED });
		clock.ms += DAY;
		await send(log, [may(ESI)], { answer: { ...LOST, batchId: 'open' } });
		await log.recordEvents([
			report('delivered', { messageId: '1', cost: 0.1, currency: 'USD' }),
			reply(AMA, 'STOP'),
		]);
		await send(log, [may(AMA), entry(KOFI, { text: 'Other' })]);

		expect(await log.summarise({ campaign: 'May' })).toEqual({
			states: { delivered: 1, pending: 0, undelivered: 1, unknown: 1, not_sent: 1 },
			reasons: { no_credit: 1, no_reply: 1, opted_out: 1 },
			...{ replies: 1, optOuts: 1, segments: 4, cost: null, currency: null },
			...{ scheduled: 0, overdue: 0 },
		});
		expect(await log.summarise({ to: [AMA] })).toMatchObject({ cost: 0.1, currency: 'USD' });
		const numbers = async (filter, limit?) =>
			(await log.list(filter, limit)).map(({ sms }) => sms.to);
		expect(await numbers({}, 2)).toEqual([KOFI, AMA]);
		expect(await numbers({ campaign: 'May', sinceMs: START + 1 })).toEqual([AMA, ESI]);
		expect(await numbers({ state: 'pending', to: [KOFI, ESI] })).toEqual([KOFI]);
		expect(await log.openBatches({ campaign: 'May' })).toEqual(['open']);

		expect(await other.erase([AMA])).toEqual([{ messages: 0, replies: 0, otherOwners: ['first'] }]);
		expect([await other.list({}), await other.list({ to: [AMA] })]).toEqual([[], []]);
		expect((await other.summarise({})).states.delivered).toBe(0);
		expect(await numbers({ to: [AMA] })).toEqual([AMA, AMA]);
	});

	test('lists of several pages come whole, in order, and with their replies', async () => {
		const log = await open();
		const numbers = range(PAGE_ROWS + 2).map((index) => `+233241${100_000 + index}`);
		await send(
			log,
			numbers.map((to) => entry(to)),
		);
		await log.recordEvents([reply(numbers[0], 'Thanks')]);
		for (const filter of [{}, { to: numbers }]) {
			const found = await log.list(filter);
			expect(found.map(({ sms }) => sms.to)).toEqual(numbers.toReversed());
			expect(found.flatMap(({ sms }) => sms.replies.map(() => sms.to))).toEqual([numbers[0]]);
		}
		expect(await log.list({}, PAGE_ROWS + 1)).toHaveLength(PAGE_ROWS + 1);
	});

	test('any text and any row come back as they went in', async () => {
		const log = await open();
		const text = "'); drop table sms_messages; -- \0 \ud83d 退订 😀 \\u0000 $1 ?";
		const row = { [text]: text, nested: { list: [1, null] }, big: 10n, sms: { status: 'failed' } };
		await send(log, [entry(AMA, { text, row, campaign: text, onceKey: text })], {
			answer: { messageId: text },
		});
		await log.recordEvents([reply(AMA, text), report('delivered', { messageId: text })]);
		const [found] = await log.list({ campaign: text });
		expect(found.row).toEqual({ [text]: text, nested: { list: [1, null] }, big: '10' });
		expect(found.sms).toMatchObject({ text, state: 'delivered', replies: [{ text }] });
	});

	test('without content, no text or row is kept, and protection holds', async () => {
		const log = await open();
		const secret = entry(AMA, { text: 'Private', row: { note: 'Private' } });
		await send(log, [secret], {
			keepContent: false,
			answer: { messageId: '1' },
		});
		const messages = await log.recordEvents([
			report('failed', { messageId: '1', detail: 'Private' }),
		]);
		expect(JSON.stringify([messages, await log.list({})])).not.toContain('Private');
		expect((await send(log, [secret], { repeatWindowMs: DAY })).words).toEqual([
			'skipped duplicate',
		]);
	});

	test.each([
		[
			'an erase',
			async (log) =>
				expect(await log.erase([AMA, KOFI])).toEqual([
					{ messages: 1, replies: 1, otherOwners: [] },
					{ messages: 0, replies: 0, otherOwners: [] },
				]),
		],
		['its days', async () => void (clock.ms += 91 * DAY)],
	])('content goes with %s, while counts, keys and opt-outs stay', async (_, forget) => {
		const log = await open();
		const keyed = entry(AMA, { onceKey: 'k' });
		await send(log, [keyed], { answer: { messageId: '1' } });
		await log.recordEvents([reply(AMA, 'STOP')]);
		await forget(log);
		expect(await log.list({})).toEqual([]);
		expect(await log.recordEvents([report('delivered', { messageId: '1', to: AMA })])).toEqual([
			null,
		]);
		expect(await log.summarise({})).toMatchObject({
			states: { delivered: 1 },
			replies: 1,
			optOuts: 1,
		});
		expect((await send(log, [keyed])).words).toEqual(['skipped opted_out']);
		expect((await send(log, [keyed], { ignoreOptOuts: true })).words).toEqual([
			'skipped already_sent',
		]);
	});

	test('fewer days apply to what is stored, and a credential out of use is tidied by the others', async () => {
		await send(await open(), [entry(AMA)]);
		await send(await open({ owner: 'gone', keepDays: 5 }), [entry(KOFI)]);
		clock.ms += 10 * DAY;
		expect(await (await open()).list({})).toHaveLength(1);
		expect(await (await open({ keepDays: 7 })).list({})).toEqual([]);
		expect(await (await open({ owner: 'gone', keepDays: 90 })).list({})).toEqual([]);
	});
});
