// Sending a template that the provider has approved: its variables, and the text that they give.
import { uniq } from 'es-toolkit';
import { lookUp } from '../../core/data';
import { Fault, quoted } from '../../core/fault';
import { finishContent } from '../../sms/text/content';
import { input, shown } from '../../fields/inputs';
import type { FieldValue, Input } from '../../fields/inputs';
import {
	mappedValues,
	variablesMapper,
	refuseOtherTemplate,
	templateChangedField,
	templateTextField,
} from '../../fields/templatePanel';
import { namedValues } from '../../fields/namedValues';
import type { ReviewStatus } from './contract';

/** Where a row's template variables get their values. */
export interface Variables {
	/** What the user gave under 'Template Variables' and 'Variables'. */
	given: Readonly<Record<string, string>>;
	/** Absent in a held message, where `given` also has the columns that were read. */
	column?(name: string): string;
}

const pairs = namedValues(
	{
		displayName: 'Variables',
		name: 'variables',
		placeholder: 'Add a variable by its name',
		description:
			'Each template variable takes the column of the same name. Add one here only to give it something else.',
	},
	{
		entry: 'Variable',
		name: 'The variable as the template spells it',
		example: 'name',
		value: '{$First Name}',
	},
);

function givenValues(field: FieldValue): Variables['given'] {
	const byName = pairs.read(field);
	const mapped = mappedValues(field.neighbour(variablesMapper.name));
	const twice = mapped.find(([name]) => Object.hasOwn(byName, name));
	if (!twice) return { ...byName, ...Object.fromEntries(mapped) };
	throw new Fault(
		'invalid_setting',
		`${quoted(twice[0])} has a value under both 'Template Variables' and 'Variables'. Keep one.`,
	);
}

export const variablesInput: Input<Variables> = input(pairs.field, (field) => {
	const read: Record<string, string> = Object.create(null);
	const column = field.columns();
	return {
		given: givenValues(field),
		column: (name) => (read[name] = column(name)),
		toJSON(this: Variables): Variables {
			return { given: { ...this.given, ...read } };
		},
	};
});

function addedSince(name: string): never {
	throw new Fault(
		'template_rejected',
		`The template has gained the variable ${quoted(name)} since this message was scheduled. Send it again.`,
	);
}

/** The inputs of a template send: the template's text, a field for each variable, and 'Variables'. */
export const templateVariables = {
	templateChanged: shown(templateChangedField),
	templateText: shown(templateTextField),
	mapper: input(variablesMapper, refuseOtherTemplate),
	variables: variablesInput,
};

/** A template's text, split at its variables. */
export interface ApprovedTemplate {
	literals: string[];
	names: string[];
	/** The names as written, with any spaces inside the braces. */
	spellings: string[];
}

const DOUBLE_BRACES = /\{\{([^{}]+)\}\}/;

/** `variable` must capture the name, and nothing else. */
export function cutTemplate(text: string, variable = DOUBLE_BRACES): ApprovedTemplate {
	const pieces = text.split(variable);
	const spellings = pieces.filter((_, index) => index % 2 === 1);
	return {
		literals: pieces.filter((_, index) => index % 2 === 0),
		names: spellings.map((spelling) => spelling.trim()),
		spellings,
	};
}

export function notForCodes(id: string): Fault {
	return new Fault(
		'template_rejected',
		`The template ${quoted(id)} is not one for codes. Choose a template of the type Verification Code.`,
	);
}

export const TEXT_UNREAD = 'The template could not be read, so the text is not shown.';

export function requireApproval(id: string, status: ReviewStatus | null, vendor: string): void {
	if (status !== 'in_review' && status !== 'rejected') return;
	throw new Fault(
		'template_rejected',
		status === 'in_review'
			? `The template ${quoted(id)} is still in review at ${vendor}. Wait for its approval, or choose another.`
			: `${vendor} rejected the template ${quoted(id)}. Correct it and have it reviewed again, or choose another.`,
	);
}

interface FillRules {
	replaceLookalikes: boolean;
	/** Variables that the provider fills itself, with what to show for them. */
	presets?: ReadonlyMap<string, string>;
}

/** The provider would ignore a value for a variable that the template lacks, or that it fills itself. */
function refuseUnused(given: string[], { names }: ApprovedTemplate, rules: FillRules): void {
	const preset = given.find((name) => rules.presets?.has(name));
	if (preset !== undefined) {
		throw new Fault(
			'invalid_setting',
			`The provider fills ${quoted(preset)} itself. Take it out of 'Variables'.`,
		);
	}
	const unused = given.find((name) => !names.includes(name));
	if (unused === undefined) return;
	const open = uniq(names).filter((name) => !rules.presets?.has(name));
	const has = open.length === 0 ? 'none to fill' : open.map(quoted).join(', ');
	throw new Fault(
		'invalid_setting',
		`The template has no variable ${quoted(unused)}, but has ${has}. Spell it the same under 'Variables', or take it out. If the template has changed, choose it again.`,
	);
}

/** Each variable takes the value that the user gave it, or else the column of its name. */
export function fillTemplate(
	template: ApprovedTemplate,
	{ given, column = addedSince }: Variables,
	rules: FillRules,
): { text: string; variables: Record<string, string> } {
	refuseUnused(Object.keys(given), template, rules);
	const values = template.names.map(
		(name) => rules.presets?.get(name) ?? lookUp(given, name) ?? column(name),
	);
	const final = finishContent(
		{ literals: template.literals, values },
		{ replaceLookalikes: rules.replaceLookalikes, keepLiterals: true },
	);
	// A provider may or may not trim the spaces in {{ name }}, so it gets both spellings.
	const named = template.names.flatMap((name, index) =>
		rules.presets?.has(name)
			? []
			: [name, template.spellings[index]].map((key) => [key, final.values[index]]),
	);
	return { text: final.text, variables: Object.fromEntries(named) };
}
