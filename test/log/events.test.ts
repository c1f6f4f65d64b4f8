import { mergeAccounts } from '../../nodes/store/merge';
import {
	AMA,
	clock,
	DAY,
	entry,
	KOFI,
	LOST,
	MINUTE,
	onBothDatabases,
	open,
	reply,
	report,
	claimsOn,
	send,
	START,
	states,
	answered,
} from './support';

function orders<T>(all: T[]): T[][] {
	if (all.length < 2) return [all];
	return all.flatMap((one) =>
		orders(all.filter((other) => other !== one)).map((rest) => [one, ...rest]),
	);
}

onBothDatabases(() => {
	test.each([
		[['answer', 'sent', 'delivered'], 'delivered'],
		[['answer', 'pending', 'failed'], 'undelivered'],
		[['answer', 'failed', 'delivered'], 'delivered'],
		[['answer', 'sent', 'cancelled'], 'not_sent'],
	])('%j in any order ends as %s', async (steps, state) => {
		const log = await open();
		for (const [index, order] of orders(steps).entries()) {
			const [to, messageId] = [`+23324100000${index}`, `id${index}`];
			const sending = claimsOn(log);
			const claimed = await sending.claim([entry(to)]);
			for (const step of order) {
				if (step === 'answer') await sending.settle(answered(claimed, { messageId }));
				else await log.recordEvents([report(step, { messageId, to: index % 2 ? to : null })]);
			}
		}
		expect(await states(log)).toEqual(Array(6).fill(state));
	});

	test('a report logged before two accounts were joined counts when it is read again', async () => {
		const [log, second] = [await open(), await open({ owner: 'second' })];
		await send(log, [entry(AMA)], { answer: { messageId: 'a' } });
		const delivered = report('delivered', { messageId: 'a', to: AMA });
		await second.recordEvents([delivered]);
		await log.write((tx) => mergeAccounts(tx, [log.account.owner, 'second']));
		await log.recordEvents([delivered]);
		expect(await states(log)).toEqual(['delivered']);
	});

	test('a log that was opened before its account joined another writes to the joint one', async () => {
		const [log, second] = [await open(), await open({ owner: 'second' })];
		await send(log, [entry(AMA)], { answer: { messageId: 'a' } });
		await log.write((tx) => mergeAccounts(tx, [log.account.owner, 'second']));
		await second.recordEvents([report('delivered', { messageId: 'a', to: AMA })]);
		expect(await states(log)).toEqual(['delivered']);
	});

	test("a report settles an unknown message by the caller's id, its batch, or its number alone", async () => {
		const log = await open();
		await send(
			log,
			[entry(AMA, { messageId: 'ABC' }), entry(AMA, { messageId: 'DEF' }), entry(KOFI)],
			{ answer: null },
		);
		await send(log, [entry(AMA)], { answer: { batchId: 'b' } });
		await log.recordEvents([
			report('delivered', { messageId: 'def', to: AMA }),
			report('sent', { messageId: '7', to: KOFI }),
			report('failed', { messageId: '7', to: KOFI }),
			report('delivered', { messageId: '8', batchId: 'b', to: AMA }),
		]);
		expect(await states(log)).toEqual(['unknown', 'delivered', 'undelivered', 'delivered']);
		expect((await log.list({ to: [KOFI] }))[0].sms).toMatchObject({
			messageId: '7',
			reason: 'undeliverable',
		});
	});

	test('a report that could be about another message settles nothing', async () => {
		const log = await open();
		await send(log, [entry(AMA), entry(AMA), entry(KOFI)], { answer: LOST });
		await log.recordEvents([
			report('failed', { messageId: '1', to: AMA }),
			report('failed', { messageId: '2', to: KOFI }, START - DAY),
		]);
		await (
			await open({ owner: 'b' })
		).recordEvents([report('failed', { messageId: '3', to: KOFI })]);
		expect(await states(log)).toEqual(['unknown', 'unknown', 'unknown']);
	});

	test("the send's answer takes back a report that was another message's", async () => {
		const log = await open();
		const sending = claimsOn(log);
		const claimed = await sending.claim([entry(AMA)]);
		await log.recordEvents([report('failed', { messageId: 'stray', to: AMA })]);
		await sending.settle(answered(claimed, { messageId: 'own' }));
		expect((await log.list({}))[0].sms).toMatchObject({
			state: 'pending',
			messageId: 'own',
			reason: null,
		});
	});

	test('a reply belongs to the latest message that had gone to its number, once', async () => {
		const log = await open();
		await send(log, [entry(AMA, { text: 'Old' })]);
		clock.ms += MINUTE;
		const { ids } = await send(log, [
			entry(AMA, { text: 'Coming?', campaign: 'May', row: { name: 'Ama' } }),
		]);
		await send(log, [entry(AMA, { text: 'Later', sendAt: new Date(START + DAY).toISOString() })]);
		clock.ms += MINUTE;
		const yes = reply(AMA, 'Yes');
		const message = {
			logId: ids[0],
			campaign: 'May',
			state: 'pending',
			text: 'Coming?',
			row: { name: 'Ama' },
		};
		expect(await log.recordEvents([yes, yes, reply(KOFI, 'Who?')])).toEqual([
			message,
			message,
			null,
		]);
		expect(await log.recordEvents([yes])).toEqual([message]);
		expect(await (await open({ owner: 'b' })).recordEvents([yes])).toEqual([null]);
		expect((await log.list({ campaign: 'May' }))[0].sms.replies).toEqual([
			{ text: 'Yes', receivedAt: yes.occurredAt, optOut: false },
		]);
		expect((await log.summarise({})).replies).toBe(1);
	});

	test.each([
		[['STOP', 'START'], 'go'],
		[['STOP', 'START', 'STOP'], 'skipped opted_out'],
	])('%j counts in the order of its times', async (said, word) => {
		const log = await open();
		for (const [index, order] of orders([...said.keys()]).entries()) {
			const to = `+23324100000${index}`;
			for (const place of order)
				await log.recordEvents([reply(to, said[place], START - DAY + place * 1000)]);
			expect((await send(log, [entry(to)])).words).toEqual([word]);
		}
	});

	test("a second reading of a reply adds a trigger's own word, but not one that it took off", async () => {
		const log = await open();
		const replies = [reply(AMA, 'CANCEL'), reply(KOFI, 'Pineapple')];
		await log.recordEvents(replies);
		await log.recordEvents(replies.map((event) => ({ ...event, optOut: true })));
		expect((await log.listOptOuts()).map(({ to }) => to)).toEqual([KOFI]);
	});

	test('a STOP from a number without its country code finds the person who was texted', async () => {
		const log = await open();
		await send(log, [entry(AMA, { country: 'GH' })]);
		await log.recordEvents([reply(AMA.replace('+233', '0'), 'STOP')]);
		expect((await send(log, [entry(AMA)])).words).toEqual(['skipped opted_out']);
	});

	test('STOP holds against a START of the same second, or one dated in the future', async () => {
		const log = await open();
		await log.recordEvents([
			reply(AMA, 'STOP'),
			reply(AMA, 'START'),
			reply(KOFI, 'START', START + DAY),
		]);
		clock.ms += MINUTE;
		await log.recordEvents([reply(KOFI, 'STOP')]);
		expect((await send(log, [entry(AMA), entry(KOFI)])).words).toEqual(
			Array(2).fill('skipped opted_out'),
		);
	});

	test('the list is shared, its numbers are private, and a change by hand outlasts a repeat', async () => {
		const [log, other] = [await open(), await open({ owner: 'b' })];
		const stop = reply(AMA, 'STOP', START + MINUTE);
		await log.recordEvents([stop]);
		expect(await log.setOptedOut([AMA, KOFI], true)).toEqual([false, true]);
		expect(await log.listOptOuts([AMA])).toEqual([
			{ to: AMA, optedOutAt: stop.occurredAt, source: 'reply' },
		]);
		expect(await other.listOptOuts()).toEqual([]);
		expect((await send(await open({ owner: 'c', logName: 'shop' }), [entry(AMA)])).words).toEqual([
			'go',
		]);
		expect(await log.setOptedOut([AMA], false)).toEqual([true]);
		await log.recordEvents([stop]);
		expect((await log.listOptOuts()).map(({ to }) => to)).toEqual([KOFI]);
		expect((await send(other, [entry(AMA), entry(KOFI)])).words).toEqual([
			'go',
			'skipped opted_out',
		]);
	});

	test('an event is handed to each trigger once, and again if it never started the workflow', async () => {
		const log = await open();
		const first = await log.handOver('trigger', ['a', 'b']);
		expect((await log.handOver('other', ['a'])).fresh).toEqual(new Set(['a']));
		expect((await log.handOver('trigger', ['b'])).fresh).toEqual(new Set());
		await first.finish(true);
		const second = await log.handOver('trigger', ['b', 'c']);
		expect(second.fresh).toEqual(new Set(['c']));
		await second.finish(false);
		expect((await log.handOver('trigger', ['a', 'c'])).fresh).toEqual(new Set(['c']));
		// That caller died.
		clock.ms += MINUTE;
		expect((await log.handOver('trigger', ['a', 'c'])).fresh).toEqual(new Set(['c']));
	});
});
