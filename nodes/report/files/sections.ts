// The parts of the page below its headline. A part with nothing to show is left out.
import { groupBy } from 'es-toolkit';
import { counted } from '../../core/fault';
import { localTime } from '../../sms/time/dates';
import { totalOf } from '../overview';
import type { Overview, ReportedMessage, Standing } from '../overview';
import { MAX_LENGTH, whoIn } from './findings';
import type { Cause, Findings } from './findings';
import { markup, shortened } from './markup';
import type { Markup } from './markup';
import { namesIn } from './names';
import { capitalised, causeName, percent, STANDINGS } from './words';
import type { Tone } from './words';

const MAX_NAMED_ROWS = 30;
const MAX_WARNINGS = 20;
const MAX_TIMES = 8;
const MAX_CHARACTERS = 12;
export const MAX_TEXT_LENGTH = 700;

function figures(count: number, total: number): Markup {
	return markup`<td class="figure"><b>${count}</b></td><td class="figure note">${percent(count, total)}</td>`;
}

/** Names and numbers, so that someone can phone them. It is left out where the rows have no names. */
function nameList(messages: readonly ReportedMessage[]): Markup | null {
	const items = messages.slice(0, MAX_NAMED_ROWS).flatMap(({ columns, sms }) => {
		const names = namesIn([columns]);
		return names ? markup`<li><bdi>${names}</bdi> <small>${sms.to}</small></li>` : [];
	});
	if (items.length === 0) return null;
	const others = messages.length - items.length;
	return markup`<ul class="names">${items}${others > 0 && markup`<li>And ${others} more</li>`}</ul>`;
}

export function outcomeSection({ kind, counts }: Overview): Markup | null {
	const total = totalOf(counts);
	if (total === 0) return null;
	const parts = Object.entries(STANDINGS).flatMap(([standing, words]) => {
		const count = counts[standing as Standing];
		return count ? { ...words, count } : [];
	});
	const stack = parts.map(
		({ tone, count }) => markup`<div class="${tone}" style="flex:${String(count)} 1 0"></div>`,
	);
	const legend = parts.map(
		({ tone, label, meaning, count }) => markup`<tr class="${tone}">
			<th><span class="dot"></span><b>${label}</b> <small>${meaning}</small></th>${figures(count, total)}
		</tr>`,
	);
	return markup`<section class="whole">
		<h2>${kind === 'dryRun' ? 'What would happen' : 'What happened'}</h2>
		<div class="stack">${stack}</div><table class="legend">${legend}</table>
	</section>`;
}

export function warningItems({ warnings = [] }: Overview): Markup[] {
	const others = warnings.length - MAX_WARNINGS;
	return [
		...warnings.slice(0, MAX_WARNINGS),
		...(others > 0 ? [`And ${counted(others, 'more warning')}.`] : []),
	].map((warning) => markup`<li>${shortened(warning, MAX_TEXT_LENGTH)}</li>`);
}

export function warningSection(overview: Overview): Markup | null {
	const items = warningItems(overview);
	if (items.length === 0) return null;
	return markup`<section class="warnings doubt"><h2>Please check</h2><ul>${items}</ul></section>`;
}

function bar(label: string, count: number, total: number): Markup {
	return markup`<tr>
		<th>${label}</th>
		<td><div class="bar" style="width:${((100 * count) / total).toFixed(1)}%"></div></td>${figures(count, total)}
	</tr>`;
}

export function answerSection({ answers }: Overview, { unanswered }: Findings): Markup | null {
	const total = totalOf(answers ?? {});
	if (!answers || total === 0) return null;
	const bars = Object.entries(answers).map(([choice, count]) =>
		bar(choice === 'none' ? 'No answer' : shortened(choice, 40), count, total),
	);
	const who = unanswered.length > 0 && whoIn(unanswered, MAX_NAMED_ROWS);
	return markup`<section class="whole"><h2>Answers</h2><table class="lengths">${bars}</table>
		${who && markup`<p class="note">No answer: ${who}</p>`}${nameList(unanswered)}
	</section>`;
}

/** The soonest first. A dry run shows those that would wait. */
export function waitingSection({ kind, zone }: Overview, { waiting }: Findings): Markup | null {
	const byTime = groupBy(waiting, ({ sms }) => String(sms.sendAt).slice(0, 16));
	const times = Object.keys(byTime).sort();
	if (times.length === 0) return null;
	const blocks = times.slice(0, MAX_TIMES).map((time) => {
		const due = byTime[time];
		return markup`<div class="cause open">
			<div class="head"><h3>${localTime(Date.parse(`${time}Z`), zone)}</h3><span class="pill">${counted(due.length, 'message')}</span></div>
			<p>${capitalised(whoIn(due, MAX_NAMED_ROWS))}</p>
		</div>`;
	});
	const later = times.slice(MAX_TIMES).flatMap((time) => byTime[time]);
	return markup`<section><h2>${kind === 'dryRun' ? 'Would wait' : 'Waiting'}</h2>${blocks}
		${later.length > 0 && markup`<p class="note">And ${counted(later.length, 'message')} after that.</p>`}
	</section>`;
}

function causeBlock({ standing, reason, messages, examples }: Cause): Markup {
	const { tone, label } = STANDINGS[standing];
	const details = examples.map((message) => {
		const who = examples.length > 1 && capitalised(whoIn([message], 1));
		return markup`<p class="note">${who && markup`<b>${who}:</b> `}${shortened(message.sms.detail, MAX_TEXT_LENGTH)}</p>`;
	});
	return markup`<div class="cause ${tone}">
		<div class="head"><h3>${causeName(reason)}</h3><span class="pill">${messages.length} ${label.toLowerCase()}</span></div>
		<p>${capitalised(whoIn(messages, MAX_NAMED_ROWS))}</p>${details}${nameList(messages)}
	</div>`;
}

export function problemSection({ causes }: Findings): Markup | null {
	if (causes.length === 0) return null;
	return markup`<section><h2>Problems, by cause</h2>${causes.map(causeBlock)}</section>`;
}

function unicodeNote({ unicode: { messages, characters } }: Findings): Markup | null {
	if (messages === 0) return null;
	const named = [...characters].slice(0, MAX_CHARACTERS).join(' ');
	return markup`<p class="note">${counted(messages, 'message')} in Unicode, where a segment holds 70 characters instead of 160${named && `, because of ${named}`}</p>`;
}

export function lengthSection(findings: Findings): Markup | null {
	const lengths = [...findings.lengths].sort(([a], [b]) => a - b);
	const note = unicodeNote(findings);
	if (!note && lengths.every(([length]) => length === 1)) return null;
	const total = lengths.reduce((sum, [, count]) => sum + count, 0);
	const bars = lengths.map(([length, count]) =>
		bar(length === MAX_LENGTH ? `${length} or more` : counted(length, 'segment'), count, total),
	);
	return markup`<section class="whole"><h2>Messages by length</h2><table class="lengths">${bars}</table>${note}</section>`;
}

function bubble(tone: Tone, text: string, message: ReportedMessage, note: string): Markup {
	const row = message.rowNumber !== null && `Row ${message.rowNumber}`;
	const caption = [row, message.sms.to, note].filter(Boolean).join(' · ');
	return markup`<figure class="${tone}"><p class="bubble">${shortened(text, MAX_TEXT_LENGTH)}</p><figcaption class="note">${caption}</figcaption></figure>`;
}

function bubbleSection(heading: string, bubbles: Markup[]): Markup | null {
	if (bubbles.length === 0) return null;
	return markup`<section class="whole"><h2>${heading}</h2><div class="texts">${bubbles}</div></section>`;
}

export function sampleSection({ samples }: Findings): Markup | null {
	const bubbles = samples.map((message) => {
		const { text, segments } = message.sms;
		return bubble('quiet', text ?? '', message, counted(segments ?? 1, 'segment'));
	});
	return bubbleSection('Sample texts', bubbles);
}

export function replySection({ replies }: Findings): Markup | null {
	const bubbles = replies.map(({ text, optOut, message }) =>
		bubble(optOut ? 'bad' : 'open', text ?? '(not kept)', message, optOut ? 'opted out' : ''),
	);
	return bubbleSection('Latest replies', bubbles);
}
