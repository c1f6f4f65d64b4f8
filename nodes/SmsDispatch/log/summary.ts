import type { Totals } from '../../log/types';
import type { Fields } from '../../sms/data';
import { counted } from '../../sms/fault';

const STATE_WORDS = {
	delivered: 'delivered',
	pending: 'pending',
	undelivered: 'undelivered',
	unknown: 'unknown',
	not_sent: 'not sent',
} as const;

function figure(count: number): string {
	return count.toLocaleString('en-US');
}

function sentences(
	total: number,
	{ states, segments, cost, currency, replies, optOuts }: Totals,
): string {
	if (total === 0) return 'The log has no such messages for this credential.';
	const tally = Object.entries(STATE_WORDS).flatMap(([state, word]) => {
		const count = states[state as keyof typeof STATE_WORDS];
		return count > 0 ? `${figure(count)} ${word}` : [];
	});
	const price = cost === null ? '' : `, for ${[cost, currency].join(' ').trim()}`;
	const answers = `${figure(replies)} ${replies === 1 ? 'reply' : 'replies'} and ${counted(optOuts, 'opt-out')}.`;
	return `${counted(total, 'message')}: ${tally.join(', ')}. ${counted(segments, 'segment')}${price}. ${answers}`;
}

/** The item that Summarise gives. */
export function summaryOf(campaign: string | null, totals: Totals): Fields {
	const { states, replies, optOuts, segments, cost, currency, reasons } = totals;
	const { not_sent: notSent, ...others } = states;
	const total = Object.values(states).reduce((sum, count) => sum + count, 0);
	const text = `${campaign === null ? '' : `${campaign}: `}${sentences(total, totals)}`;
	return {
		campaign,
		total,
		...others,
		notSent,
		replies,
		optOuts,
		segments,
		cost,
		currency,
		reasons,
		text,
	};
}
