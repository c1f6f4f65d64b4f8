import type { AccountProvider } from '../../providers/common/contract';
import { groupBy } from 'es-toolkit';
import { mapEach } from '../../core/eventLoop';
import { Fault } from '../../core/fault';
import { takeBackOptedOut } from '../../send/waiting/stopWaiting';
import { keptNotice } from '../../send/waiting/takeBack';
import type { Kept } from '../../send/waiting/takeBack';
import type { Log } from '../../store/log';
import { personKey } from '../../store/schema/keys';
import { triggersOfLogName } from '../../store/triggers';
import { waitingFor } from '../../store/waiting';
import { scheduleIdsOf } from './cancelWaiting';
import type { Run } from './run';
import { changeConsent } from '../../receive/consent';
import { isoTime } from '../../sms/events';
import { listOptOuts } from '../../store/optOuts';
import type { AccountOperation } from './kinds';
import { countryInput, numbersFilter } from '../../editor/logInputs';
import { inSteps, listingOperation, numbersOperation } from './onLog';

const DETAILS = {
	add: ['This number is now on the opt-out list.', 'This number was already on the opt-out list.'],
	remove: [
		'This account can text the number again. A STOP that came through another account still holds for the others.',
		'This number was not on the opt-out list.',
	],
} as const;

const NO_WORKER = new Fault(
	'not_allowed',
	'It waits in another account, which has no published trigger to take it back.',
);

/** Takes this account's waiting messages back. Gives, by person, those of any account that may still go. */
async function notTakenBack(
	run: Run,
	provider: AccountProvider,
	log: Log,
	numbers: string[],
): Promise<Partial<Record<string, Kept[]>>> {
	const kept = await takeBackOptedOut({ log, provider, connection: await run.connect(provider) });
	const working = (await log.read(triggersOfLogName)).map(({ owner }) => owner);
	const people = await mapEach(numbers, personKey);
	const elsewhere = (await log.read((tx) => waitingFor(tx, people)))
		.filter(({ owner }) => owner !== log.account.owner && !working.includes(owner))
		.map((message) => ({ message, fault: NO_WORKER }));
	return groupBy([...kept, ...elsewhere], ({ message }) => message.person);
}

function change(provider: AccountProvider, operation: 'add' | 'remove'): AccountOperation {
	const optedOut = operation === 'add';
	return numbersOperation(provider, {
		resource: 'optOut',
		operation,
		blank: { optedOut: null, changed: null, ...(optedOut && { notTakenBack: null }) },
		async act(log, numbers, run) {
			const before = await inSteps(numbers, (some) => {
				const changes = some.map((number) => ({ number, optedOut, source: 'manual' as const }));
				return log.write((tx) => changeConsent(tx, changes));
			});
			const kept = optedOut ? await notTakenBack(run, provider, log, numbers) : null;
			return await mapEach(before, (wasOptedOut, index) => {
				const changed = wasOptedOut !== optedOut;
				const detail = DETAILS[operation][changed ? 0 : 1];
				if (!kept) return { detail, optedOut, changed };
				const own = kept[personKey(numbers[index])] ?? [];
				const notice =
					own.length > 0 ? ` Of its waiting messages, ${keptNotice(own, 'the provider')}` : '';
				return { detail: detail + notice, optedOut, changed, notTakenBack: scheduleIdsOf(own) };
			});
		},
	});
}

function getAll(provider: AccountProvider): AccountOperation {
	const filter = numbersFilter;
	const field = { ...filter.field, hint: 'Leave this blank for the whole list' };
	return listingOperation(provider, {
		resource: 'optOut',
		operation: 'getAll',
		inputs: { to: { ...filter, field }, country: countryInput(provider) },
		question: ({ to }) => ({ to }),
		async prepare(questions, log) {
			const numbers = questions.flatMap(({ to }) => to ?? []);
			const stops = await inSteps(numbers, (some) => log.read((tx) => listOptOuts(tx, some)));
			return new Map(stops.map((stop) => [stop.number, stop]));
		},
		async answer({ to }, log, _, stops) {
			const found =
				to?.flatMap((number) => stops.get(number) ?? []) ?? (await log.read(listOptOuts));
			return await mapEach(found, ({ number, changed_at, source }) => ({
				entry: { to: number, optedOutAt: isoTime(changed_at), source },
			}));
		},
		identify: ({ to }) => String(to),
	});
}

export function optOutOperations(provider: AccountProvider): AccountOperation[] {
	return [change(provider, 'add'), change(provider, 'remove'), getAll(provider)];
}
