import { Fault, quoted } from '../../sms/fault';
import { finishContent } from '../../sms/text/content';
import type { ReviewStatus, Row } from '../types';

const PAIRS = 'variables.values';

/** A provider's template, cut at its variables. */
export interface ApprovedTemplate {
	literals: string[];
	names: string[];
}

export interface FilledTemplate {
	text: string;
	variables: Record<string, string>;
}

/** `variable` must capture the name, and nothing else. */
export function cutTemplate(text: string, variable: RegExp): ApprovedTemplate {
	const pieces = text.split(variable);
	return {
		literals: pieces.filter((_, index) => index % 2 === 0),
		names: pieces.filter((_, index) => index % 2 === 1),
	};
}

export function requireApproval(id: string, status: ReviewStatus | null, vendor: string): void {
	if (status !== 'in_review' && status !== 'rejected') return;
	throw new Fault(
		'template_rejected',
		status === 'in_review'
			? `The template ${quoted(id)} is still in review at ${vendor}. Wait for its approval, or choose another.`
			: `${vendor} rejected the template ${quoted(id)}. Correct it and have it reviewed again, or choose another.`,
	);
}

/** Where each name under 'Variables' has its value. */
function pairPaths(row: Row): Map<string, string> {
	const paths = new Map<string, string>();
	for (let index = 0; index < row.count(PAIRS); index++) {
		const name = row.text(`${PAIRS}[${index}].name`).replace(/[{}]/g, '').trim();
		if (name !== '') paths.set(name, `${PAIRS}[${index}].value`);
	}
	return paths;
}

function pairValue(row: Row, name: string, path: string): string {
	return row.required(path, `Variables: ${name}`);
}

/** All pairs under 'Variables', for a template whose text is not known. */
export function givenVariables(row: Row): Record<string, string> {
	return Object.fromEntries(
		[...pairPaths(row)].map(([name, path]) => [name, pairValue(row, name, path)]),
	);
}

export interface FillRules {
	replaceLookalikes: boolean;
	/** Variables that the provider fills itself, with what to show for them. */
	presets?: ReadonlyMap<string, string>;
}

/** Equal but for case, or for one or two neighbouring letters. */
function isNearly(a: string, b: string): boolean {
	const [one, other] = [a.toLowerCase(), b.toLowerCase()];
	const shorter = Math.min(one.length, other.length);
	let [start, end] = [0, 0];
	while (start < shorter && one[start] === other[start]) start++;
	while (start + end < shorter && one.at(-1 - end) === other.at(-1 - end)) end++;
	return (
		one === other || (start + end >= 3 && Math.max(one.length, other.length) - start - end <= 2)
	);
}

/** The variable would take its column instead, and the phone would get another value. */
function refuseMisspelt(given: string[], needed: string[]): void {
	for (const name of given.filter((candidate) => !needed.includes(candidate))) {
		const meant = needed.find(
			(candidate) => !given.includes(candidate) && isNearly(name, candidate),
		);
		if (meant === undefined) continue;
		throw new Fault(
			'invalid_setting',
			`The template has no variable ${quoted(name)}, but has ${quoted(meant)}. Spell it the same under 'Variables'.`,
		);
	}
}

/** Each variable takes its pair under 'Variables', or else the column of its name. */
export function fillTemplate(
	template: ApprovedTemplate,
	row: Row,
	rules: FillRules,
): FilledTemplate {
	const paths = pairPaths(row);
	refuseMisspelt([...paths.keys()], template.names);
	const values = template.names.map((name) => {
		const path = paths.get(name);
		return (
			rules.presets?.get(name) ??
			(path === undefined ? row.column(name) : pairValue(row, name, path))
		);
	});
	const final = finishContent(
		{ literals: template.literals, values },
		{ replaceLookalikes: rules.replaceLookalikes, keepLiterals: true },
	);
	const pairs = template.names.map((name, index) => [name, final.values[index]] as const);
	return {
		text: final.text,
		variables: Object.fromEntries(pairs.filter(([name]) => !rules.presets?.has(name))),
	};
}
