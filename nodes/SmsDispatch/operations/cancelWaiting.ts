// Message Log, Cancel: takes back all that waits in a campaign, or for a number.
import { groupBy, sumBy } from 'es-toolkit';
import { each } from '../../core/eventLoop';
import { counted, Fault } from '../../core/fault';
import { campaignFilter, countryInput, numbersFilter } from '../../editor/logInputs';
import { restyled } from '../../fields/inputs';
import type { AccountProvider } from '../../providers/common/contract';
import { IN_FLIGHT } from '../../send/claim/newMessage';
import { keptNotice, takeBack } from '../../send/waiting/takeBack';
import type { Kept } from '../../send/waiting/takeBack';
import type { Log } from '../../store/log';
import { updateMessages } from '../../store/messages';
import { personKey } from '../../store/schema/keys';
import type { MessageRow } from '../../store/schema/tables';
import { unknownMessages, waitingMessages } from '../../store/search';
import type { MessageFilter } from '../../store/search';
import type { AccountOperation } from './kinds';
import { listingOperation } from './onLog';
import type { Run } from './run';

export const CANCELLED = new Fault('cancelled', 'The message was cancelled before it went out.');

interface Cancelling {
	run: Run;
	provider: AccountProvider;
	log: Log;
}

/** What became of the messages that were waiting. */
interface Outcome {
	cancelled: MessageRow[];
	kept: Kept[];
}

/** Gives the outcome for each person who had a message waiting. */
export async function cancelWaiting(
	{ run, provider, log }: Cancelling,
	filter: MessageFilter,
): Promise<Map<string, Outcome>> {
	const waiting = await log.write(async (tx) => {
		// A held message whose request is under way may yet be throttled, and must not then wait again.
		const underWay = await unknownMessages(tx, filter, IN_FLIGHT);
		await updateMessages(
			tx,
			underWay.map(({ id }) => ({ id, reason: 'cancelled' })),
			['reason'],
		);
		return await waitingMessages(tx, filter);
	});
	if (waiting.length === 0) return new Map();
	const connection = await run.connect(provider);
	const kept = await takeBack({ log, provider, connection }, waiting, CANCELLED);
	const keptById = new Map(kept.map((one) => [one.message.id, one]));
	const outcomes = new Map<string, Outcome>();
	await each(waiting, (message) => {
		const outcome = outcomes.get(message.person) ?? { cancelled: [], kept: [] };
		outcomes.set(message.person, outcome);
		const refusal = keptById.get(message.id);
		if (refusal) outcome.kept.push(refusal);
		else outcome.cancelled.push(message);
	});
	return outcomes;
}

/**
 * Rows that name numbers of one campaign are cancelled together, since a provider rewrites its whole
 * schedule for each request. A person whom several rows name counts in the first.
 */
async function cancelAll(
	cancelling: Cancelling,
	filters: MessageFilter[],
): Promise<Map<MessageFilter, Outcome[]>> {
	const outcomes = new Map<MessageFilter, Outcome[]>();
	const groups = groupBy(filters, ({ campaign, to }) => JSON.stringify([campaign, !to]));
	for (const group of Object.values(groups)) {
		const [{ campaign, to }] = group;
		const numbers = to && group.flatMap((filter) => filter.to ?? []);
		const byPerson = await cancelWaiting(cancelling, { campaign, to: numbers });
		await each(group, (filter) => {
			const own: Outcome[] = [];
			for (const person of filter.to?.map(personKey) ?? byPerson.keys()) {
				const outcome = byPerson.get(person);
				if (outcome) own.push(outcome);
				byPerson.delete(person);
			}
			outcomes.set(filter, own);
		});
	}
	return outcomes;
}

export function scheduleIdsOf(kept: readonly Kept[]): string[] {
	return kept.map(({ message }) => message.schedule_id ?? message.id);
}

export function cancelOperation(provider: AccountProvider): AccountOperation {
	return listingOperation(provider, {
		resource: 'log',
		operation: 'cancel',
		inputs: {
			campaign: restyled(campaignFilter, { description: 'The name that the send was given' }),
			to: restyled(numbersFilter, { hint: 'Fill in a campaign, a number, or both' }),
			country: countryInput(provider),
		},
		question({ campaign, to }): MessageFilter {
			if (campaign !== undefined || to !== undefined) return { campaign, to };
			throw new Fault(
				'missing_value',
				"Nothing was cancelled. Fill in 'Campaign', 'Phone Number' or both.",
			);
		},
		prepare: (filters, log, run) => cancelAll({ run, provider, log }, filters),
		answer(filter, _, run, outcomes) {
			const own = outcomes.get(filter) ?? [];
			const cancelled = sumBy(own, (outcome) => outcome.cancelled.length);
			const kept = own.flatMap((outcome) => outcome.kept);
			const notice = keptNotice(kept, provider.name);
			if (notice) run.table.source.warn(notice);
			const text =
				own.length === 0
					? 'Nothing was waiting for this campaign or number through this account, so nothing was cancelled.'
					: `${counted(cancelled, 'message')} cancelled. ${notice}`.trim();
			const { campaign = null, to = null } = filter;
			return [{ entry: { campaign, to, cancelled, notTakenBack: scheduleIdsOf(kept), text } }];
		},
	});
}
