// https://docs.jiguang.cn/en/jsms/server/rest_api_jsms_schedule
// The operations Get, Update and Cancel of a scheduled message.
import { isEqual } from 'es-toolkit';
import { lookUp } from '../../core/data';
import { Fault, quoted } from '../../core/fault';
import { fromWallClock, wallClock } from '../../sms/time/dates';
import { endOfQuiet } from '../../sms/time/quietHours';
import { sendAtField, textField } from '../../fields/fields';
import { futureTime, input, restyled, updateFields } from '../../fields/inputs';
import type { Values } from '../../fields/inputs';
import type {
	Api,
	Operation,
	Revision,
	RowResult,
	ScheduleContext,
	ScheduleResult,
} from '../common/contract';
import { pathSegment } from '../common/responses';
import {
	agreed,
	cancelInputs,
	cancelledFor,
	cancelledForAll,
	forAll,
	getOperation,
	notARecipient,
	newVariablesInput,
	NOTHING_GIVEN,
	scheduleOperation,
	updateResult,
} from '../common/schedules';
import type { ScheduleField } from '../common/schedules';
import { call, CHINA_TIME, integerId } from './api';
import { signatureOption, templateComposer } from './composer';
import {
	describeSchedule,
	loadSchedule,
	noteOf,
	noteSchedule,
	replaceSchedule,
	sideEffects,
} from './storedSchedule';
import type { Replacement, Schedule, StoredRecipient } from './storedSchedule';

/** Jiguang shows a cancelled schedule just like one that is waiting. */
const STATES = {
	cancelled: 'This scheduled message was cancelled from this n8n, and will not go out.',
	past: "This scheduled message's time has passed. Jiguang does not say whether it went out or was cancelled.",
	unknown:
		'This is the scheduled message as Jiguang holds it. Jiguang does not say whether it is still waiting or was cancelled.',
};

const OUTSIDE_MARKETING_HOURS = new Fault(
	'invalid_time',
	'Jiguang sends marketing only from 08:00 to 21:00, China time. Nothing was changed. Choose a time in that span.',
);

async function getSchedule(api: Api, scheduleId: string): Promise<RowResult> {
	const schedule = await loadSchedule(api, scheduleId);
	const isPast = (fromWallClock(schedule.sendTime, CHINA_TIME) ?? Infinity) <= api.now();
	const state = noteOf(api, scheduleId).isCancelled ? 'cancelled' : isPast ? 'past' : 'unknown';
	return { detail: STATES[state], state, ...describeSchedule(schedule) };
}

const otherTemplateField = textField({
	displayName: 'Template ID',
	name: 'templateId',
	description: 'Another approved template',
	example: '2001',
});

const keptSignature = restyled(signatureOption, {
	description:
		"Without this, the schedule keeps the signature that the message log has for it, or else gets the app's default",
});

const updateInputs = {
	fields: updateFields({
		sendAtMs: futureTime(sendAtField),
		templateId: input(otherTemplateField, (value) => {
			const id = value.withColumns();
			return id === '' ? undefined : String(integerId(id, 'Template ID'));
		}),
		signatureId: keptSignature,
	}),
	variables: newVariablesInput,
};

type Changes = Values<typeof updateInputs>['fields'] & { given: Readonly<Record<string, string>> };

function storedValue({ to, variables }: StoredRecipient, name: string): string {
	const value = lookUp(variables, name);
	if (value) return value;
	throw new Fault(
		'missing_value',
		`The schedule has no value for ${quoted(name)} for ${to}. Nothing was changed. Add it under 'Variables', or cancel the schedule and send anew.`,
	);
}

/** Composes every recipient's text as a send would, so that whatever a send refuses is refused here. */
async function revised(
	api: Api,
	stored: Schedule,
	changes: Changes,
): Promise<{ wanted: Schedule; revisions: Revision[] }> {
	const { sendAtMs, templateId = stored.templateId, given } = changes;
	const signature = changes.signatureId ?? stored.signature;
	const signatureId = signature === 'default' ? undefined : signature;
	const compose = templateComposer(api);
	const recipients: StoredRecipient[] = [];
	const texts = new Set<string>();
	const revisions: Revision[] = [];
	const dueMs =
		sendAtMs === null
			? Number(fromWallClock(stored.sendTime, CHINA_TIME))
			: Math.ceil(sendAtMs / 1000) * 1000;
	for (const recipient of stored.recipients) {
		const variables = { given, column: (name: string) => storedValue(recipient, name) };
		const { text, cost, payload, quietRule } = await compose({
			templateId,
			signatureId,
			variables,
		});
		if (quietRule && endOfQuiet(dueMs, [quietRule]) !== dueMs) throw OUTSIDE_MARKETING_HOURS;
		recipients.push({ ...recipient, variables: payload.variables });
		revisions.push({ to: recipient.to, messageId: null, sendAtMs: dueMs, text, cost });
		texts.add(`${recipient.to} ${text}`);
		if (texts.size === recipients.length) continue;
		throw new Fault(
			'invalid_value',
			`The change would give ${recipient.to} the same message twice. Nothing was changed. Cancel the schedule, and send anew.`,
		);
	}
	const sendTime = sendAtMs === null ? stored.sendTime : wallClock(dueMs, CHINA_TIME);
	return { wanted: { sendTime, templateId, signature, recipients }, revisions };
}

function changedFields(old: Schedule, wanted: Schedule, { given }: Changes): ScheduleField[] {
	const values = ({ recipients }: Schedule): unknown =>
		recipients.map(({ variables }) => Object.keys(given).map((name) => variables[name]));
	const changed: ScheduleField[] = [];
	if (old.sendTime !== wanted.sendTime) changed.push('sendAt');
	if (old.templateId !== wanted.templateId) changed.push('templateId');
	if (old.signature !== wanted.signature) changed.push('signatureId');
	if (!isEqual(values(old), values(wanted))) changed.push('variables');
	return changed;
}

const updateSchedule = scheduleOperation('update', {
	inputs: updateInputs,
	async run(api, scheduleId, rows, { note, allowedTime, guard }) {
		const changes = agreed(
			rows.map(({ fields, variables }) => ({ ...fields, given: variables.given })),
		);
		const { sendAtMs, templateId, signatureId, given } = changes;
		if ((sendAtMs ?? templateId ?? signatureId ?? Object.keys(given)[0]) === undefined)
			throw NOTHING_GIVEN;
		const stored = await loadSchedule(api, scheduleId, note);
		const time = sendAtMs && (allowedTime?.(sendAtMs) ?? sendAtMs);
		const { wanted, revisions } = await revised(api, stored, { ...changes, sendAtMs: time });
		const changed = changedFields(stored, wanted, changes);
		const summary = updateResult(changed);
		if (changed.length === 0)
			return { ...forAll(rows, { ...summary, ...describeSchedule(stored) }), lost: [] };

		await guard?.(revisions);
		const result = await replaceSchedule(api, scheduleId, wanted, stored);
		const { schedule, lost, faults, notes, failure } = result;
		if (failure) return { ...forAll(rows, failure, ...sideEffects(scheduleId, result)), lost };
		for (const warning of notes) api.warn(warning);
		const detail = [summary.detail, ...notes].join(' ');
		const answer = { ...summary, ...describeSchedule(schedule), detail, reason: faults[0]?.reason };
		const change = { scheduleId, revisions };
		return { ...forAll(rows, answer, ...sideEffects(scheduleId, result), change), lost };
	},
});

async function cancelWhole(api: Api, scheduleId: string): Promise<void> {
	await call(api, 'DELETE', `schedule/${pathSegment(scheduleId)}`);
	noteSchedule(api, scheduleId, { isCancelled: true });
}

async function keepOnly(api: Api, scheduleId: string, rest: Schedule): Promise<Replacement> {
	if (rest.recipients.length > 0) return await replaceSchedule(api, scheduleId, rest, rest);
	await cancelWhole(api, scheduleId);
	return { schedule: rest, lost: [], faults: [], notes: [] };
}

async function cancelSome(
	api: Api,
	scheduleId: string,
	rows: readonly string[][],
	signatureId: number | undefined,
	context: ScheduleContext,
): Promise<ScheduleResult> {
	const stored = await loadSchedule(api, scheduleId, context.note);
	const present = new Set(stored.recipients.map(({ to }) => to));
	const faults = rows.map(
		(numbers) => numbers.filter((to) => !present.has(to)).map(notARecipient)[0],
	);
	const leaving = new Set(rows.filter((_, index) => !faults[index]).flat());
	if (leaving.size === 0) return { answers: faults };

	const result = await keepOnly(api, scheduleId, {
		...stored,
		signature: signatureId ?? stored.signature,
		recipients: stored.recipients.filter(({ to }) => !leaving.has(to)),
	});
	const { schedule, lost, notes, failure } = result;
	for (const note of notes) api.warn(note);
	const answer = (numbers: string[]): RowResult => ({
		detail: [cancelledFor(numbers, schedule.recipients.length), ...notes].join(' '),
		reason: result.faults[0]?.reason,
	});
	return {
		answers: rows.map((numbers, index) => faults[index] ?? failure ?? answer(numbers)),
		lost,
		changes: [
			{ scheduleId, only: { numbers: [...leaving] }, cancelled: true },
			...sideEffects(scheduleId, result),
		],
	};
}

export const scheduleOperations: Operation[] = [
	getOperation(getSchedule),
	updateSchedule,
	scheduleOperation('cancel', {
		inputs: cancelInputs('CN'),
		options: { signatureId: keptSignature },
		async run(api, scheduleId, rows, context) {
			if (rows[0].to !== null) {
				const signatureId = agreed(rows.map((row) => row.signatureId));
				const leaving = rows.map(({ to }) => to ?? []);
				return await cancelSome(api, scheduleId, leaving, signatureId, context);
			}
			await cancelWhole(api, scheduleId);
			return cancelledForAll(rows, scheduleId);
		},
	}),
];
