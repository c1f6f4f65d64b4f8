// Brings the log into line with a change that the vendor has made to a schedule.
import { groupBy } from 'es-toolkit';
import type { Fields } from '../../core/data';
import type { Revision, ScheduleChange } from '../../providers/common/contract';
import { CLOCK_SLACK_MS } from '../../receive/deliveryReports';
import { isoTime } from '../../sms/events';
import { contentOf, storedContent } from '../../store/content';
import type { Transaction } from '../../store/log';
import { findMessages, insertMessages, STATUS_COLUMNS, updateMessages } from '../../store/messages';
import { idMaker, messageKey, personKey } from '../../store/schema/keys';
import type { MessageContent, MessageRow } from '../../store/schema/tables';
import { saveSegmentCeiling } from '../../store/usage';
import { newContent, newMessage, textKey } from '../claim/newMessage';
import type { LogRules } from '../types';
import { NO_RECIPIENT } from '../verdicts';

/** For a schedule whose send the log does not know. Opt-outs still count. */
export const NO_RULES: LogRules = {
	repeatWindowMs: 0,
	maxPerNumberPerDay: null,
	maxSegmentsPerDay: null,
	maxCodesPerHour: null,
	waitsOverLimit: false,
	maxDelayMs: 0,
	ignoreOptOuts: false,
	keepContent: false,
};

const REVISED = ['due_at', 'content', 'segments', 'wording_key', 'first_wording_key'] as const;

/** What is long past its time has gone out, whatever the vendor now says. */
export async function waitingOn(tx: Transaction, scheduleIds: string[]): Promise<MessageRow[]> {
	const messages = await findMessages(tx, 'schedule_id', scheduleIds, tx.nowMs - CLOCK_SLACK_MS);
	return messages.filter(({ state }) => state === 'pending');
}

export function noteOf(waiting: readonly MessageRow[]): Fields | undefined {
	return waiting.map((message) => contentOf(message)?.schedule?.note).find(Boolean);
}

/** An added recipient joins the campaign of the schedule's other messages. */
function newcomer(
	tx: Transaction,
	{ id, scheduleId, sibling }: { id: string; scheduleId: string; sibling?: MessageRow },
	{ to, country = null, messageId, sendAtMs }: Revision,
): MessageRow {
	const keepContent = sibling?.keeps_text === 1;
	const run = { ...NO_RULES, keepContent, id: sibling?.run ?? '', node: '', byHand: false };
	const recipient = {
		...NO_RECIPIENT,
		position: 0,
		rowIndex: 0,
		to,
		country,
		messageId,
		sendAtMs,
		askedAtMs: sendAtMs,
	};
	const { schedule, ignoresOptOuts } = (sibling && contentOf(sibling)) ?? {};
	const content = {
		...contentOf({ content: newContent(recipient, run) }),
		schedule,
		ignoresOptOuts,
	};
	return {
		...newMessage(tx, recipient, { id, campaign: sibling?.campaign ?? null, run }),
		state: 'pending',
		status: 'scheduled',
		reason: null,
		detail: null,
		schedule_id: scheduleId,
		batch_id: sibling?.batch_id ?? null,
		content: storedContent(content),
	};
}

/** Its asked time and first wording stay, so that a rerun of its row is still a repeat. */
function revised(old: MessageRow, { sendAtMs, text, cost, isNew }: Revision): MessageRow {
	const row = { ...old, due_at: sendAtMs, segments: cost?.segments ?? old.segments };
	const content: Partial<MessageContent> = { ...contentOf(old), sendAt: isoTime(sendAtMs) };
	if (cost) Object.assign(content, { encoding: cost.encoding, segments: cost.segments });
	// A message without a wording holds a one-time code, which is never stored.
	if (text !== undefined && (isNew || old.wording_key !== null)) {
		content.text = old.keeps_text ? text : null;
		row.first_wording_key ??= old.wording_key;
		if (text !== null) row.wording_key = textKey(old.person, text, content.schedule?.link);
	}
	return { ...row, content: old.content && storedContent(content) };
}

/** The log's row for each revision, in order. `old` is absent where the log has none yet. */
export function revisedRows(
	tx: Transaction,
	scheduleId: string,
	waiting: readonly MessageRow[],
	revisions: readonly Revision[],
): Array<{ row: MessageRow; old?: MessageRow }> {
	const byPerson: Partial<Record<string, MessageRow[]>> = groupBy(waiting, ({ person }) => person);
	const newId = idMaker(tx.nowMs);
	return revisions.map((revision) => {
		const { to, messageId } = revision;
		const old = byPerson[personKey(to)]?.find((one) => !messageId || one.message_id === messageId);
		const base = old ?? newcomer(tx, { id: newId(), scheduleId, sibling: waiting[0] }, revision);
		return { row: revised(base, revision), old };
	});
}

export async function recordRevisions(
	tx: Transaction,
	scheduleId: string,
	waiting: readonly MessageRow[],
	revisions: readonly Revision[],
): Promise<MessageRow[]> {
	const changes = revisedRows(tx, scheduleId, waiting, revisions);
	const known = changes.flatMap(({ row, old }) => (old ? row : []));
	const added = changes.flatMap(({ row, old }, index) =>
		!old && revisions[index].isNew ? row : [],
	);
	// A changed number takes over the old one's message ID, so that the reports come to it.
	const takenOver = new Set(added.map(({ message_id }) => message_id));
	const left = waiting.filter(({ message_id }) => message_id !== null && takenOver.has(message_id));
	for (const message of left) {
		applyChange(message, { scheduleId, cancelled: true });
		Object.assign(message, { message_id: null, message_key: null });
	}
	await updateMessages(tx, left, STATUS_COLUMNS);
	await updateMessages(tx, known, REVISED);
	await insertMessages(tx, added);
	await saveSegmentCeiling(tx, null);
	return known;
}

function concerns(
	{ only, exceptNumbers = [] }: ScheduleChange,
	owner: string,
): (message: MessageRow) => boolean {
	const named = new Set([
		...(only?.numbers ?? []).map(personKey),
		...(only?.messageIds ?? []).map((id) => messageKey(owner, id)),
	]);
	const spared = new Set(exceptNumbers.map(personKey));
	return ({ person, message_key }) =>
		!spared.has(person) && (!only || named.has(person) || named.has(message_key));
}

function applyChange(message: MessageRow, change: ScheduleChange): void {
	const { cancelled, sendAtMs, note, newMessageIds } = change;
	if (cancelled) {
		const detail = message.content && 'The schedule was cancelled before the message went out.';
		Object.assign(message, { submitted: 0, state: 'not_sent', reason: 'cancelled', detail });
	}
	// `asked_at` is left alone, so that running the same row again still counts as a repeat.
	if (sendAtMs !== undefined) message.due_at = sendAtMs;
	const content = contentOf(message);
	if (!content) return;
	if (sendAtMs !== undefined) content.sendAt = isoTime(sendAtMs);
	if (note) content.schedule = { ...content.schedule, note };
	const id = newMessageIds?.get(content.to ?? '');
	if (id) Object.assign(message, { message_id: id, message_key: messageKey(message.owner, id) });
	message.content = storedContent(content);
}

export async function recordScheduleChanges(
	tx: Transaction,
	changes: readonly ScheduleChange[],
): Promise<void> {
	for (const change of changes) {
		const waiting = await waitingOn(tx, [change.scheduleId]);
		if (change.revisions) {
			await recordRevisions(tx, change.scheduleId, waiting, change.revisions);
			continue;
		}
		const changed = waiting.filter(concerns(change, tx.account.owner));
		for (const message of changed) applyChange(message, change);
		await updateMessages(tx, changed, [...STATUS_COLUMNS, 'due_at', 'content']);
	}
}
