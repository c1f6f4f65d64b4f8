// A query that reads the whole log is right on a small one, and so no other test would notice it.
import { CompiledQuery, SqliteQueryCompiler } from 'kysely';
import { mergeAccounts } from '../../nodes/store/merge';
import { hasProviderSchedules, unknownBetween } from '../../nodes/store/waiting';
import { AMA, claimsOn, clock, DAY, entry, KOFI, open, reply, report, send } from './support';

/** SQLite's plan for each statement of the work that reads messages. */
async function plansOf(work: (log) => Promise<unknown>) {
	const log = await open();
	const compile = jest.spyOn(SqliteQueryCompiler.prototype, 'compileQuery');
	await work(log);
	const queries = compile.mock.results.map(({ value }) => value);
	compile.mockRestore();
	const plans: string[] = [];
	for (const { sql, parameters } of queries) {
		const explain = CompiledQuery.raw(`explain query plan ${sql}`, parameters);
		const { rows } = await log.read(({ session }) => session.db.executeQuery(explain));
		plans.push(...rows.map((row) => row!['detail']).filter((step) => /sms_messages/.test(step)));
	}
	return plans;
}

test('a claim finds earlier messages through the narrowest indexes', async () => {
	const plans = await plansOf(async (log) => {
		await log.purge();
		await claimsOn(log, { repeatWindowMs: null }).preview([entry(AMA, { onceKey: 'k' })]);
	});
	expect(plans.slice(-4).map((step) => /INDEX sms_messages_(.*)/.exec(step)![1])).toEqual([
		'person (person=? AND due_at>?)',
		'changed (person=?)',
		'unsent (person=?)',
		'once (once_key=?)',
	]);
});

test("nothing in a message's life reads all messages", async () => {
	const plans = await plansOf(async (log) => {
		const limits = { maxSegmentsPerDay: 9, maxPerNumberPerDay: 1, maxCodesPerHour: 9 };
		const { verdicts } = await send(log, [entry(AMA, { campaign: 'May' })], limits);
		await claimsOn(log).finish(verdicts, { isComplete: true });
		await claimsOn(log).finish([], { isComplete: true });
		await log.recordEvents([report('delivered', { to: AMA, messageId: 'a' }), reply(AMA, 'STOP')]);
		await send(log, [entry(KOFI)]);
		for (const filter of [{}, { campaign: 'May' }, { to: [AMA] }, { state: 'pending' }]) {
			await log.list(filter);
			await log.summarise(filter);
			await log.openBatches(filter);
		}
		await log.read(hasProviderSchedules);
		await log.read((tx) => unknownBetween(tx, 0, tx.nowMs));
		await log.erase([AMA]);
		await log.write((tx) => mergeAccounts(tx, ['second', 'first']));
		clock.ms += 100 * DAY;
		await log.purge();
	});
	expect(plans.length).toBeGreaterThan(30);
	expect(plans.filter((step) => !step.startsWith('SEARCH'))).toEqual([]);
});
