// Which rows share one message, and when they cannot.
import { groupBy } from 'es-toolkit';
import { Fault } from '../../core/fault';
import type { Draft } from '../../providers/common/contract';
import { phoneKey } from '../../sms/phone/identity';
import type { PhoneNumber } from '../../sms/phone/number';
import type { Recipient, RowRequest } from '../types';

/** One usable number of one row. */
export interface Member {
	readonly request: RowRequest;
	readonly message: Recipient;
	readonly number: PhoneNumber;
	readonly timeFault: Fault | null;
}

/**
 * The sets of two or more rows with the same number, campaign and time. Rows are not joined through
 * their other numbers, so nobody hears of a row that does not name their phone.
 */
export function familiesOf(members: readonly Member[]): Member[][] {
	return Object.values(groupBy(members, ({ number }) => phoneKey(number.to)))
		.flatMap((rows) => {
			// A row that cannot be read could belong with any of the others.
			if (rows.some((row) => ownFault(row))) return [rows];
			return Object.values(
				groupBy(rows, ({ message }) => JSON.stringify([message.campaign, message.askedAtMs])),
			);
		})
		.filter((family) => family.length > 1);
}

/**
 * Where only first numbers are texted, siblings would be split if one row lacks the mother's. This
 * maps her number to the father's, if all her rows have his and no third family does.
 * Each row is a list of phone keys.
 */
export function sharedNumbers(rows: readonly string[][]): Map<string, string> {
	const byFirst: Partial<Record<string, string[][]>> = groupBy(rows, ([first]) => first);
	const firstsWith = new Map<string, Set<string>>();
	for (const [first, ...others] of rows)
		for (const number of others.filter((other) => other !== first))
			firstsWith.set(number, (firstsWith.get(number) ?? new Set<string>()).add(first));
	const shared = new Map<string, string>();
	for (const [number, [first, ...more]] of firstsWith) {
		const isFamily = more.length === 0 && byFirst[first]?.every((row) => row.includes(number));
		if (isFamily && byFirst[number] && !shared.has(number)) shared.set(first, number);
	}
	return shared;
}

function ownFault({ request, timeFault }: Member): Fault | null {
	return timeFault ?? (request.values instanceof Fault ? request.values : null);
}

/** Why the family gets no text. `plans` has the shared text as each member's row would write it. */
export function sharedFault(
	family: readonly Member[],
	plans: ReadonlyArray<{ draft: Draft | null; fault: Fault | null }>,
	rowNumberOf: (rowIndex: number) => number,
): Fault | null {
	const [first] = family;
	const rowOf = ({ request }: Member): number => rowNumberOf(request.rowIndex);
	for (const member of family) {
		const fault = ownFault(member);
		if (!fault) continue;
		if (fault.runWide) return fault;
		const detail = `The rows for this number share one text, which row ${rowOf(member)} holds back. ${fault.message}`;
		return new Fault(fault.reason, detail);
	}
	const fault = plans.find((plan) => plan.fault)?.fault;
	if (fault) return fault;

	const differ = (other: Member, what: string): Fault =>
		new Fault(
			'invalid_value',
			`Rows ${rowOf(first)} and ${rowOf(other)} share this number, but ${what}.`,
		);
	const fingerprint = plans[0].draft?.fingerprint;
	const otherText = family.find((_, index) => plans[index].draft?.fingerprint !== fingerprint);
	if (otherText) {
		return differ(
			otherText,
			'give different texts. Write a column that differs like {$name:list} or {$balance:sum}, or make its cells the same',
		);
	}
	// A key made of all the rows' keys would change when one row leaves, and the rest would go again.
	const otherKey = family.find(({ message }) => message.sendOnceKey !== first.message.sendOnceKey);
	if (!otherKey) return null;
	return differ(
		otherKey,
		"not their 'Send Once Key'. Use one key for all rows, such as the name of the term: it still counts for each number apart",
	);
}
