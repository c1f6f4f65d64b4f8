// An update is a send, so it passes the guards of the send that scheduled the message.
import { sum, uniq } from 'es-toolkit';
import { Fault } from '../../core/fault';
import type { Revision } from '../../providers/common/contract';
import { endOfQuiet } from '../../sms/time/quietHours';
import { quietZoneFor } from '../../sms/time/zones';
import { readState } from '../../store/accountState';
import { contentOf } from '../../store/content';
import type { Transaction } from '../../store/log';
import type { MessageRow, ScheduleFacts } from '../../store/schema/tables';
import { isInOutbox } from '../../store/waiting';
import { History } from '../claim/history';
import { limitHold } from '../claim/limits';
import { OPTED_OUT } from '../claim/rules';
import { isExcluded } from '../plan/optOutList';
import { lengthFault } from '../plan/plan';
import { NO_RULES, revisedRows } from './scheduleChanges';
import type { SendSettings } from '../types';

/** What the log knows of one schedule. It knows nothing of one that was made without it. */
export interface LoggedSchedule {
	id: string;
	waiting: MessageRow[];
	settings: SendSettings | undefined;
}

export function factsOf(message: MessageRow): ScheduleFacts {
	return contentOf(message)?.schedule ?? {};
}

export async function loggedSchedule(
	tx: Transaction,
	id: string,
	waiting: MessageRow[],
): Promise<LoggedSchedule> {
	const key = waiting.map((message) => factsOf(message).settingsKey).find(Boolean);
	return { id, waiting, settings: key ? await readState<SendSettings>(tx, key) : undefined };
}

/** As in a send, a time in quiet hours becomes their end. */
export function outsideQuietHours({ waiting, settings }: LoggedSchedule, atMs: number): number {
	const hours = settings?.policy.quietHours;
	if (!hours) return atMs;
	const zones = uniq(waiting.flatMap((message) => factsOf(message).quietZone ?? []));
	const [endMs = atMs, ...others] = uniq(zones.map((zone) => endOfQuiet(atMs, [{ hours, zone }])));
	if (others.length === 0) return endMs;
	throw new Fault(
		'invalid_time',
		"That time is in the quiet hours of some of this schedule's recipients. Nothing was changed. Choose another time, or cancel the schedule and send anew.",
	);
}

function newcomerFault(
	{ settings }: LoggedSchedule,
	{ to, country = null, sendAtMs }: Revision,
): Fault | null {
	const { allowedCountries = [], excluded, quietZone, policy } = settings ?? {};
	if (excluded && isExcluded(excluded, { to, country })) {
		return new Fault(
			'opted_out',
			`${to} is on the 'Do Not Send To' list of the send that made this schedule. Nothing was changed. Leave it out, or give it a send of its own.`,
		);
	}
	if (allowedCountries.length > 0 && !allowedCountries.includes(String(country))) {
		return new Fault(
			'country_not_allowed',
			`${to} is outside the 'Allowed Countries' of the send that made this schedule. Nothing was changed. Give it a send of its own.`,
		);
	}
	if (!policy?.quietHours || !quietZone) return null;
	const zone = quietZoneFor(quietZone, country);
	if (endOfQuiet(sendAtMs, [{ hours: policy.quietHours, zone }]) === sendAtMs) return null;
	return new Fault(
		'invalid_time',
		`This schedule is due in the quiet hours of ${to}. Nothing was changed. Give it a send of its own.`,
	);
}

/** Rejects unless every revised message may go. */
export async function guardUpdate(
	tx: Transaction,
	schedule: LoggedSchedule,
	revisions: readonly Revision[],
): Promise<void> {
	const { id, waiting, settings } = schedule;
	const { rules = NO_RULES, maxSegments = Infinity } = settings ?? {};
	for (const revision of revisions) {
		const fault =
			lengthFault({ cost: revision.cost ?? null }, maxSegments) ??
			(revision.isNew ? newcomerFault(schedule, revision) : null);
		if (fault) throw fault;
	}

	const changes = revisedRows(tx, id, waiting, revisions);
	const growths = changes.map(({ row, old }) => Math.max(0, row.segments - (old?.segments ?? 0)));
	const maxSegmentsPerDay = growths.some(Boolean) ? rules.maxSegmentsPerDay : null;
	const run = { ...rules, maxSegmentsPerDay, repeatWindowMs: 0, id: '', node: '', byHand: false };
	const history = new History(tx, run);
	const rows = changes.map(({ row }) => row);
	for (const row of rows) history.add(row);
	await history.loadUsage(sum(growths));
	await history.load(rows, []);
	for (const [index, row] of rows.entries()) {
		const others = history.of(row.person).filter((other) => other.submitted && other !== row);
		// The old segments are counted already.
		const overLimit = limitHold({ ...row, segments: growths[index] }, others, history);
		const canWait = rules.waitsOverLimit && isInOutbox(row);
		const hold = history.optedOut.has(row.person) ? OPTED_OUT : !canWait && overLimit;
		if (hold) {
			const detail = `Nothing was changed, because of ${revisions[index].to}. ${hold.message}`;
			throw new Fault(hold.reason, detail);
		}
		history.segments += growths[index];
	}
}
