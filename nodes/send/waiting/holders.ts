// Finds out who could hold a run's messages for later.
import type { AccountProvider, SendOperation } from '../../providers/common/contract';
import { providerOfOwner } from '../../providers/registry';
import type { Log } from '../../store/log';
import type { TriggerRow } from '../../store/schema/tables';
import { triggersOfLogName } from '../../store/triggers';
import { cancelOf } from './takeBack';
import type { Timetable } from '../timetable';
import type { Policy } from '../types';

function bringsStops({ owner, kind }: Pick<TriggerRow, 'owner' | 'kind'>): boolean {
	return kind === 'link' || providerOfOwner(owner)?.callbacks.optOutReplies !== null;
}

export async function timetableOf(
	provider: AccountProvider,
	operation: SendOperation,
	{ quietHours, heldBy }: Policy,
	log: Log | null,
): Promise<Timetable> {
	const triggers = (await log?.read(triggersOfLogName)) ?? [];
	const others = triggers.filter(({ owner }) => owner !== log?.account.owner);
	return {
		providerName: provider.name,
		rules: operation.schedule,
		quietHours,
		heldBy,
		canProviderCancel: cancelOf(provider) !== undefined,
		hasWorker: others.length < triggers.length,
		hearsOtherStops: others.some(bringsStops),
	};
}
