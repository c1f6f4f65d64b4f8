// A page of conversations: each person's replies, under the texts that they answer.
import { groupBy } from 'es-toolkit';
import { DateTime } from 'luxon';
import { counted } from '../../core/fault';
import { occurredAtMs } from '../../receive/deliveryReports';
import { localTime } from '../../sms/time/dates';
import type { Inbox, Reply } from '../inbox';
import { markup, shortened } from './markup';
import type { Markup } from './markup';
import { namesIn } from './names';
import { htmlPage } from './style';
import type { Tone } from './words';

export const MAX_PAGE_REPLIES = 1000;
/** As much as ten segments hold. */
const MAX_TEXT_LENGTH = 1600;

interface Setting {
	providerName: string;
	zone: string;
	nowMs: number;
}

function bubble(tone: Tone, text: string | null, notes: Array<string | false | null>): Markup {
	return markup`<figure class="${tone}">
		<p class="bubble">${shortened(text ?? '(no text)', MAX_TEXT_LENGTH)}</p>
		<figcaption class="note">${notes.filter(Boolean).join(' · ')}</figcaption>
	</figure>`;
}

/** `replies` are one person's, oldest first. */
function conversation(replies: Reply[], { sentAtMs }: Inbox, zone: string): Markup {
	const time = (ms: number): string =>
		DateTime.fromMillis(ms, { zone, locale: 'en-US' }).toFormat('ccc d LLL, HH:mm');
	const bubbles = replies.map((reply, index) => {
		const { message, text, choice, optOut } = reply;
		const isNewSubject = message && message.logId !== replies[index - 1]?.message?.logId;
		const ours =
			isNewSubject &&
			bubble('quiet', message.text, ['Sent', time(Number(sentAtMs.get(message.logId)))]);
		return markup`${ours}${bubble(optOut ? 'bad' : choice ? 'good' : 'open', text, [
			time(occurredAtMs(reply)),
			choice && `chose ${choice}`,
			optOut === true && 'opted out',
		])}`;
	});
	const names = namesIn(replies.map(({ message }) => message?.row ?? {}));
	const number = replies[0].from ?? 'Unknown number';
	return markup`<section><h2>${names || number}</h2>${names && markup`<p class="note">${number}</p>`}${bubbles}</section>`;
}

/** Whoever wrote last comes first. */
export function inboxPage(inbox: Inbox, { providerName, zone, nowMs }: Setting): string {
	const shown = inbox.replies.slice(0, MAX_PAGE_REPLIES);
	// The word keeps a number without a plus from being sorted as an index.
	const people = Object.values(groupBy(shown, ({ from }) => `from ${from}`));
	const count = `${counted(shown.length, 'text')} from ${counted(people.length, 'number')}`;
	const body = markup`<header>
			<p class="kind">Inbox</p>
			<h1>${shown.length > 0 ? count : 'No replies yet'}</h1>
			<p class="note">${providerName} · ${localTime(nowMs, zone)}</p>
			${inbox.total > shown.length && markup`<p class="notice quiet">These are the newest of ${inbox.total}. Set 'Until' to see older ones.</p>`}
		</header>
		${people.map((replies) => conversation(replies.reverse(), inbox, zone))}`;
	return htmlPage('Inbox', body, 'report inbox');
}
