import type { Draft, Sender } from '../providers/types';
import { asFault, attempt, Fault } from '../sms/fault';
import { cellParts, missingNumber, readCellPart } from '../sms/phone/cell';
import type { Reading } from '../sms/phone/cell';
import { checkNumber } from '../sms/phone/number';
import type { NumberRules, PhoneNumber } from '../sms/phone/number';
import { remember } from '../sms/remember';
import { eachIndex } from './clock';
import { readEarlierResult } from './earlierResult';
import { checkRecipientLimit } from './guards';
import { readOptOutList } from './optOutList';
import { storeKey } from './sendOnce';
import { sendTime } from './timetable';
import type { Timetable } from './timetable';
import type { InputRow, InputRows, Recipient, SendSettings } from './types';

const EMPTY_ROW = new Fault('empty_row', 'This row is empty, so it was left out.');
const OPTED_OUT = new Fault(
	'opted_out',
	"This number is on the 'Do Not Send To' list, so it was left out.",
);

export interface PlanContext {
	sender: Sender;
	settings: SendSettings;
	timetable: Timetable;
	warn(message: string): void;
}

/** What all recipients of a row share. Each part is kept as far as it could be read. */
interface RowPlan {
	draft: Draft | null;
	askedAtMs: number | null;
	sendAtMs: number | null;
	reference: string | null;
	onceKey: string | null;
	fault: Fault | null;
}

export function unsendable(rowIndex: number, fault: Fault): Recipient {
	return {
		rowIndex,
		to: null,
		country: null,
		draft: null,
		askedAtMs: null,
		sendAtMs: null,
		reference: null,
		messageId: null,
		onceKey: null,
		fault,
		outcome: null,
	};
}

/** Whatever goes wrong while planning, such as a lost template lookup, nothing was sent. */
function planningFault(error: unknown): Fault {
	const fault = asFault(error);
	if (fault.status !== 'unknown') return fault;
	return new Fault(fault.reason, `${fault.message} Nothing was sent, so try again.`, {
		runWide: true,
		providerCode: fault.providerCode,
	});
}

function checkLength({ cost }: Draft, maxSegments: number): void {
	if (!cost || cost.segments <= maxSegments) return;
	throw new Fault(
		'too_long',
		`The text takes ${cost.segments} segments, and the limit is ${maxSegments}. Shorten it, or raise 'Max Segments per Message'.`,
	);
}

class Planner {
	readonly recipients: Recipient[] = [];

	private readonly nowMs = Date.now();

	private readonly sendTime = remember((askedMs: number | null) =>
		sendTime(this.context.timetable, askedMs, this.nowMs),
	);

	/** Local numbers on the list are read with each default country that the rows use. */
	private readonly optOutLists = new Map<NumberRules, Set<string>>();

	constructor(private readonly context: PlanContext) {}

	async addRow(rowIndex: number, row: InputRow, parts: unknown[] | Fault): Promise<void> {
		const hasNoNumber =
			parts instanceof Fault ? parts.reason === 'missing_value' : parts.length === 0;
		if (hasNoNumber && row.isEmpty())
			return void this.recipients.push(unsendable(rowIndex, EMPTY_ROW));
		const rules = attempt(() => row.numberRules());
		if (rules instanceof Fault) return void this.recipients.push(unsendable(rowIndex, rules));
		if (parts instanceof Fault) return void this.recipients.push(unsendable(rowIndex, parts));

		const optedOut = this.optOutLists.get(rules) ?? (await this.readOptOuts(rules));
		const earlier = readEarlierResult(row.earlierResult(), row.isSet('options.sendAt'));
		const plan = await this.planRow(row, earlier.sendAtMs);
		const readings: Reading[] = hasNoNumber
			? [missingNumber()]
			: parts.flatMap((part) => readCellPart(part, rules));
		for (const reading of readings) {
			const number = reading instanceof Fault ? null : reading;
			const numberFault =
				reading instanceof Fault ? reading : this.checkRecipient(reading, rules, optedOut);
			this.recipients.push({
				rowIndex,
				to: number?.to ?? null,
				country: number?.country ?? null,
				draft: plan.draft,
				askedAtMs: plan.askedAtMs,
				sendAtMs: plan.sendAtMs,
				reference: plan.reference,
				messageId: plan.draft?.messageId ?? null,
				onceKey: number && plan.onceKey !== null ? storeKey(plan.onceKey, number.to) : null,
				fault: numberFault === OPTED_OUT ? OPTED_OUT : (earlier.hold ?? numberFault ?? plan.fault),
				outcome: null,
			});
		}
	}

	private async readOptOuts(rules: NumberRules): Promise<Set<string>> {
		const numbers = await readOptOutList(
			this.context.settings.doNotSendTo,
			rules,
			this.context.warn,
		);
		this.optOutLists.set(rules, numbers);
		return numbers;
	}

	/** An opt-out comes first: as a failure, the row could be sent by a failover. */
	private checkRecipient(
		number: PhoneNumber,
		rules: NumberRules,
		optedOut: Set<string>,
	): Fault | null {
		if (optedOut.has(number.to)) return OPTED_OUT;
		return checkNumber(number, rules) ?? this.context.sender.refuseNumber?.(number) ?? null;
	}

	private async planRow(row: InputRow, earlierTimeMs: number | null): Promise<RowPlan> {
		const plan: RowPlan = {
			draft: null,
			askedAtMs: null,
			sendAtMs: null,
			reference: null,
			onceKey: null,
			fault: null,
		};
		// Read whatever else is wrong, and named first: a failover must not send the row early.
		const time = attempt(() => {
			plan.sendAtMs = plan.askedAtMs = row.futureTime('options.sendAt') ?? earlierTimeMs;
			plan.sendAtMs = this.sendTime(plan.askedAtMs);
		});
		try {
			if (row.isSet('options.sendOnceKey'))
				plan.onceKey = row.required('options.sendOnceKey', 'Send Once Key');
			plan.reference = row.filled('options.reference') || null;
			plan.draft = await this.context.sender.compose(row);
			checkLength(plan.draft, this.context.settings.maxSegments);
		} catch (error) {
			plan.fault = planningFault(error);
		}
		if (time instanceof Fault) plan.fault = time;
		return plan;
	}
}

/** Turns rows into checked recipients, in input order. Sends nothing. */
export async function planRecipients(rows: InputRows, context: PlanContext): Promise<Recipient[]> {
	// Counting comes first, so that too long a list is refused before the slow checks.
	const cells: Array<unknown[] | Fault> = [];
	let count = 0;
	await eachIndex(rows.length, (index) => {
		const parts = attempt(() => cellParts(rows.at(index).cell('to')));
		cells.push(parts);
		checkRecipientLimit((count += parts instanceof Fault ? 0 : parts.length));
	});

	const planner = new Planner(context);
	await eachIndex(rows.length, (index) => planner.addRow(index, rows.at(index), cells[index]));
	return planner.recipients;
}
