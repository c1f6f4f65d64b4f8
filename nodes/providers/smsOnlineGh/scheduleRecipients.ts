// https://dev.smsonlinegh.com/docs/v5/http/rest/messaging/scheduling.html
import { randomUUID } from 'node:crypto';
import { Fault, quoted } from '../../sms/fault';
import type { ScheduleChanges, Target } from './scheduleChanges';
import type { ScheduledRecipient } from './schedules';
import { isSafeValue } from './wire';
import type { Destination } from './wire';

interface RecipientPlan {
	kept: ScheduledRecipient[];
	removed: ScheduledRecipient[];
	added: Destination[];
	updated: Destination[];
}

function find(recipients: ScheduledRecipient[], target: Target): ScheduledRecipient[] {
	const found = recipients.filter((entry) =>
		'id' in target ? entry.messageId === target.id : entry.to === target.to,
	);
	if (found.length > 0) return found;
	throw new Fault(
		'not_found',
		`${quoted('id' in target ? target.id : target.to)} is not a recipient of this scheduled message. Nothing was changed. Get the scheduled message to see its recipients.`,
	);
}

function destination(to: string | null, id: string | null, values: string[]): Destination {
	return {
		number: to?.slice(1) ?? '',
		id: id ?? undefined,
		values: values.length > 0 ? values : undefined,
	};
}

function checkValues({ values = [] }: Destination, needed: number): void {
	if (values.length !== needed) {
		throw new Fault(
			'missing_value',
			`This scheduled message takes ${needed} values for each recipient, not ${values.length}. Correct 'Values'.`,
		);
	}
	if (!values.every((value) => isSafeValue(value, 'xml'))) {
		throw new Fault(
			'invalid_value',
			'A value for a scheduled message cannot hold "{$". Send that row with the operation Send Personalised.',
		);
	}
}

/** Gives a test for whether it has been asked about this phone with these values before. */
function repeatCheck(): (phone: string | null, values?: string[]) => boolean {
	const seen = new Set<string>();
	return (phone, values) => {
		const key = JSON.stringify([phone, values]);
		if (seen.has(key)) return true;
		seen.add(key);
		return false;
	};
}

function refuseRepeats(recipients: Destination[]): void {
	const isRepeat = repeatCheck();
	const repeat = recipients.find(({ number, values }) => isRepeat(number, values));
	if (!repeat) return;
	throw new Fault(
		'invalid_value',
		`The change would give +${repeat.number} the same message twice. Nothing was changed. Remove the old recipient instead.`,
	);
}

/** What an update does to a schedule's recipients. It gives no phone the same message twice. */
export function planRecipients(
	stored: ScheduledRecipient[],
	changes: ScheduleChanges,
	variables: number,
): RecipientPlan {
	const recipients = stored.filter((entry) => entry.status !== 'cancelled');
	const removed = changes.remove.flatMap((target) => find(recipients, target));
	const updated = changes.change.flatMap(({ target, to, values }) =>
		find(recipients, target).map((entry) =>
			destination(to ?? entry.to, entry.messageId, values.length > 0 ? values : entry.values),
		),
	);
	const kept = recipients.filter((entry) => !removed.includes(entry));
	// Running an update twice must not give anyone a second message.
	const isRepeat = repeatCheck();
	for (const { to, values } of kept) isRepeat(to, values);
	const added = changes.add
		.filter(({ to, values }) => !isRepeat(to, values))
		.map(({ to, values }) => destination(to, randomUUID(), values));
	const written = [...added, ...updated];
	for (const entry of written) checkValues(entry, variables);
	const untouched = kept
		.filter(
			({ messageId, to }) =>
				!updated.some(({ id }) => id === messageId) &&
				updated.some(({ number }) => `+${number}` === to),
		)
		.map(({ to, messageId, values }) => destination(to, messageId, values));
	refuseRepeats([...untouched, ...written]);
	return { kept, removed, added, updated };
}
