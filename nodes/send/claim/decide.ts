// Reads what bears on some messages in bulk, and judges them one by one.
import { chunk, sumBy } from 'es-toolkit';
import { mapEach } from '../../core/eventLoop';
import { Fault } from '../../core/fault';
import { campaignNames } from '../../store/campaigns';
import type { PastMessage } from '../../store/history';
import type { Transaction } from '../../store/log';
import { idMaker } from '../../store/schema/keys';
import type { MessageRow } from '../../store/schema/tables';
import { holderOf, isInOutbox } from '../../store/waiting';
import type { Describe, Withheld, Planned, Sendable } from '../types';
import { billedSegments, withheld, heldByLog, MAX_CLAIM_SIZE, ready } from '../verdicts';
import { History } from './history';
import { retryTime } from './limits';
import { mark, newMessage } from './newMessage';
import type { SendRun } from './newMessage';
import { judge, judgeAlternatives, NOT_REPLACED, OPTED_OUT } from './rules';

const MESSAGES_PER_STEP = 1000;

export interface Decision {
	verdict: Planned;
	/** What to write. Null for a repeat, which is not logged. */
	row: MessageRow | null;
	replaces: PastMessage[];
}

export interface Deciding {
	run: SendRun;
	describe: Describe;
	isPreview?: true;
}

/** A resend that fails before it leaves, as for lack of credit, stays undelivered so that it can be resent. */
function staysUndelivered(entry: Planned, replaces: readonly PastMessage[]): boolean {
	if (entry.state !== 'withheld' || entry.fault.status !== 'failed') return false;
	return replaces.some(
		({ id, state }) => id === entry.message.earlier?.logId && state === 'undelivered',
	);
}

/** A repeat is not logged. Its result gives the schedule of the original. */
function repeatOf(entry: Planned, hold: Fault, repeats: PastMessage, row: MessageRow): Withheld {
	const heldBy = repeats.owner === row.owner ? holderOf(repeats, row.created_at) : null;
	const message = {
		...entry.message,
		logId: hold.status === 'unknown' ? repeats.id : null,
		campaign: row.campaign,
		...(heldBy && { heldBy, scheduleId: repeats.schedule_id, sendAtMs: repeats.due_at }),
	};
	if (hold !== NOT_REPLACED || entry.state === 'ready') return withheld(message, hold);
	return withheld(message, new Fault(hold.reason, `${entry.fault.message} ${hold.message}`));
}

function decideOne(
	entry: Planned,
	[row, ...alternatives]: MessageRow[],
	history: History,
	{ describe, isPreview }: Deciding,
): Decision {
	const markHeldByLog = (message: Sendable): void =>
		mark(row, heldByLog({ ...message, logId: row.id }), describe);
	if (entry.state === 'withheld') mark(row, entry, describe);
	else if (entry.message.heldBy === 'n8n') markHeldByLog(entry.message);

	// A provider's schedule is cancelled after the preview. If the claim still finds it, that failed.
	const canTakeBack = (waiting: PastMessage): boolean =>
		isInOutbox(waiting) || (isPreview === true && waiting.owner === row.owner);
	const own = judge(row, entry.message.earlier, history, canTakeBack);
	const isNew = !own.repeats && !own.supersedes && own.hold !== OPTED_OUT;
	const ruling = (isNew && judgeAlternatives(alternatives, history)) || own;
	const { hold, repeats } = ruling;
	if (repeats)
		return { verdict: repeatOf(entry, hold as Fault, repeats, row), row: null, replaces: [] };

	const retryAtMs = retryTime(hold, row, history);
	const supersedes = hold && retryAtMs === null ? undefined : ruling.supersedes;
	const known = {
		logId: row.id,
		campaign: row.campaign,
		supersedes: supersedes?.id ?? entry.message.supersedes,
	};
	let verdict: Planned;
	if (entry.state === 'withheld')
		verdict = withheld({ ...entry.message, ...known }, hold ?? entry.fault);
	else if (retryAtMs !== null) {
		const waiting = { sendAtMs: retryAtMs, heldBy: 'n8n', messageId: null } as const;
		verdict = ready({ ...entry.message, ...known, ...waiting });
		row.due_at = retryAtMs;
		markHeldByLog(verdict.message);
	} else if (hold) verdict = withheld({ ...entry.message, ...known }, hold);
	else verdict = ready({ ...entry.message, ...known });

	const replaces = ruling.replaces.filter((one) => one !== ruling.supersedes || supersedes);
	if (hold && verdict.state === 'withheld') mark(row, verdict, describe);
	else if (staysUndelivered(entry, replaces)) row.state = 'undelivered';
	if (!isInOutbox(row)) history.segments += row.submitted * row.segments;
	history.codes += row.submitted;
	history.add(row);
	for (const earlier of replaces) earlier.replaced = 1;
	if (supersedes) Object.assign(supersedes, { state: 'not_sent', submitted: 0 });
	return { verdict, row, replaces };
}

/** Decides the entries in order, each in the light of those before it. It writes nothing. */
export async function* decide(
	tx: Transaction,
	entries: readonly Planned[],
	deciding: Deciding,
): AsyncGenerator<Decision[]> {
	const { run } = deciding;
	const history = new History(tx, run);
	const newId = idMaker(tx.nowMs);
	await history.loadUsage(sumBy(entries, ({ message }) => billedSegments(message)));
	const campaigns = await campaignNames(
		tx,
		entries.map(({ message }) => message.campaign),
	);

	for (const part of chunk(entries, MAX_CLAIM_SIZE)) {
		const rows = await mapEach(part, ({ message }) => {
			const facts = { id: newId(), campaign: campaigns.get(message.campaign) ?? null, run };
			const others = message.otherNumbers?.map((to) => ({ ...message, to })) ?? [];
			return [message, ...others].map((one) => newMessage(tx, one, facts));
		});
		await history.load(
			rows.flat(),
			part.flatMap(({ message }) => message.earlier?.logId ?? []),
		);
		for (let start = 0; start < part.length; start += MESSAGES_PER_STEP)
			yield part
				.slice(start, start + MESSAGES_PER_STEP)
				.map((entry, index) => decideOne(entry, rows[start + index], history, deciding));
	}
	if (!deciding.isPreview) await history.saveUsage();
}
