import type { Composer, Draft } from '../../providers/common/contract';
import type { Fields } from '../../core/data';
import { eachIndex, mapEach } from '../../core/eventLoop';
import { asFault, counted, Fault } from '../../core/fault';
import { missingNumber } from '../../sms/phone/cell';
import type { Reading } from '../../sms/phone/cell';
import { phoneKey } from '../../sms/phone/identity';
import { checkNumber } from '../../sms/phone/number';
import type { NumberRules, PhoneNumber } from '../../sms/phone/number';
import { withLink } from '../../sms/text/optOutLink';
import { GROUPED_ROWS, RowGroup } from '../../sms/text/rowGroup';
import { memoize, uniqBy } from 'es-toolkit';
import type { OptOutLinks } from '../optOutLinks';
import type { Timetable } from '../timetable';
import type { Claims } from '../claim/claims';
import type { ListRules, Planned, Recipient, Request, RowRequest, Sendable } from '../types';
import { corrected, withheld, withheldRow, ready } from '../verdicts';
import type { Funds } from './balance';
import { earlierHold, earlierMessage, earlierTime, withCarriedResult } from './earlierResult';
import { familiesOf, sharedFault, sharedNumbers } from './families';
import type { Member } from './families';
import { applyLimits, holdRepeats } from './guards';
import type { GuardRules } from './guards';
import { ownRows, readEntries, sharedCellsOf } from './longLists';
import type { ListEntry } from './longLists';
import { readOptOutList } from './optOutList';
import type { OptOutList } from './optOutList';
import { Scheduler } from './schedule';

/** All that planning may use. Nothing here can send. */
export interface Planning extends GuardRules {
	composer: Composer;
	list?: ListRules;
	/** Those of the numbers that the log has as opted out. */
	optedOut?(numbers: string[]): Promise<ReadonlySet<string>>;
	/** Null where the balance is not checked. */
	funds: Funds | null;
	/** Null where the log is turned off. */
	claims: Pick<Claims, 'importKeys' | 'preview' | 'maySupersede'> | null;
	/** Null where no text has {$optOutLink}. */
	links?: OptOutLinks | null;
	dryRun: boolean;
	timetable: Timetable;
	nowMs: number;
	warn(message: string): void;
}

/** What all recipients of a row share. A text that is too long is still kept. */
interface RowPlan {
	draft: Draft | null;
	values?: Readonly<Fields>;
	fault: Fault | null;
}

/** A text with an opt-out link is composed for each number, and not at all for an unreadable one. */
const NO_PLAN: RowPlan = { draft: null, fault: null };

/** Whatever goes wrong while planning, such as a lost template lookup, nothing was sent. */
export function planningFault(error: unknown): Fault {
	const fault = asFault(error);
	if (fault.status !== 'unknown') return fault;
	return new Fault(fault.reason, `${fault.message} Nothing was sent, so try again.`, {
		runWide: true,
		providerCode: fault.providerCode,
	});
}

export function lengthFault({ cost }: Pick<Draft, 'cost'>, maxSegments: number): Fault | null {
	if (!cost || cost.segments <= maxSegments) return null;
	return new Fault(
		'too_long',
		`The text takes ${counted(cost.segments, 'segment')}, and the limit is ${maxSegments}. Shorten it, or raise 'Max Segments per Message'.`,
	);
}

function numbersIn(row: readonly ListEntry[]): string[] {
	return row.flatMap(({ number }) => (number instanceof Fault ? [] : number.to));
}

function readings(request: Request): ListEntry[] {
	if ('fault' in request) return [];
	const { to, numberRules } = request;
	return to.length === 0
		? [{ written: null, number: missingNumber() }]
		: readEntries(to, numberRules);
}

function isSendable(message: Recipient): message is Sendable {
	return message.to !== null && message.draft !== null;
}

function verdictOf(message: Recipient, fault: Fault | null): Planned {
	return !fault && isSendable(message)
		? ready(message)
		: withheld(message, fault ?? missingNumber());
}

class Planner {
	private readonly planned: Planned[] = [];

	private readonly scheduler: Scheduler;

	/** The recipients that may share a message with those of other rows. */
	private readonly members: Member[] = [];

	private optedOut: ReadonlySet<string> = new Set();

	private sharedNumbers = new Map<string, string>();

	/** Local numbers on the list are read with each default country that the rows use. */
	private readonly optOutList = memoize((rules: NumberRules) =>
		readOptOutList(this.planning.policy.doNotSendTo, rules, this.planning.warn),
	);

	constructor(private readonly planning: Planning) {
		this.scheduler = new Scheduler(planning.timetable, planning.nowMs);
	}

	/** A text may need its template from the provider. This asks for it, while the numbers are read. */
	async lookAhead(requests: readonly Request[]): Promise<void> {
		const first = requests.find((request) => 'values' in request);
		if (first) await this.compose(first.values);
	}

	/** Learns from all rows what decides which of a row's numbers is texted, where only one is. */
	async compareNumbers(rows: readonly ListEntry[][]): Promise<void> {
		const { list, optedOut } = this.planning;
		if (!list?.firstNumberOnly) return;
		const numbers = await mapEach(rows, numbersIn);
		if (optedOut) this.optedOut = await optedOut(numbers.flat());
		if (!list.groupByNumber) return;
		this.sharedNumbers = sharedNumbers(
			await mapEach(numbers, (row) => row.filter((to) => !this.optedOut.has(to)).map(phoneKey)),
		);
	}

	/** `all` are the row's numbers. */
	async add(given: Request, all: ListEntry[]): Promise<void> {
		if ('fault' in given) {
			this.planned.push(withheldRow(given, this.planned.length));
			return;
		}
		const request = withCarriedResult(given, all);
		const optOuts = await this.optOutList(request.numberRules);
		const entries = this.chosen(all, request, optOuts);
		const { links, list } = this.planning;
		const shared = links ? NO_PLAN : await this.planRow(request);
		const earlierMs = earlierTime(request, this.planning.nowMs);
		const rowOf = ownRows(request.columns, entries);
		const sharedCells = sharedCellsOf(request.columns, rowOf(0), entries.length);
		for (const [place, { number }] of entries.entries()) {
			const phone = number instanceof Fault ? null : number;
			const link = phone ? links?.linkFor(phone.to) : undefined;
			const row = link
				? await this.planRow({ ...request, values: withLink(request.values, link) })
				: shared;
			const time = this.scheduler.schedule(
				request.timing,
				{ country: phone?.country ?? null, draft: row.draft },
				earlierMs,
			);
			const message: Recipient = {
				position: this.planned.length,
				rowIndex: request.rowIndex,
				columns: rowOf(place),
				sharedCells,
				to: phone?.to ?? null,
				otherNumbers: list?.firstNumberOnly
					? numbersIn(all).filter((to) => to !== phone?.to)
					: undefined,
				country: phone?.country ?? null,
				draft: row.draft,
				values: row.values,
				link,
				askedAtMs: time.askedAtMs,
				appointment: request.appointment,
				sendAtMs: time.sendAtMs,
				heldBy: time.heldBy,
				zone: time.zone,
				rowZone: time.rowZone,
				quietZone: time.quietZone,
				reference: request.reference,
				sendOnceKey: request.sendOnceKey,
				campaign: request.campaign,
				messageId: row.draft?.messageId ?? null,
				logId: null,
				earlier: earlierMessage(request, number),
				isTimeLost: time.fault !== null && time.sendAtMs === null,
			};
			const fault = this.recipientFault(request, number, row, optOuts) ?? time.fault ?? row.fault;
			this.planned.push(verdictOf(message, fault));
			if (list?.groupByNumber && phone && !this.recipientFault(request, phone, NO_PLAN, optOuts))
				this.members.push({ request, message, number: phone, timeFault: time.fault });
		}
	}

	/** The plan, with one entry for each number's rows in the place of the first. */
	async grouped(): Promise<Planned[]> {
		if (this.members.length === 0) return this.planned;
		const entries: Array<Planned | null> = [...this.planned];
		const families = familiesOf(this.members);
		await eachIndex(families.length, async (index) => {
			const family = families[index];
			for (const { message } of family) entries[message.position] = null;
			entries[family[0].message.position] = await this.planFamily(family);
		});
		return await mapEach(
			entries.filter((entry) => entry !== null),
			(entry, position) => ({ ...entry, message: { ...entry.message, position } }) as Planned,
		);
	}

	private async planFamily(family: readonly Member[]): Promise<Planned> {
		const { rowNumberOf } = this.planning;
		const [first] = family;
		const rows = new RowGroup(family.map(({ request }) => request.columns));
		const plans: RowPlan[] = [];
		await eachIndex(family.length, async (index) => {
			const { request, message } = family[index];
			const values = request.valuesIn?.(rows) ?? request.values;
			plans.push(
				await this.planRow({
					...request,
					values: message.link ? withLink(values, message.link) : values,
				}),
			);
		});
		const fault = sharedFault(family, plans, rowNumberOf);
		// Without a text, a later node cannot send a part of the family's message.
		const { draft, values } = fault && fault.reason !== 'too_long' ? NO_PLAN : plans[0];
		const message: Recipient = {
			...first.message,
			columns: { ...first.request.columns, [GROUPED_ROWS]: rows.rows },
			sharedCells: undefined,
			draft,
			values,
			messageId: draft?.messageId ?? null,
			group: { rows, rowIndexes: family.map(({ request }) => request.rowIndex) },
		};
		const optOuts = await this.optOutList(first.request.numberRules);
		return verdictOf(
			message,
			this.recipientFault(first.request, first.number, plans[0], optOuts) ?? fault,
		);
	}

	/** Those of a row's numbers that get a verdict. */
	private chosen(entries: ListEntry[], request: RowRequest, optOuts: OptOutList): ListEntry[] {
		const { list } = this.planning;
		if (list?.firstNumberOnly) {
			const fresh = { ...request, earlierResult: null };
			const isStopped = ({ number }: ListEntry): boolean =>
				!(number instanceof Fault) && (this.optedOut.has(number.to) || !!optOuts.holdFor(number));
			const isUsable = (entry: ListEntry): boolean =>
				!isStopped(entry) && !this.recipientFault(fresh, entry.number, NO_PLAN, optOuts);
			const usable = entries.filter(isUsable);
			const keys = usable.map(({ number }) => phoneKey((number as PhoneNumber).to));
			const shared = usable[keys.indexOf(this.sharedNumbers.get(keys[0]) ?? keys[0])];
			return [shared ?? usable[0] ?? entries.find(isStopped) ?? entries[0]];
		}
		if (!list?.groupByNumber) return entries;
		return uniqBy(entries, ({ number }) => (number instanceof Fault ? {} : phoneKey(number.to)));
	}

	/** An opt-out is checked first. With any other fault, a failover could still send the row. */
	private recipientFault(
		request: RowRequest,
		number: Reading,
		{ draft }: RowPlan,
		optOuts: OptOutList,
	): Fault | null {
		const { composer, policy } = this.planning;
		const earlier = earlierHold(request, number, policy.allowDuplicates ? null : draft);
		if (number instanceof Fault) return earlier ?? number;
		return (
			optOuts.holdFor(number) ??
			earlier ??
			checkNumber(number, request.numberRules) ??
			composer.refuseNumber?.(number) ??
			null
		);
	}

	private async planRow(request: RowRequest): Promise<RowPlan> {
		const draft = await this.compose(request.values);
		if (draft instanceof Fault) return { draft: null, fault: draft };
		return {
			draft,
			values: request.values as Fields,
			fault: lengthFault(draft, this.planning.policy.maxSegments),
		};
	}

	private async compose(values: RowRequest['values']): Promise<Draft | Fault> {
		if (values instanceof Fault) return values;
		try {
			return await this.planning.composer.compose(values);
		} catch (error) {
			return planningFault(error);
		}
	}
}

/** Makes each recipient ready or held, in input order. Rejects if the whole run is refused. */
export async function plan(
	requests: readonly Request[],
	planning: Planning,
): Promise<readonly Planned[]> {
	const planner = new Planner(planning);
	const [numbers] = await Promise.all([mapEach(requests, readings), planner.lookAhead(requests)]);
	await planner.compareNumbers(numbers);
	await eachIndex(requests.length, (index) => planner.add(requests[index], numbers[index]));
	const planned = await planner.grouped();
	await planning.links?.save();
	const { policy, claims, dryRun, funds } = planning;
	const distinct = await holdRepeats(planned, planning);
	await claims?.importKeys(distinct);
	// A total must not count rows that the log would skip, so it needs a preview of the claim.
	const needsTotal = dryRun || funds !== null || policy.maxTotalSegments !== null;
	const isPreviewed = claims && (needsTotal || (await claims.maySupersede(distinct)));
	const previewed = isPreviewed ? await claims.preview(distinct) : [];
	return await applyLimits(corrected(distinct, previewed), planning, funds);
}
