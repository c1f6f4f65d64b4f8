// Takes waiting messages back, from the outbox or from their provider.
import { chunk, groupBy, mapAsync, partition } from 'es-toolkit';
import { Fault } from '../../core/fault';
import type { AccountProvider, ScheduleOperation } from '../../providers/common/contract';
import type { Connection } from '../../providers/http/connection';
import { safeFault } from '../../providers/http/safeFault';
import { contentOf } from '../../store/content';
import type { Log } from '../../store/log';
import { findMessages, updateMessages } from '../../store/messages';
import { dropFromOutbox } from '../../store/outbox';
import type { MessageRow } from '../../store/schema/tables';
import { isInOutbox } from '../../store/waiting';
import { noteOf, recordScheduleChanges, waitingOn } from './scheduleChanges';
import type { Planned } from '../types';
import { MAX_CLAIM_SIZE, SUPERSEDED } from '../verdicts';

/** Some providers have a schedule for each message. No send has fewer requests under way. */
const SCHEDULES_AT_ONCE = 5;

const JUST_LEFT = new Fault('not_allowed', 'It has just gone out.');

export interface Holding {
	log: Log;
	provider: AccountProvider;
	connection: Connection;
}

/** A message that may still go out, and why. */
export interface Kept {
	message: MessageRow;
	fault: Fault;
}

export function cancelOf({ account }: AccountProvider): ScheduleOperation | undefined {
	return account.operations.find(
		(one): one is ScheduleOperation => one.kind === 'schedule' && one.operation === 'cancel',
	);
}

async function fromOutbox(log: Log, messages: MessageRow[], why: Fault): Promise<Kept[]> {
	const ids = messages.map(({ id }) => id);
	const dropped = new Set(await log.write((tx) => dropFromOutbox(tx, ids, why)));
	return messages.flatMap((message) =>
		dropped.has(message.id) ? [] : { message, fault: JUST_LEFT },
	);
}

/** All the messages must belong to one schedule. */
async function fromProvider(
	{ log, provider, connection }: Holding,
	messages: MessageRow[],
	why: Fault,
): Promise<Kept[]> {
	const cancel = cancelOf(provider);
	const [{ schedule_id: scheduleId }] = messages;
	if (!cancel) throw new Fault('not_allowed', `${provider.name} has no request that cancels.`);
	if (scheduleId === null)
		throw new Fault('not_found', `${provider.name} never said which schedule has it.`);
	const rows = messages.map((message) => {
		const to = contentOf(message)?.to ?? '';
		return cancel.rowFor?.({ to, messageId: message.message_id }) ?? { to: [to] };
	});
	const note = await log.read(async (tx) => noteOf(await waitingOn(tx, [scheduleId])));
	const { answers, changes = [] } = await cancel.run(connection, scheduleId, rows, { note });
	const kept = messages.flatMap((message, index) => {
		const answer = answers[index];
		return answer instanceof Fault ? { message, fault: safeFault(answer, connection) } : [];
	});
	const taken = messages.filter((_, index) => !(answers[index] instanceof Fault));
	await log.write(async (tx) => {
		await recordScheduleChanges(tx, changes);
		const causes = taken.map(({ id }) => ({ id, reason: why.reason, detail: why.message }));
		await updateMessages(tx, causes, ['reason', 'detail']);
	});
	return kept;
}

/** The messages are this account's own. `why` becomes their reason. Gives those that still wait. */
export async function takeBack(
	holding: Holding,
	messages: readonly MessageRow[],
	why: Fault,
): Promise<Kept[]> {
	const [ours, theirs] = partition(messages, isInOutbox);
	const kept: Kept[][] = [];
	for (const part of chunk(ours, MAX_CLAIM_SIZE))
		kept.push(await fromOutbox(holding.log, part, why));
	const schedules = Object.values(groupBy(theirs, ({ schedule_id }) => `id ${schedule_id}`));
	const cancel = (group: MessageRow[]): Promise<Kept[]> =>
		fromProvider(holding, group, why).catch((error: unknown) =>
			group.map((message) => ({ message, fault: safeFault(error, holding.connection) })),
		);
	const atProvider = await mapAsync(schedules, cancel, { concurrency: SCHEDULES_AT_ONCE });
	return [...kept, ...atProvider].flat();
}

/** Says in a sentence which schedules still hold a message, and what to do. */
export function keptNotice(kept: readonly Kept[], providerName: string): string {
	if (kept.length === 0) return '';
	const ids = [...new Set(kept.flatMap(({ message }) => message.schedule_id ?? []))];
	const where = ids.length > 0 ? ` (schedule ${ids.slice(0, 5).join(', ')})` : '';
	return `${kept.length} could not be taken back, and may still go out${where}. ${kept[0].fault.message} Cancel what is left in ${providerName}'s console.`;
}

/** Cancels the scheduled messages that new rows replace. Where that fails, the new row is not sent. */
export async function takeBackSuperseded(
	holding: Holding,
	plan: readonly Planned[],
): Promise<void> {
	const ids = plan.flatMap(({ state, message }) => (state === 'ready' && message.supersedes) || []);
	if (ids.length === 0) return;
	const messages = await holding.log.read((tx) => findMessages(tx, 'id', ids));
	const atProvider = messages.filter((one) => one.state === 'pending' && !isInOutbox(one));
	const kept = await takeBack(holding, atProvider, SUPERSEDED);
	if (kept.length > 0)
		holding.connection.warn(
			`Of the messages to replace, ${keptNotice(kept, holding.provider.name)}`,
		);
}
