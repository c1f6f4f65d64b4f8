// What Summarise gives: an item with the totals, and the overview for its page and CSV.
import { counted, quoted } from '../core/fault';
import { moneyText } from '../sms/price';
import { localTime } from '../sms/time/dates';
import type { Log } from '../store/log';
import { messageGroups } from '../store/search';
import type { MessageGroup } from '../store/search';
import type { Group } from './groups';
import { tally } from './lines';
import type { EntryLine, Hint } from './lines';
import { eachLogged, loggedIds } from './loggedMessages';
import { NOTHING_LOGGED, overdueNotice, totalOf } from './overview';
import type { Overview } from './overview';
import { listed, sheetRowNumber } from './rowNumbers';
import { logTotals } from './totals';
import type { LogTotals } from './totals';

/** As many as one run can send. The totals count all. */
const MAX_LISTED = 250_000;

const MAX_HINTED_GROUPS = 31;

const STATE_WORDS = {
	delivered: 'delivered',
	pending: 'pending',
	scheduled: 'scheduled',
	undelivered: 'undelivered',
	unknown: 'unknown',
	not_sent: 'not sent',
};

interface Subject extends Group {
	log: Log;
	isGrouped: boolean;
	providerName: string;
	zone: string;
	nowMs: number;
}

/** Shows the scheduled messages apart from the other pending ones. */
function standings({ states, scheduled }: LogTotals): Record<keyof typeof STATE_WORDS, number> {
	return { ...states, pending: states.pending - scheduled, scheduled };
}

function choiceSentence({ answers }: LogTotals): string {
	if (!answers) return '';
	const { none, ...choices } = answers;
	const made = Object.entries(choices).map(([choice, count]) => `${count} chose ${quoted(choice)}`);
	return ` ${made.join(', ')}, and ${none} gave no answer.`;
}

function sentences(totals: LogTotals): string {
	const { states, segments, cost, currency, replies, optOuts, overdue } = totals;
	const total = totalOf(states);
	if (total === 0 && segments === 0) return NOTHING_LOGGED;
	const counts =
		total === 0
			? 'Every message was sent again through another account.'
			: `${counted(total, 'message')}: ${tally(standings(totals), STATE_WORDS)}`;
	const price = cost === null ? '' : `, for ${moneyText(cost, currency)}`;
	const answers = `${replies.toLocaleString('en-US')} ${replies === 1 ? 'reply' : 'replies'} and ${counted(optOuts, 'opt-out')}.`;
	return `${counts} ${counted(segments, 'segment')}${price}. ${answers}${choiceSentence(totals)}${overdue > 0 ? ` ${overdueNotice(overdue)}` : ''}`;
}

/** Such as `0.25 GHS for "Fees"`. */
function groupCost({ cost, currency, segments }: LogTotals, { label, filter }: Group): string {
	const spent = cost === null ? counted(segments, 'segment') : moneyText(cost, currency);
	const campaign = filter.campaign ? quoted(filter.campaign) : 'messages in no campaign';
	return `${spent} for ${label?.day ?? label?.month ?? campaign}`;
}

function messageWalker(
	{ log, filter }: Subject,
	groups: readonly MessageGroup[],
): Overview['eachMessage'] {
	// Across campaigns, a row's number does not say of which sheet.
	const campaigns = new Set(
		groups.filter((group) => group.listed > 0).map(({ campaign }) => campaign),
	);
	return async (visit) => {
		const ids = await loggedIds(log, filter, MAX_LISTED);
		await eachLogged(log, ids.reverse(), ({ row, sms }) =>
			visit({
				rowNumber: campaigns.size === 1 ? sheetRowNumber(row) : null,
				columns: row,
				standing: sms.heldBy ? 'scheduled' : sms.state,
				sms,
			}),
		);
	};
}

function overviewOf(
	totals: LogTotals,
	{ filter, providerName, zone, nowMs }: Subject,
	eachMessage: Overview['eachMessage'],
): Overview {
	const { replies, optOuts, segments, cost, currency, overdue } = totals;
	return {
		kind: 'log',
		campaign: filter.campaign ?? null,
		isOutsideCampaigns: filter.campaign === null,
		madeAt: localTime(nowMs, zone),
		since: filter.sinceMs === undefined ? undefined : localTime(filter.sinceMs, zone),
		until: filter.untilMs === undefined ? undefined : localTime(filter.untilMs - 1, zone),
		counts: standings(totals),
		overdue,
		replies: { count: replies, optOuts },
		answers: totals.answers,
		estimated: false,
		...{ providerName, zone, segments, cost, currency, eachMessage },
	};
}

export async function reportLog(subject: Subject): Promise<Omit<EntryLine, 'rowIndexes'>> {
	const { log, filter, label, isGrouped } = subject;
	const groups = await log.read((tx) => messageGroups(tx, filter));
	const totals = logTotals(groups, log.account.price);
	const { states, reasons, cost, currency, ...figures } = totals;
	const { not_sent: notSent, ...others } = states;
	const campaign = filter.campaign ?? null;
	const total = totalOf(states);
	const text = `${campaign === null ? '' : `${campaign}: `}${sentences(totals)}`;
	const counts = { total, ...others, notSent, ...figures };
	return {
		entry: { ...label, campaign, cost, currency, ...counts, reasons, text },
		groupCost: isGrouped && total + totals.segments > 0 ? groupCost(totals, subject) : undefined,
		overview: overviewOf(totals, subject, messageWalker(subject, groups)),
	};
}

/** The editor opens on the items' files, so what each group cost goes in a hint above them. */
export function costHint(lines: readonly EntryLine[]): Hint | null {
	const costs = lines.flatMap(({ groupCost }) => groupCost ?? []);
	if (costs.length === 0) return null;
	const shown = costs.slice(0, MAX_HINTED_GROUPS);
	return { text: `${listed(shown, costs.length - shown.length)}.`, warning: false };
}
