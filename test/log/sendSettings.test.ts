import { isoTime } from '../../nodes/sms/events';
import { settingsKeyOf } from '../../nodes/send/claim/toOutbox';
import { AMA, clock, DAY, entry, KOFI, LOST, MINUTE, onBothDatabases, open, send } from './support';

onBothDatabases(() => {
	test('settings stay while a later message is under way, also behind an unknown one of its run', async () => {
		const log = await open();
		const later = { sendAt: isoTime(clock.ms + 2 * DAY), heldBy: 'provider' };
		await send(log, [entry(AMA), entry(KOFI, later)], { answer: LOST });
		const key = settingsKeyOf(undefined);
		const names = () =>
			log.read(({ session }) =>
				session.db.selectFrom('sms_account_state').select('name').where('name', '=', key).execute(),
			);
		clock.ms += 120 * MINUTE;
		await log.purge();
		expect(await names()).toHaveLength(1);
		clock.ms += 4 * DAY;
		await log.purge();
		expect(await names()).toEqual([]);
	});
});
