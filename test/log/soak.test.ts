import { findLocation } from '../../nodes/store/database/location';
import { openSoakDatabase } from '../../tools/soak/database';
import { playSchedule } from '../../tools/soak/schedule';
import { cases } from '../support/length';

const SCHEDULES = cases(120);

let database;
beforeEach(async () => (database = await openSoakDatabase(findLocation(process.env))));
afterEach(() => database.close());

test(`${SCHEDULES} schedules of faults break no promise`, async () => {
	const played = [];
	for (let seed = 1; seed <= SCHEDULES; seed++) played.push(await playSchedule(seed, database));
	expect(
		played.flatMap(({ violations }, index) =>
			violations.map((text) => `seed ${index + 1}: ${text}`),
		),
	).toEqual([]);
	for (const theme of ['campaign', 'events', 'later'])
		for (const figure of ['messages', 'crashes', 'stops'])
			expect(played.filter((one) => one.theme === theme && one[figure]).length).toBeGreaterThan(
				SCHEDULES / 24,
			);
}, 600_000);

test.each([20_252, 57_290])(
	'a held message stays when one worker puts it back while another gives up on it (seed %i)',
	async (seed) => {
		const { story, violations } = await playSchedule(seed, database);
		expect(violations).toEqual([]);
		expect(story).toContainEqual(expect.stringContaining('overdue, and will be tried again'));
	},
);

test.each([
	['race', /double send/],
	['stop', /text after STOP/],
	['handover', /lost event: .* started no workflow/],
	['overlap', /lost event: .* is not logged/],
	['strangers', /wrong state/],
	['keywords', /text after STOP/],
	['clock', /early text/],
	['key', /double send/],
	['deaf', /text after STOP: \S+$/],
	['deaf', /text after STOP: .* still waits/],
	['cancel', /text after cancel/],
	['mute', /dropped in silence/],
] as const)(
	'the break %s is found out as %s',
	async (broken, violation) => {
		let found = [];
		for (let seed = 1; seed <= 200 && !found.some((text) => violation.test(text)); seed++)
			found = (await playSchedule(seed, database, broken)).violations;
		expect(found).toContainEqual(expect.stringMatching(violation));
	},
	600_000,
);
