import { counted } from '../../core/fault';
import { NOTHING_LOGGED, overdueNotice, totalOf } from '../overview';
import type { Overview } from '../overview';
import { whoIn } from './findings';
import type { Findings } from './findings';
import { figuresOf, kindName, title } from './headline';
import { markup, shortened } from './markup';
import type { Markup } from './markup';
import {
	answerSection,
	lengthSection,
	MAX_TEXT_LENGTH,
	outcomeSection,
	problemSection,
	replySection,
	sampleSection,
	waitingSection,
	warningItems,
	warningSection,
} from './sections';
import { htmlPage } from './style';
import { causeName, STANDINGS } from './words';

const FORM_ROWS = 8;
const FORM_SAMPLES = 2;

function notice({ kind, counts, overdue, testNote }: Overview): Markup | null {
	if (kind === 'dryRun')
		return markup`<p class="notice open">${testNote ?? 'This was a dry run. Nothing has been sent.'}</p>`;
	if (totalOf(counts) === 0) return markup`<p class="notice quiet">${NOTHING_LOGGED}</p>`;
	if (overdue) return markup`<p class="notice doubt">${overdueNotice(overdue)}</p>`;
	if (!counts.unknown) return null;
	return markup`<p class="notice doubt">${counted(counts.unknown, 'message')} may have been sent. Wait for the delivery reports before you send again.</p>`;
}

function footnotes({ kind, counts }: Overview, findings: Findings): string {
	const unlisted = totalOf(counts) - findings.count;
	return [
		kind === 'send' && 'This shows what the provider took. Delivery reports tell what arrived.',
		unlisted > 0 &&
			`The totals include ${counted(unlisted, 'message')} whose details were erased or are too old to list.`,
		'The node that made this page also gives a CSV file, with a line for each message.',
	]
		.filter(Boolean)
		.join(' ');
}

export function reportPage(overview: Overview, findings: Findings): string {
	const { providerName, since, until, madeAt } = overview;
	const tiles = figuresOf(overview).map(
		({ label, value, note, isMoney }) =>
			markup`<div class="tile${isMoney && ' money'}"><small>${label}</small><b>${value}</b><small>${note}</small></div>`,
	);
	const body = markup`
		<header>
			<p class="kind">${kindName(overview)}</p>
			<h1>${title(overview)}</h1>
			<p class="note">${providerName} · ${since ? `from ${since} to ` : until && 'up to '}${until ?? madeAt}</p>
			${notice(overview)}
		</header>
		<div class="tiles">${tiles}</div>
		${warningSection(overview)}
		${outcomeSection(overview)}
		${answerSection(overview, findings)}
		${problemSection(findings)}
		${waitingSection(overview, findings)}
		${lengthSection(findings)}
		${sampleSection(findings)}
		${replySection(findings)}
		<footer>${footnotes(overview, findings)}</footer>`;
	return htmlPage(`${kindName(overview)}: ${title(overview)}`, body);
}

/** The gist of the page, in the few elements that a field of n8n's Form node lets through. */
export function formExcerpt(overview: Overview, { causes, samples }: Findings): string {
	const figures = figuresOf(overview).map(
		({ label, value, note }) => markup`<li>${label}: <b>${value}</b> (${note.toLowerCase()})</li>`,
	);
	const problems = causes.map(({ standing, reason, messages, examples }) => {
		const who = whoIn(messages, FORM_ROWS);
		// A stop of the whole run has one explanation, which the approver needs.
		const detail = examples.length === 1 && shortened(examples[0].sms.detail, MAX_TEXT_LENGTH);
		return markup`<li><b>${causeName(reason)}</b>: ${messages.length} ${STANDINGS[standing].label.toLowerCase()}${who && ` (${who})`}. ${detail}</li>`;
	});
	const texts = samples.slice(0, FORM_SAMPLES).map(({ sms }) => {
		const lines = shortened(sms.text ?? '', MAX_TEXT_LENGTH).split(/\r?\n/);
		return markup`<p>To ${sms.to}:${lines.map((line) => markup`<br><i>${line}</i>`)}</p>`;
	});
	const warnings = warningItems(overview);
	return markup`<h3>${title(overview)}</h3><ul>${figures}</ul>
		${warnings.length > 0 && markup`<h4>Please check</h4><ul>${warnings}</ul>`}
		${problems.length > 0 && markup`<h4>Problems</h4><ul>${problems}</ul>`}
		${texts.length > 0 && markup`<h4>Sample texts</h4>${texts}`}`.source;
}
