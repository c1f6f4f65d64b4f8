import fc from 'fast-check';
import { AMA, clock, DAY, entry, ESI, KOFI, onBothDatabases, open, REFUSED, send } from './support';

const PEOPLE = [AMA, KOFI, ESI];

const runs = fc.array(
	fc.record({
		hoursLater: fc.constantFrom(0, 1, 13, 25),
		messages: fc.array(fc.tuple(fc.constantFrom(...PEOPLE), fc.integer({ min: 1, max: 3 })), {
			maxLength: 4,
		}),
		maxSegmentsPerDay: fc.constantFrom(null, 8, 20),
		maxPerNumberPerDay: fc.constantFrom(null, 2, 4),
		isRefused: fc.constantFrom(false, false, true),
	}),
	{ minLength: 8, maxLength: 12 },
);

onBothDatabases(() => {
	test('both daily limits count exactly what went in 24 hours, from runs without a limit too', async () => {
		let serial = 0;
		const play = async (steps) => {
			const log = await open({ owner: `account ${++serial}`, logName: `log ${serial}` });
			const gone: Array<{ to: string; segments: number; atMs: number }> = [];
			for (const { hoursLater, messages, isRefused, ...limits } of steps) {
				clock.ms += hoursLater * 3_600_000 + 1;
				const today = gone.filter(({ atMs }) => atMs > clock.ms - DAY);
				const expected = messages.map(([to, segments]) => {
					const used = today.reduce((sum, one) => sum + one.segments, 0);
					const own = today.filter((one) => one.to === to).length;
					const fits =
						used + segments <= (limits.maxSegmentsPerDay ?? Infinity) &&
						own < (limits.maxPerNumberPerDay ?? Infinity);
					if (!fits) return 'skipped over_limit';
					today.push({ to, segments, atMs: clock.ms });
					if (!isRefused) gone.push(today.at(-1)!);
					return 'go';
				});
				const entries = messages.map(([to, segments]) =>
					entry(to, { segments, text: `${++serial}` }),
				);
				const { words } = await send(log, entries, { ...limits, answer: isRefused ? REFUSED : {} });
				expect(words).toEqual(expected);
			}
		};
		await fc.assert(fc.asyncProperty(runs, play), { seed: 27, numRuns: 15 });
	});
});
