// The few figures at the top of a report.
import { counted } from '../../core/fault';
import { moneyText } from '../../sms/price';
import { totalOf } from '../overview';
import type { Overview } from '../overview';
import { markup, shortened } from './markup';
import type { Markup } from './markup';
import { percent } from './words';

export interface Figure {
	label: string;
	value: Markup | number;
	note: string;
	isMoney?: true;
}

export function kindName({ kind }: Overview): string {
	return kind === 'dryRun' ? 'Cost preview' : 'Campaign report';
}

export function title({ kind, campaign, isOutsideCampaigns }: Overview): string {
	if (isOutsideCampaigns) return 'Messages in no campaign';
	if (campaign !== null) return shortened(campaign, 120);
	return { dryRun: 'Before you send', send: 'Text messages', log: 'All messages' }[kind];
}

function costFigure({ kind, cost, currency, estimated, segments }: Overview): Figure {
	const label = kind === 'dryRun' ? 'Would cost' : 'Cost';
	if (cost === null && segments === 0) return { label, value: 0, note: 'Nothing to pay for' };
	if (cost === null) {
		const note = "Set the credential's price and currency";
		return { label, value: markup`Not known`, note };
	}
	const source = kind === 'log' ? 'Billed, or at your price' : 'At your price per segment';
	return {
		label,
		value: markup`${moneyText(cost, null)} <span>${shortened(currency ?? '', 12)}</span>`,
		note: estimated ? 'An estimate, at your price' : source,
		isMoney: true,
	};
}

export function figuresOf(overview: Overview): Figure[] {
	const { kind, counts, segments, estimated, replies } = overview;
	const { preview = 0, accepted = 0, scheduled = 0, delivered = 0 } = counts;
	const { failed = 0, skipped = 0, unknown = 0 } = counts;
	const total = totalOf(counts);
	const good = kind === 'log' ? delivered : preview + accepted + scheduled;
	const label = { dryRun: 'Would be sent', send: 'Taken by the provider', log: 'Delivered' }[kind];
	const share = total > 0 ? `${percent(good, total)} ` : '';
	const last: Figure = replies
		? { label: 'Replies', value: replies.count, note: counted(replies.optOuts, 'opt-out') }
		: {
				label: kind === 'dryRun' ? 'Would be left out' : 'Not sent',
				value: failed + skipped,
				note: unknown > 0 ? `And ${unknown.toLocaleString('en-US')} unknown` : 'Failed or skipped',
			};
	return [
		{ label, value: good, note: `${share}of ${counted(total, 'message')}` },
		costFigure(overview),
		{ label: 'Segments', value: segments, note: estimated ? 'An estimate' : 'The billed parts' },
		last,
	];
}
