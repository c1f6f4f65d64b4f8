import { attempt, Fault } from '../../core/fault';
import { futureTime, lacksTimeOfDay } from '../../sms/time/dates';
import { quietZoneFor, zoneFor, zonesOf } from '../../sms/time/zones';
import { sendTime } from '../timetable';
import type { Timetable } from '../timetable';
import type { Recipient, RowTiming } from '../types';

/** When one recipient's message goes out. With a fault, the time is kept as far as it is known. */
export interface Schedule extends Pick<
	Recipient,
	'askedAtMs' | 'sendAtMs' | 'heldBy' | 'zone' | 'rowZone' | 'quietZone'
> {
	readonly fault: Fault | null;
}

type Subject = Pick<Recipient, 'country' | 'draft'>;

const AT_ONCE: Schedule = {
	askedAtMs: null,
	sendAtMs: null,
	heldBy: null,
	zone: null,
	quietZone: null,
	fault: null,
};

function zoneOf(zone: string | Fault, resolve: (zone: string) => string): string | Fault {
	if (zone instanceof Fault) return new Fault('invalid_time', zone.message);
	return attempt(() => resolve(zone));
}

/** Many rows ask for the same time, so each different request is worked out once. */
export class Scheduler {
	private readonly known = new Map<string, Schedule>();

	constructor(
		private readonly timetable: Timetable,
		private readonly nowMs: number,
	) {}

	/** `earlierMs` is the time of an earlier node's result, which counts where the row asks for none. */
	schedule(timing: RowTiming, subject: Subject, earlierMs: number | null): Schedule {
		const { country, draft } = subject;
		const hasQuietHours = this.timetable.quietHours ?? draft?.quietRule;
		if (timing.asked === null && earlierMs === null && !hasQuietHours) return AT_ONCE;
		const key = JSON.stringify(
			[timing, country, draft?.scheduleFault, draft?.quietRule, earlierMs],
			(_, part: unknown) => (part instanceof Fault ? { fault: part.message } : part),
		);
		const schedule = this.known.get(key) ?? this.workOut(timing, subject, earlierMs);
		this.known.set(key, schedule);
		return schedule;
	}

	private workOut(
		timing: RowTiming,
		{ country, draft }: Subject,
		earlierMs: number | null,
	): Schedule {
		const { asked } = timing;
		if (asked instanceof Fault) return { ...AT_ONCE, fault: asked };
		const rowZone = zoneOf(timing.zone, (zone) => zoneFor(zone, [country], 'Time Zone'));
		const time = asked && attempt(() => futureTime(asked, rowZone, this.nowMs));
		if (time instanceof Fault) return { ...AT_ONCE, fault: time };

		// A failed row keeps its time, or another provider that takes it over would send it early.
		const askedAtMs = time?.ms ?? earlierMs;
		const kept = { ...AT_ONCE, askedAtMs, sendAtMs: askedAtMs };
		const quietZone =
			this.timetable.quietHours && zoneOf(timing.quietZone, (zone) => quietZoneFor(zone, country));
		if (quietZone instanceof Fault) return { ...kept, fault: quietZone };
		const due = attempt(() =>
			sendTime(this.timetable, { askedAtMs, quietZone, draft }, this.nowMs),
		);
		if (due instanceof Fault) return { ...kept, fault: due };
		const { sendAtMs, heldBy } = due;
		// A date without a time would go at midnight, unless quiet hours have moved it to the morning.
		if (asked && !time?.hasTime && sendAtMs === askedAtMs)
			return { ...kept, fault: lacksTimeOfDay(asked.text) };
		const ownZone = rowZone instanceof Fault ? undefined : rowZone;
		const askedZone = time?.zone ?? ownZone ?? null;
		const isMovedInOneZone = sendAtMs !== askedAtMs && quietZone && zonesOf(quietZone).length === 1;
		const zone = isMovedInOneZone ? quietZone : askedZone;
		return { askedAtMs, sendAtMs, heldBy, zone, rowZone: ownZone, quietZone, fault: null };
	}
}
