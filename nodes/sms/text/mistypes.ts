/** Placeholders in another program's spelling, which would reach the phone as they were typed. */
import { Fault, quoted } from '../../core/fault';
import type { Columns } from './columns';

const EXPRESSION_START = /^\{\{\s*\$[a-z(]/i;
/** Text in these marks is nearly always meant as a placeholder. */
const BRACES =
	/[{｛]{1,2}([^{}｛｝]{1,100})[}｝]{1,2}|\[{1,2}([^[\]]{1,100})\]{1,2}|<<([^<>]{1,100})>>|\*\|([^|]{1,100})\|\*/g;
/** Everyday punctuation too, so these count only around a column's name. */
const OTHER_MARKS =
	/<([^<>]{1,100})>|«([^«»]{1,100})»|［([^［］]{1,100})］|%(\p{L}[^%]{0,100})%|\((\$[^()]{1,100})\)|(?<![\p{L}\d])\$(\p{L}[\p{L}\d_]{1,100})/gu;

interface Lookalike {
	typed: string;
	/** Without the marks. It may end in a format or a fallback. */
	inside: string;
	name: string;
}

function lookalikes(literals: readonly string[], pattern: RegExp): Lookalike[] {
	return literals
		.flatMap((literal) => [...literal.matchAll(pattern)])
		.map(([typed, ...groups]) => {
			const inside = groups
				.join('')
				.trim()
				.replace(/^[$＄](?:json\.)?/, '');
			return { typed, inside, name: inside.replace(/[:|].*/s, '').trim() };
		});
}

/** Finds a column written like [name] or {name}, or an expression in a field that is not set to take one. */
export function mistypedPlaceholder(literals: readonly string[], columns: Columns): Fault | null {
	// "[1]" is a footnote, even where a column has that name.
	const namesColumn = ({ typed, inside, name }: Lookalike): boolean =>
		/^[{｛]|\p{L}/u.test(typed) &&
		name !== '' &&
		(columns.has(inside) || (/^[{｛]/.test(typed) && columns.has(name)));
	const found = [...lookalikes(literals, BRACES), ...lookalikes(literals, OTHER_MARKS)].find(
		(lookalike) => EXPRESSION_START.test(lookalike.typed) || namesColumn(lookalike),
	);
	if (!found) return null;
	const remedy = namesColumn(found)
		? `To fill in that column, write {$${found.inside}}.`
		: 'Switch the field from Fixed to Expression, or write a column like {$name}.';
	return new Fault('invalid_setting', `${quoted(found.typed)} would be used as typed. ${remedy}`);
}

/** A column's name in braces, in an operation that fills in no placeholders. */
export function unfilledColumn(text: string, columns: Columns): Fault | null {
	const found = lookalikes([text], BRACES).find(
		({ typed, name }) => /^[{｛]/.test(typed) && name !== '' && columns.has(name),
	);
	if (!found) return null;
	return new Fault(
		'invalid_setting',
		`${quoted(found.typed)} names a column, and 'Send' would leave it as it is. To fill it in, choose 'Send Personalised' and write {$${found.inside}}.`,
	);
}

/** What looks like a placeholder but names no column may be meant, so it only gets a warning. */
export function typingWarnings(literals: readonly string[]): string[] {
	const warnings = lookalikes(literals, BRACES)
		// A text often opens with its sender's name in square brackets.
		.filter(
			({ typed, name }) =>
				/^\p{L}/u.test(name) && !(typed[0] === '[' && literals[0].startsWith(typed)),
		)
		.slice(0, 3)
		.map(
			({ typed }) =>
				`${quoted(typed)} goes out as it is typed. If it stands for a column, write it like {$name}.`,
		);
	if (literals.some((literal) => /\\n|<br ?\/?>/.test(literal)))
		warnings.push(
			'A typed \\n or <br> goes out as those characters. For a new line, press Enter in the text.',
		);
	return warnings;
}
