// What Summarise gives: an item with the totals, and the overview for its page and CSV.
import { mapEach } from '../core/eventLoop';
import { counted, quoted } from '../core/fault';
import { moneyText } from '../sms/price';
import { localTime } from '../sms/time/dates';
import type { Log } from '../store/log';
import { messageGroups } from '../store/search';
import type { Group } from './groups';
import { tally } from './lines';
import type { EntryLine, Hint } from './lines';
import { listMessages } from './loggedMessages';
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

async function overviewOf(
	totals: LogTotals,
	{ log, filter, providerName, zone, nowMs }: Subject,
): Promise<Overview> {
	const { replies, optOuts, segments, cost, currency, overdue } = totals;
	const logged = (await listMessages(log, filter, MAX_LISTED)).reverse();
	// Across campaigns, a row's number does not say of which sheet.
	const isOneCampaign = logged.every(({ sms }) => sms.campaign === logged[0].sms.campaign);
	const messages = await mapEach(logged, ({ row, sms }) => ({
		rowNumber: isOneCampaign ? sheetRowNumber(row) : null,
		columns: row,
		standing: sms.heldBy ? ('scheduled' as const) : sms.state,
		sms,
	}));
	messages.sort((a, b) => (a.rowNumber ?? 0) - (b.rowNumber ?? 0));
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
		...{ providerName, zone, segments, cost, currency, messages },
	};
}

export async function reportLog(subject: Subject): Promise<Omit<EntryLine, 'rowIndexes'>> {
	const { log, filter, label, isGrouped } = subject;
	const totals = logTotals(await log.read((tx) => messageGroups(tx, filter)), log.account.price);
	const { states, reasons, cost, currency, ...figures } = totals;
	const { not_sent: notSent, ...others } = states;
	const campaign = filter.campaign ?? null;
	const total = totalOf(states);
	const text = `${campaign === null ? '' : `${campaign}: `}${sentences(totals)}`;
	const counts = { total, ...others, notSent, ...figures };
	return {
		entry: { ...label, campaign, cost, currency, ...counts, reasons, text },
		groupCost: isGrouped && total + totals.segments > 0 ? groupCost(totals, subject) : undefined,
		overview: () => overviewOf(totals, subject),
	};
}

/** The editor opens on the items' files, so what each group cost goes in a hint above them. */
export function costHint(lines: readonly EntryLine[]): Hint | null {
	const costs = lines.flatMap(({ groupCost }) => groupCost ?? []);
	if (costs.length === 0) return null;
	const shown = costs.slice(0, MAX_HINTED_GROUPS);
	return { text: `${listed(shown, costs.length - shown.length)}.`, warning: false };
}
