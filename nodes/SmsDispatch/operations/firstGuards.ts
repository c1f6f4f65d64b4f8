// A second try keeps the guards of the first, also through another node, workflow or provider.
import { isEmptyObject, memoize, omitBy, uniq } from 'es-toolkit';
import { Fault } from '../../core/fault';
import type { Order } from '../../editor/send/requests';
import { maxSegmentsField } from '../../fields/fields';
import type { AccountProvider, SendOperation } from '../../providers/common/contract';
import { failedMessagesOf } from '../../send/plan/earlierResult';
import type { FirstTry } from '../../send/plan/earlierResult';
import type { Request, RowRequest } from '../../send/types';
import type { NumberRules } from '../../sms/phone/number';
import type { QuietHours } from '../../sms/time/quietHours';
import { RECIPIENT_ZONE } from '../../sms/time/zones';
import { pastMessages } from '../../store/history';
import type { Transaction } from '../../store/log';
import { findRuns } from '../../store/runs';
import { personKey } from '../../store/schema/keys';
import type { Run } from './run';

/** Each has the name of its option, and is absent while that is off. A stored format. */
interface Guards {
	allowedCountries?: string[];
	maxSegments?: number;
	maxPerNumberPerDay?: number;
	keepContent?: false;
	quietHours?: QuietHours;
	quietHoursZone?: string;
}

/** Where the rows name different zones, each person's own is the safe one. */
export function sharedQuietZone(requests: readonly Request[]): string {
	const zones = requests.flatMap((request) => ('to' in request ? request.timing.quietZone : []));
	const [zone, ...others] = uniq(zones.filter((one): one is string => !(one instanceof Fault)));
	return zone && others.length === 0 ? zone : RECIPIENT_ZONE;
}

/** As the log keeps them with the run. Null where it has none. */
export function storedGuards({ policy, logRules, requests }: Order): string | null {
	const lists = uniq(
		requests.flatMap((row) => ('to' in row ? row.numberRules.allowedCountries : [])),
	);
	const countries = uniq(lists.flatMap((list) => [...list]));
	const guards: Guards = {};
	if (countries.length > 0) guards.allowedCountries = countries;
	if (policy.maxSegments !== maxSegmentsField.default) guards.maxSegments = policy.maxSegments;
	if (logRules?.maxPerNumberPerDay) guards.maxPerNumberPerDay = logRules.maxPerNumberPerDay;
	if (logRules?.keepContent === false) guards.keepContent = false;
	if (policy.quietHours) {
		guards.quietHours = policy.quietHours;
		guards.quietHoursZone = sharedQuietZone(requests);
	}
	return isEmptyObject(guards) ? null : JSON.stringify(guards);
}

/** By the index of the row. A row to someone else, such as a note to the staff, is no second try. */
async function guardsByRow(tx: Transaction, tries: FirstTry[]): Promise<Map<number, string>> {
	const messages = await pastMessages(tx, 'id', uniq(tries.map(({ logId }) => logId)));
	const runs = await findRuns(tx, uniq(messages.map(({ run }) => run)));
	const byRun = new Map(runs.map(({ id, guards }) => [id, guards]));
	const byMessage = new Map(messages.map((one) => [`${one.id} ${one.person}`, byRun.get(one.run)]));
	return new Map(
		tries.flatMap(({ rowIndex, logId, to }) => {
			const guards = byMessage.get(`${logId} ${personKey(to)}`);
			return guards ? [[rowIndex, guards] as const] : [];
		}),
	);
}

function lowest(limits: Array<number | undefined>): number | undefined {
	const given = limits.filter((limit) => limit !== undefined);
	return given.length > 0 ? Math.min(...given) : undefined;
}

/** An option of this node's own comes first. A guard for the whole run is the strictest of its rows'. */
export async function withFirstGuards(
	order: Order,
	run: Run,
	{ provider, operation }: { provider: AccountProvider; operation: SendOperation },
): Promise<Order> {
	const { policy, logRules, requests } = order;
	const tries = requests.flatMap((request) => ('to' in request ? failedMessagesOf(request) : []));
	if (!logRules || tries.length === 0) return order;
	const byRow = await (await run.openLog(provider)).read((tx) => guardsByRow(tx, tries));
	const options = run.table.parameters.inner('options');
	const inherited = memoize((stored: string): Guards =>
		omitBy(JSON.parse(stored) as Guards, (_, name) => options.inner(name).isSet),
	);
	const numberRules = memoize((guards: Guards) =>
		memoize((own: NumberRules) => ({ ...own, allowedCountries: new Set(guards.allowedCountries) })),
	);
	const guarded = (request: RowRequest, guards: Guards): RowRequest => ({
		...request,
		...(guards.allowedCountries && { numberRules: numberRules(guards)(request.numberRules) }),
		timing: { ...request.timing, quietZone: guards.quietHoursZone ?? request.timing.quietZone },
	});

	const all = uniq([...byRow.values()]).map(inherited);
	// A one-time code is never held back.
	const quiet = operation.resource === 'message' ? all.find((one) => one.quietHours) : undefined;
	return {
		...order,
		policy: {
			...policy,
			maxSegments: lowest(all.map((one) => one.maxSegments)) ?? policy.maxSegments,
			quietHours: quiet?.quietHours ?? policy.quietHours,
		},
		logRules: {
			...logRules,
			maxPerNumberPerDay:
				lowest(all.map((one) => one.maxPerNumberPerDay)) ?? logRules.maxPerNumberPerDay,
			keepContent: logRules.keepContent && all.every((one) => one.keepContent !== false),
		},
		requests: requests.map((request) => {
			const stored = byRow.get(request.rowIndex);
			return stored && 'to' in request ? guarded(request, inherited(stored)) : request;
		}),
	};
}
