// When a message goes out, and who holds it until then.
import { DAY_MS, MINUTE_MS } from '../core/durations';
import { attempt, Fault } from '../core/fault';
import type { ScheduleRules } from '../providers/common/contract';
import type { Holder } from '../sms/result';
import { endOfQuiet } from '../sms/time/quietHours';
import type { QuietHours } from '../sms/time/quietHours';
import type { Recipient } from './types';

export interface Timetable {
	providerName: string;
	/** Absent where the provider cannot schedule. */
	rules: ScheduleRules | undefined;
	quietHours: QuietHours | null;
	heldBy: Holder | 'auto';
	canProviderCancel: boolean;
	/** Whether a published trigger of this account could send what the log holds. */
	hasWorker: boolean;
	/** Whether a STOP could come in through another account's trigger. */
	hearsOtherStops: boolean;
}

export type Timing = Pick<Recipient, 'sendAtMs' | 'heldBy'>;

type Asking = Pick<Recipient, 'askedAtMs' | 'quietZone' | 'draft'>;

const AT_ONCE: Timing = { sendAtMs: null, heldBy: null };

export function workerRemedy(providerName: string): string {
	return `publish a workflow with an SMS Dispatch Trigger for this ${providerName} account, and keep 'Use Message Log' on`;
}

function afterQuiet({ quietHours }: Timetable, { quietZone, draft }: Asking, ms: number): number {
	const rules = quietHours && quietZone ? [{ hours: quietHours, zone: quietZone }] : [];
	if (draft?.quietRule) rules.push(draft.quietRule);
	return rules.length === 0 ? ms : endOfQuiet(ms, rules);
}

function atProvider(timetable: Timetable, message: Asking, nowMs: number): Timing {
	const { providerName, rules } = timetable;
	const { askedAtMs, draft } = message;
	if (!rules) {
		const cause = askedAtMs === null ? 'It is quiet hours now' : 'This row has a send time';
		throw new Fault('cannot_schedule', `${cause}, and ${providerName} cannot schedule.`);
	}
	if (draft?.scheduleFault) throw draft.scheduleFault;
	let atMs = afterQuiet(timetable, message, askedAtMs ?? nowMs);
	// The extra minute keeps the end of quiet hours from being past when the request arrives.
	if (atMs !== askedAtMs) atMs = Math.max(atMs, nowMs + rules.minLeadMs + MINUTE_MS);
	atMs = afterQuiet(timetable, message, Math.ceil(atMs / rules.stepMs) * rules.stepMs);
	if (atMs > nowMs + rules.minLeadMs && atMs <= nowMs + rules.maxLeadMs)
		return { sendAtMs: atMs, heldBy: 'provider' };
	throw new Fault(
		'invalid_time',
		`${providerName} schedules from ${rules.minLeadMs / MINUTE_MS} minutes to ${rules.maxLeadMs / DAY_MS} days ahead. Choose a time in that span.`,
	);
}

/** The time is never earlier than asked. Throws a Fault if nobody can hold the message. */
export function sendTime(timetable: Timetable, message: Asking, nowMs: number): Timing {
	const { providerName, heldBy, hasWorker, canProviderCancel, hearsOtherStops } = timetable;
	const sendAtMs = afterQuiet(timetable, message, message.askedAtMs ?? nowMs);
	if (message.askedAtMs === null && sendAtMs === nowMs) return AT_ONCE;

	const remedy = workerRemedy(providerName);
	if (heldBy === 'n8n') {
		if (hasWorker) return { sendAtMs, heldBy };
		throw new Fault(
			'cannot_schedule',
			`Nothing would send this at its time. To let n8n hold it, ${remedy}.`,
		);
	}
	const scheduled = attempt(() => atProvider(timetable, message, nowMs));
	if (heldBy === 'auto' && hasWorker && (scheduled instanceof Fault || !canProviderCancel))
		return { sendAtMs, heldBy: 'n8n' };
	if (scheduled instanceof Fault) {
		const step = heldBy === 'auto' ? remedy : "remove the option 'Held By'";
		throw new Fault(scheduled.reason, `${scheduled.message} To let n8n hold it instead, ${step}.`);
	}
	if (heldBy === 'provider' || hasWorker || !hearsOtherStops) return scheduled;
	throw new Fault(
		'cannot_schedule',
		`A STOP could come in through another account, and nothing would take this message back. Either ${remedy}, or set 'Held By' to Provider.`,
	);
}
