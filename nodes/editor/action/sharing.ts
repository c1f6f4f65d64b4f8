// Declares a field once for all the forms that have it, which keeps the node's description small.
import type { INodeProperties } from 'n8n-workflow';
import { groupBy, sortBy, uniq } from 'es-toolkit';

/** What the editor shows for one choice of resource, provider and operation. */
export interface Form {
	choice: Record<string, string>;
	fields: INodeProperties[];
}

type Rule = Record<string, string[]>;

export function shownFor(rule: Rule, field: INodeProperties): INodeProperties {
	const show = { ...rule, ...field.displayOptions?.show };
	if (Object.keys(show).length === 0) return field;
	return { ...field, displayOptions: { ...field.displayOptions, show } };
}

export function ruleFor(forms: Form[]): Rule {
	const keys = Object.keys(forms[0].choice);
	return Object.fromEntries(keys.map((key) => [key, uniq(forms.map(({ choice }) => choice[key]))]));
}

/** A rule matches every combination of its values, so one that would match another form is split. */
function rulesFor(forms: Form[], all: Form[]): Rule[] {
	const rule = ruleFor(forms);
	const keys = Object.keys(rule);
	const matched = all.filter(({ choice }) => keys.every((key) => rule[key].includes(choice[key])));
	const splitKey = keys.find((key) => rule[key].length > 1);
	if (matched.length === forms.length || !splitKey) return [rule];
	const parts = groupBy(forms, ({ choice }) => choice[splitKey]);
	return Object.values(parts).flatMap((part) => rulesFor(part, all));
}

/** Merges the forms' fields into one list, and keeps each form's order. */
function merged(forms: Form[]): Array<[Rule, INodeProperties]> {
	const list: Array<{ json: string; field: INodeProperties; holders: Form[] }> = [];
	// The longest go first, since the shorter ones are often parts of them.
	for (const form of sortBy(forms, [({ fields }) => -fields.length])) {
		let next = 0;
		for (const field of form.fields) {
			const json = JSON.stringify(field);
			const found = list.findIndex((entry, index) => index >= next && entry.json === json);
			if (found === -1) list.splice(next, 0, { json, field, holders: [] });
			else next = found;
			list[next++].holders.push(form);
		}
	}
	return list.flatMap(({ field, holders }) =>
		rulesFor(holders, forms).map((rule): [Rule, INodeProperties] => [rule, field]),
	);
}

export function sharedFields(forms: Form[]): INodeProperties[] {
	return merged(forms).map(([rule, field]) => shownFor(rule, field));
}

/** For the entries of a collection that is shown on these forms. A slash names a field outside it. */
export function sharedEntries(forms: Form[]): INodeProperties[] {
	const whole = ruleFor(forms);
	return merged(forms).map(([rule, field]) => {
		const narrower = Object.keys(rule).filter((key) => rule[key].length < whole[key].length);
		return shownFor(Object.fromEntries(narrower.map((key) => [`/${key}`, rule[key]])), field);
	});
}
