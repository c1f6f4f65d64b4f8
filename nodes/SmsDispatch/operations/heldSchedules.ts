// The operations of Scheduled Message on a message that the log holds.
import { isEqual, pickBy } from 'es-toolkit';
import { fieldsOf, lookUp } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import type { FieldValue } from '../../fields/inputs';
import { variablesInput } from '../../providers/common/approvedTemplate';
import type { Variables } from '../../providers/common/approvedTemplate';
import type { RowResult, ScheduleResult } from '../../providers/common/contract';
import {
	agreed,
	forAll,
	namedNumbers,
	notARecipient,
	NOTHING_GIVEN,
	PLACEHOLDER,
	placeholderKey,
	updateResult,
} from '../../providers/common/schedules';
import type { ScheduleField } from '../../providers/common/schedules';
import { detailOf } from '../../report/loggedMessages';
import { sendOperationOf } from '../../send/outbox/sendDue';
import { planningFault } from '../../send/plan/plan';
import { recordRevisions } from '../../send/waiting/scheduleChanges';
import type { Holding } from '../../send/waiting/takeBack';
import { workerRemedy } from '../../send/timetable';
import type { SendSettings } from '../../send/types';
import { guardUpdate, outsideQuietHours } from '../../send/waiting/updateGuards';
import type { LoggedSchedule } from '../../send/waiting/updateGuards';
import { isoTime } from '../../sms/events';
import type { Content } from '../../sms/text/content';
import { readState } from '../../store/accountState';
import { contentOf } from '../../store/content';
import { findMessages } from '../../store/messages';
import { dropFromOutbox, findInOutbox, saveInOutbox } from '../../store/outbox';
import type { OutboxContent, MessageRow, OutboxRow } from '../../store/schema/tables';
import { publishedTriggers } from '../../store/triggers';
import { isInOutbox, logIdOf } from '../../store/waiting';
import { CANCELLED } from './cancelWaiting';

const NOT_HELD = new Fault(
	'not_found',
	'The log of this account has no message with this Schedule ID. Use the sms.scheduleId that the send returned, with the same credential.',
);
const NOT_WAITING = new Fault(
	'not_allowed',
	'This message is no longer waiting, so nothing was changed. Get the scheduled message to see what became of it.',
);
const CHANGED_MEANWHILE = new Fault(
	'not_allowed',
	'This message was sent, changed or taken back a moment ago, so nothing was changed. Get the scheduled message to see what became of it.',
);

interface Withheld extends Holding {
	scheduleId: string;
	message: MessageRow;
	/** Both are absent once it no longer waits. */
	stored?: OutboxRow;
	settings?: SendSettings;
	hasColumn(name: string): boolean;
}

type Waiting = Required<Withheld>;

function waiting(held: Withheld): Waiting {
	if (held.stored && held.settings) return held as Waiting;
	throw NOT_WAITING;
}

function scheduleOf({ scheduleId, message, settings }: Waiting): LoggedSchedule {
	return { id: scheduleId, waiting: [message], settings };
}

function storedContent({ content }: OutboxRow): OutboxContent {
	return JSON.parse(content) as OutboxContent;
}

function statusOf(message: MessageRow): string {
	if (message.state === 'not_sent') return 'cancelled';
	return message.state === 'undelivered' ? 'failed' : message.state;
}

/** The messages share a schedule. */
export function describeLogged(messages: readonly MessageRow[]): Fields {
	const recipients = messages.map((message) => {
		const { to = null, text = null } = contentOf(message) ?? {};
		return { to, messageId: message.message_id, text, status: statusOf(message) };
	});
	const [{ text }] = recipients;
	const isShared = recipients.every((recipient) => recipient.text === text);
	return { sendAt: isoTime(messages[0].due_at), text: isShared ? text : null, recipients };
}

function get({ log, message, stored }: Withheld): RowResult {
	const detail = isInOutbox(message)
		? 'n8n holds this message until its time.'
		: `This message is no longer waiting. ${detailOf(message, log.account.provider)}`.trim();
	const sender = (stored && storedContent(stored).values.sender) ?? null;
	return { detail, ...describeLogged([message]), sender };
}

async function cancel({ log, message }: Withheld, rows: FieldValue[]): Promise<ScheduleResult> {
	const to = contentOf(message)?.to;
	const faults = rows.map((row) => {
		const named = row.inner('to').isSet ? namedNumbers(row.inner('to')) : [];
		return named.filter((number) => number !== to).map(notARecipient)[0];
	});
	if (faults.every(Boolean)) return { answers: faults };
	const dropped = await log.write((tx) => dropFromOutbox(tx, [message.id], CANCELLED));
	if (dropped.length === 0 && message.state !== 'not_sent') throw NOT_WAITING;
	const detail = `The scheduled message${to ? ` to ${to}` : ''} is cancelled.`;
	return { answers: faults.map((fault) => fault ?? { detail }) };
}

/** A column that the row lacks keeps the value that it had in the send. */
function newText(field: FieldValue, old: Content, { settings, hasColumn }: Waiting): Content {
	const { placeholders = [] } = settings;
	const names = placeholders.length === old.values.length ? placeholders : [];
	const kept = new Map(names.map((name, index) => [placeholderKey(name), old.values[index]]));
	const text = field.asWritten();
	const keys = (text.match(PLACEHOLDER) ?? []).map(placeholderKey);
	const values = keys.flatMap((key) => (hasColumn(key.split(':')[0]) ? [] : (kept.get(key) ?? [])));
	if (keys.length > 0 && values.length === keys.length)
		return { literals: text.split(PLACEHOLDER), values };
	// A preset stands for its column in every format, so it serves only one that has none.
	const presets = [...kept].filter(
		([name]) => !hasColumn(name) && !keys.some((key) => key.startsWith(`${name}:`)),
	);
	return field.inPieces(Object.fromEntries(presets));
}

/** Another template takes only those of the old values that it has a variable for. */
function newVariables(row: FieldValue, old: Variables, isNewTemplate: boolean): Variables {
	const { given } = variablesInput.read(row.inner(variablesInput.field.name));
	if (!isNewTemplate) return { given: { ...old.given, ...given } };
	const all = { ...given };
	return {
		given: all,
		column: (name) => (all[name] = lookUp(old.given, name) ?? row.columns()(name)),
	};
}

/** The inputs of the send that this row gives anew. */
function newValues(row: FieldValue, old: Fields, held: Waiting): Fields {
	if (row.inner('destinations').innerNames().length > 0) {
		throw new Fault(
			'not_allowed',
			"A message that n8n holds has one recipient, so 'Recipients' does not apply. Nothing was changed. Cancel it, or send to the other number.",
		);
	}
	const fields = row.inner('updateFields');
	const text = fields.inner('text');
	const [sender, templateId, signatureId] = ['sender', 'templateId', 'signatureId'].map((name) =>
		fields.inner(name).withColumns(),
	);
	const hasVariables = row.inner('variables').inner('values').entries().length > 0;
	if (text.isSet ? !old.content : hasVariables && !old.variables) {
		throw new Fault(
			'invalid_setting',
			"Nothing was changed. Use 'Text' for a message with your own text, and 'Variables' for one from a template.",
		);
	}
	const values = {
		sender,
		templateId,
		signatureId: Number(signatureId),
		content: text.isSet && newText(text, old.content as Content, held),
		variables:
			(hasVariables || templateId !== '') &&
			newVariables(row, old.variables as Variables, ![old.templateId, ''].includes(templateId)),
	};
	return pickBy(values, Boolean);
}

/** Changes the outbox and the log together, unless the worker has come first. */
async function revise(held: Waiting, askedMs: number | null, given: Fields): Promise<MessageRow> {
	const { log, provider, connection, scheduleId, message, stored, settings } = held;
	const schedule = scheduleOf(held);
	const old = storedContent(stored);
	const values = { ...old.values, ...given };
	const sendAtMs = askedMs === null ? stored.due_at : outsideQuietHours(schedule, askedMs);
	const composer = sendOperationOf(provider, settings).composer(connection.forReading(), {
		...settings.policy,
		dryRun: false,
	});
	const compose = async (): Promise<Fields> => {
		const { text, cost } = await composer.compose(values);
		return { text, cost };
	};
	const wording =
		Object.keys(given).length > 0 &&
		(await compose().catch((error: unknown) => Promise.reject(planningFault(error))));
	const revisions = [{ to: old.to, messageId: null, sendAtMs: Math.ceil(sendAtMs), ...wording }];
	return await log.write(async (tx) => {
		const [current] = await findInOutbox(tx, [message.id]);
		if (current?.content !== stored.content || current.due_at !== stored.due_at)
			throw CHANGED_MEANWHILE;
		await guardUpdate(tx, schedule, revisions);
		const content = JSON.stringify({ ...old, values });
		await saveInOutbox(tx, [{ ...stored, due_at: revisions[0].sendAtMs, content }]);
		return (await recordRevisions(tx, scheduleId, [message], revisions))[0];
	});
}

async function update(held: Waiting, rows: FieldValue[]): Promise<RowResult> {
	const old = storedContent(held.stored).values;
	const { askedMs, given } = agreed(
		rows.map((row) => ({
			askedMs: row.inner('updateFields').inner('sendAt').futureTime(),
			given: newValues(row, old, held),
		})),
	);
	if (askedMs === null && Object.keys(given).length === 0) throw NOTHING_GIVEN;
	const message = await revise(held, askedMs, given);
	const saved = fieldsOf(JSON.parse(JSON.stringify(given)));
	const changed = Object.keys(saved)
		.filter((name) => !isEqual(saved[name], old[name]))
		.map((name) => (name === 'content' ? 'text' : name) as ScheduleField);
	if (message.due_at !== held.stored.due_at) changed.unshift('sendAt');
	const sender = given.sender ?? old.sender ?? null;
	return { ...updateResult(changed), ...describeLogged([message]), sender, lost: [] };
}

async function sendNow(held: Waiting): Promise<RowResult> {
	const { log, provider } = held;
	if ((await log.read(publishedTriggers)).length === 0) {
		throw new Fault(
			'cannot_schedule',
			`Nothing would send this message, so it was left as it is. First ${workerRemedy(provider.name)}.`,
		);
	}
	const nowMs = Math.floor(log.now());
	const { due_at: dueMs } = await revise(held, nowMs, {});
	const detail =
		dueMs > nowMs
			? 'It is quiet hours, so the message goes out when they end.'
			: 'The message is due now, and goes out within 30 seconds.';
	return { detail, sendAt: isoTime(dueMs) };
}

/** The rows all name this schedule. */
export async function actOnHeld(
	operation: string,
	context: Holding & Pick<Withheld, 'scheduleId' | 'hasColumn'>,
	rows: FieldValue[],
): Promise<ScheduleResult> {
	const ids = [String(logIdOf(context.scheduleId))];
	const held = await context.log.read(async (tx): Promise<Withheld | null> => {
		const [message] = await findMessages(tx, 'id', ids);
		const [stored] = await findInOutbox(tx, ids);
		const settings = stored && (await readState<SendSettings>(tx, stored.settings_key));
		return message ? { ...context, message, stored, settings } : null;
	});
	if (!held) throw NOT_HELD;
	if (operation === 'cancel') return await cancel(held, rows);
	if (operation === 'update') return forAll(rows, await update(waiting(held), rows));
	return forAll(rows, operation === 'sendNow' ? await sendNow(waiting(held)) : get(held));
}
