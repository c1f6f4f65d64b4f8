// https://docs.jiguang.cn/en/jsms/server/rest_api_jsms_schedule
import { fieldsOf, listOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { isoTime } from '../../sms/events';
import { reportedNumber } from '../../sms/phone/number';
import { fromWallClock, wallClock } from '../../sms/time/dates';
import { variablesInput } from '../common/approvedTemplate';
import { scheduleIdField, sendAtField, textField } from '../common/fields';
import { filledText, futureTime, requiredText, restyled, updateFields } from '../common/inputs';
import type { Values } from '../common/inputs';
import { BLANK_SCHEDULE, byIdOperation, rowOperation } from '../common/operations';
import { expectText, pathSegment } from '../common/replies';
import type { Answer, Api, Operation } from '../types';
import { call, integerId } from './api';
import { ASSUMPTIONS } from './assumptions';
import { batchEntry, readBatchReply } from './batch';
import { VENDOR } from './codes';
import { signatureOption } from './composer';

const { zone } = ASSUMPTIONS.zone;

const updateInputs = {
	scheduleId: requiredText(scheduleIdField),
	changes: updateFields({
		sendAtMs: futureTime(sendAtField),
		templateId: filledText(
			textField({
				displayName: 'Template ID',
				name: 'templateId',
				description: 'Another approved template',
				example: '2001',
			}),
		),
		signatureId: restyled(signatureOption, {
			description:
				"Jiguang does not tell which signature a schedule has, so without this the app's default is used",
		}),
	}),
	variables: restyled(variablesInput, {
		placeholder: 'Add variable',
		description: 'Values to set for every recipient of the schedule',
	}),
};

export async function loadSchedule(api: Api, scheduleId: string): Promise<Fields> {
	const stored = await call(api, 'GET', `schedule/${pathSegment(scheduleId)}`);
	expectText(VENDOR, stored.send_time);
	return stored;
}

async function getSchedule(api: Api, scheduleId: string): Promise<Fields> {
	const stored = await loadSchedule(api, scheduleId);
	return {
		sendAt: isoTime(fromWallClock(textOf(stored.send_time), zone)),
		templateId: textOf(stored.temp_id),
		recipients: listOf(stored.recipients)
			.map(fieldsOf)
			.map((entry) => ({
				to: reportedNumber(textOf(entry.mobile), 'CN'),
				messageId: textOf(entry.msg_id),
				variables: fieldsOf(entry.temp_para),
			})),
	};
}

/** Jiguang takes the whole schedule again. */
async function updateSchedule(
	api: Api,
	{ scheduleId, changes, variables }: Values<typeof updateInputs>,
): Promise<Answer> {
	const { sendAtMs, templateId, signatureId } = changes;
	const fields = {
		...(sendAtMs !== null && { send_time: wallClock(sendAtMs, zone) }),
		...(templateId && { temp_id: integerId(templateId, 'Template ID') }),
		sign_id: signatureId,
	};
	const stored = await loadSchedule(api, scheduleId);
	const recipients = listOf(stored.recipients)
		.map(fieldsOf)
		.map((entry) =>
			batchEntry(textOf(entry.mobile) ?? '', { ...fieldsOf(entry.temp_para), ...variables.given }),
		);
	const body = { send_time: stored.send_time, temp_id: stored.temp_id, ...fields, recipients };
	const reply = await call(api, 'PUT', `schedule/batch/${pathSegment(scheduleId)}`, body);
	const faults = readBatchReply(recipients, reply).flatMap(({ fault }) => fault ?? []);
	if (faults.length === recipients.length && faults.length > 0) throw faults[0];
	const dropped =
		faults.length === 0
			? ''
			: ` Jiguang dropped ${faults.length} of its recipients. ${faults[0].message}`;
	if (dropped) api.warn(dropped.trim());
	// The update stands even if reading it back fails.
	const now = await getSchedule(api, scheduleId).catch(() => ({}));
	return {
		detail: `The scheduled message is updated.${dropped}`,
		reason: faults[0]?.reason,
		...now,
		scheduleId,
	};
}

export const scheduleOperations: Operation[] = [
	byIdOperation({
		resource: 'scheduledMessage',
		operation: 'get',
		idField: scheduleIdField,
		detail: 'This is the scheduled message as Jiguang holds it.',
		run: getSchedule,
	}),
	rowOperation({
		resource: 'scheduledMessage',
		operation: 'update',
		inputs: updateInputs,
		blank: BLANK_SCHEDULE,
		writes: true,
		sets: ({ scheduleId, ...changes }) => ({ scheduleId, changes }),
		run: updateSchedule,
	}),
	byIdOperation({
		resource: 'scheduledMessage',
		operation: 'cancel',
		idField: scheduleIdField,
		detail: 'The scheduled message is cancelled for all its recipients.',
		run: (api, id) => call(api, 'DELETE', `schedule/${pathSegment(id)}`),
	}),
];
