// https://dev.smsonlinegh.com/docs/v5/http/rest/messaging/scheduling.html
import { fieldsOf, numberOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { Fault } from '../../sms/fault';
import { isGsm } from '../../sms/text/segments';
import { allowedCountriesField } from '../common/fields';
import { shown } from '../common/inputs';
import { BLANK_SCHEDULE, rowOperation } from '../common/operations';
import { leftOutOfReply } from '../common/replies';
import { entriesOf, xmlRequest } from './api';
import { VENDOR } from './codes';
import { scheduleChangeInputs, scheduleChanges } from './scheduleChanges';
import type { ScheduleChanges } from './scheduleChanges';
import { planRecipients } from './scheduleRecipients';
import { describeSchedule, loadSchedule, saveSchedule, scheduledTime } from './schedules';
import type { StoredSchedule } from './schedules';
import { SCHEDULE } from './send';
import { destinationFault } from './sender';
import { messageType, xmlDestination, xmlMessage } from './wire';
import type { Destination } from './wire';

const VARIABLE = /\{\$[^{}]*\}/g;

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
			? `This scheduled message is stored as "${stored}", so a new text needs exactly these placeholders, in this order: ${kept.join(' ')}. To change them, cancel it and send anew.`
			: 'This scheduled message is not personalised, so its text cannot take placeholders. Cancel it, and send anew.',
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
	const variables = countVariables(stored);
	const storedText = textOf(message.text) ?? '';
	const text = changes.text ?? storedText;
	if (changes.text !== null) checkNewText(text, storedText, variables);

	const { kept, added, updated, removed } = planRecipients(stored.recipients, changes, variables);
	const written = [...added, ...updated];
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
	inputs: scheduleChangeInputs,
	options: { allowedCountries: shown(allowedCountriesField) },
	blank: BLANK_SCHEDULE,
	writes: true,
	sets: ({ scheduleId, message }) => ({ scheduleId, changes: message }),
	async run(api, values) {
		const changes = scheduleChanges(values);
		const { scheduleId } = changes;
		const { body, written } = planUpdate(await loadSchedule(api, scheduleId), changes);
		checkWritten(written, await saveSchedule(api, scheduleId, body));
		// The update stands even if reading it back fails.
		const now = await loadSchedule(api, scheduleId).then(describeSchedule, () => ({}));
		return { detail: 'The scheduled message is updated.', ...now, scheduleId };
	},
});
