import { lookUp } from '../../sms/data';
import { Fault, quoted } from '../../sms/fault';
import { finishContent } from '../../sms/text/content';
import type { ReviewStatus } from '../types';
import { textField } from './fields';
import { entryLists, filledText, input, requireFilled, writtenText } from './inputs';
import type { Input } from './inputs';

/** Where a row's template variables get their values. */
export interface Variables {
	/** The pairs under 'Variables'. */
	given: Readonly<Record<string, string>>;
	column(name: string): string;
}

const pairs = entryLists(
	{
		displayName: 'Variables',
		name: 'variables',
		placeholder: 'Add a variable that no column fills',
		description:
			'Each template variable takes the column of the same name. Add one here only to give it something else.',
	},
	{
		values: {
			displayName: 'Variable',
			inputs: {
				name: writtenText(
					textField({
						displayName: 'Name',
						name: 'name',
						description: 'The variable as the template spells it',
						example: 'name',
					}),
				),
				value: filledText(
					textField({
						displayName: 'Value',
						name: 'value',
						description: 'Fixed text, or a column as a placeholder',
						example: '{$First Name}',
					}),
				),
			},
		},
	},
);

export const variablesInput: Input<Variables> = input(pairs.field, (field) => {
	const given = pairs
		.read(field)
		.values.map(({ name, value }) => [name.replace(/[{}]/g, '').trim(), value])
		.filter(([name]) => name !== '')
		.map(([name, value]) => [name, requireFilled(value, `Variables: ${name}`)] as const);
	return { given: Object.fromEntries(given), column: (name) => field.column(name) };
});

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
	{ given, column }: Variables,
	rules: FillRules,
): FilledTemplate {
	refuseMisspelt(Object.keys(given), template.names);
	const values = template.names.map(
		(name) => rules.presets?.get(name) ?? lookUp(given, name) ?? column(name),
	);
	const final = finishContent(
		{ literals: template.literals, values },
		{ replaceLookalikes: rules.replaceLookalikes, keepLiterals: true },
	);
	const named = template.names.map((name, index) => [name, final.values[index]] as const);
	return {
		text: final.text,
		variables: Object.fromEntries(named.filter(([name]) => !rules.presets?.has(name))),
	};
}
