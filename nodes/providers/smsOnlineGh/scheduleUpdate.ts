import { randomUUID } from 'node:crypto';
import { fieldsOf, numberOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { Fault, quoted } from '../../sms/fault';
import { isGsm } from '../../sms/text/segments';
import { allowedCountriesField } from '../common/fields';
import { BLANK_SCHEDULE, rowOperation } from '../common/operations';
import { leftOutOfReply } from '../common/replies';
import { entriesOf, xmlRequest } from './api';
import { VENDOR } from './codes';
import { readScheduleChanges, scheduleChangeFields } from './scheduleChanges';
import type { ScheduleChanges, Target } from './scheduleChanges';
import { describeSchedule, loadSchedule, saveSchedule, scheduledTime } from './schedules';
import type { ScheduledRecipient, StoredSchedule } from './schedules';
import { SCHEDULE } from './send';
import { destinationFault } from './sender';
import { isSafeValue, messageType, xmlDestination, xmlMessage } from './wire';
import type { Destination } from './wire';

const VARIABLE = /\{\$[^{}]*\}/g;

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

/** The stored values are known only by their places, so the placeholders must stay as they are. */
function checkNewText(text: string, stored: string, variables: number): void {
	const [given, kept] = [
		text.match(VARIABLE) ?? [],
		variables > 0 ? (stored.match(VARIABLE) ?? []) : [],
	];
	if (given.join() === kept.join()) return;
	throw new Fault(
		'invalid_setting',
		variables > 0
			? `This scheduled message is stored as ${quoted(stored)}, so a new text needs exactly these placeholders, in this order: ${kept.join(' ')}. To change them, cancel it and send anew.`
			: 'This scheduled message is not personalised, so its text cannot take placeholders. Cancel it, and send anew.',
	);
}

function refuseRepeats(recipients: Destination[]): void {
	const seen = new Set<string>();
	const repeat = recipients.find(
		({ number, values }) => seen.size === seen.add(JSON.stringify([number, values])).size,
	);
	if (!repeat) return;
	throw new Fault(
		'invalid_value',
		`The change would give +${repeat.number} the same message twice. Nothing was changed. Remove the old recipient instead.`,
	);
}

/** The provider may leave the recipients' values out, so its own flag comes first. */
function countVariables({ message, recipients }: StoredSchedule): number {
	return /^(?:true|1)$/i.test(String(message.personalise).trim())
		? (textOf(message.text) ?? '').split(VARIABLE).length - 1
		: (recipients[0]?.values.length ?? 0);
}

/** An update without the right time could send the message early. */
function newTime(message: Fields, askedMs: number | null): number {
	if (askedMs !== null) return Math.ceil(askedMs / SCHEDULE.stepMs) * SCHEDULE.stepMs;
	const storedMs = scheduledTime(message);
	if (storedMs !== null) return storedMs;
	throw new Fault(
		'missing_value',
		"SMSOnlineGH did not say clearly when this message is due. Nothing was changed. Give the time in 'Send At'.",
	);
}

/** The provider takes the whole message again, with only the recipients as a difference. */
function planUpdate(
	stored: StoredSchedule,
	changes: ScheduleChanges,
): { body: string; written: Destination[] } {
	const { message } = stored;
	const recipients = stored.recipients.filter((entry) => entry.status !== 'cancelled');
	const variables = countVariables(stored);
	const storedText = textOf(message.text) ?? '';
	const text = changes.text ?? storedText;
	if (changes.text !== null) checkNewText(text, storedText, variables);

	const removed = changes.remove.flatMap((target) => find(recipients, target));
	const updated = changes.change.flatMap(({ target, to, values }) =>
		find(recipients, target).map((entry) =>
			destination(to ?? entry.to, entry.messageId, values.length > 0 ? values : entry.values),
		),
	);
	const kept = recipients.filter((entry) => !removed.includes(entry));
	// Running an update twice must not give anyone a second message.
	const present = new Set(kept.map((entry) => JSON.stringify([entry.to, entry.values])));
	const added = changes.add
		.filter(({ to, values }) => present.size < present.add(JSON.stringify([to, values])).size)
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

	const storedType = numberOf(message.type) ?? 0;
	const hidesValues = kept.some(({ values }) => values.length < variables);
	const unicode =
		(hidesValues && storedType % 2 === 1) ||
		!isGsm(text) ||
		[...kept, ...written].some(({ values = [] }) => !values.every(isGsm));
	const { url, accept } = fieldsOf(message.callback);
	const body = xmlRequest({
		...xmlMessage({
			text,
			type: messageType(unicode, storedType >= messageType(false, true)),
			sender: changes.sender ?? textOf(message.sender) ?? '',
			literal: variables === 0 && text.includes('{$'),
			sendAtMs: newTime(message, changes.sendAtMs),
			callback: typeof url === 'string' && typeof accept === 'string' ? { url, accept } : null,
		}),
		destinations: {
			add: added.length > 0 ? { to: added.map(xmlDestination) } : undefined,
			update: updated.length > 0 ? { to: updated.map(xmlDestination) } : undefined,
			delete:
				removed.length > 0
					? { to: removed.map(({ messageId }) => ({ id: messageId ?? '' })) }
					: undefined,
		},
	});
	return { body, written };
}

function checkWritten(written: Destination[], report: Fields): void {
	const listed = entriesOf(report.destinations, 'item').map(fieldsOf);
	for (const { id, number } of written) {
		const entry = listed.find((candidate) => candidate.id === id);
		const fault = entry ? destinationFault(entry) : leftOutOfReply(VENDOR);
		if (!fault) continue;
		throw new Fault(fault.reason, `The update was made, except for +${number}. ${fault.message}`, {
			uncertain: fault.status === 'unknown',
			providerCode: fault.providerCode,
		});
	}
}

export const updateSchedule = rowOperation({
	resource: 'scheduledMessage',
	operation: 'update',
	fields: scheduleChangeFields,
	options: [allowedCountriesField],
	blank: BLANK_SCHEDULE,
	writes: true,
	read: readScheduleChanges,
	sets: ({ scheduleId, sendAtMs, text, sender }) => ({
		scheduleId,
		values: [sendAtMs, text, sender],
	}),
	async run(api, changes) {
		const { scheduleId } = changes;
		const { body, written } = planUpdate(await loadSchedule(api, scheduleId), changes);
		checkWritten(written, await saveSchedule(api, scheduleId, body));
		// The update stands even if reading it back fails.
		const now = await loadSchedule(api, scheduleId).then(describeSchedule, () => ({}));
		return { detail: 'The scheduled message is updated.', ...now, scheduleId };
	},
});
