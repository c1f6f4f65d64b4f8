// The chosen template's text and variables, as the editor shows them.
//
// Both are resource mappers. n8n fetches a mapper again when the template changes, but not while any
// expression in the node has no data. It always fetches one that comes into view. So a mapper saves
// which template it shows, and is hidden when another is chosen. n8n empties a hidden field, which
// brings it back into view for the new template.
import type { INodeProperties, ResourceMapperField } from 'n8n-workflow';
import { Fault, quoted } from '../core/fault';
import { requireFilled } from './inputs';
import type { FieldValue } from './inputs';

const TEXT_MARK = 'shownTemplate';
const VARIABLES_MARK = 'template:';

const CHOSEN_ID =
	'String($rawParameter.templateId?.value ?? $rawParameter.templateId ?? "").trim()';
const IS_OTHER = `mark.defaultValue !== $rawParameter.provider + " " + ${CHOSEN_ID}`;

/** Only the editor evaluates this. Elsewhere it is not `true`, so no saved value is dropped. */
export const templateChangedField: INodeProperties = {
	displayName: 'Template Changed',
	name: 'templateChanged',
	type: 'hidden',
	// An expression's result can change with the data, which must not empty the variables.
	default: `={{ !${CHOSEN_ID}.startsWith("=") && ($rawParameter.templateText?.schema ?? []).some((mark) => ${IS_OTHER}) }}`,
};

/** The editor gets its fields from the node's method of the same name. */
function mapper(displayName: string, name: string, mode: string): INodeProperties {
	return {
		displayName,
		name,
		type: 'resourceMapper',
		noDataExpression: true,
		default: { mappingMode: 'defineBelow', value: null },
		displayOptions: { hide: { [templateChangedField.name]: [true] } },
		typeOptions: {
			loadOptionsDependsOn: ['provider', 'templateId.value'],
			resourceMapper: {
				resourceMapperMethod: name,
				mode: mode as 'add',
				valuesLabel: displayName,
				fieldWords: { singular: 'variable', plural: 'variables' },
				addAllFields: true,
				supportAutoMap: false,
			},
		},
	};
}

/** In a mode that n8n does not know, a mapper shows its notice in place of its fields. */
export const templateTextField = mapper('Template Text', 'templateText', 'notice');

export const variablesMapper = mapper('Template Variables', 'templateVariables', 'add');

/** The id is in braces, since values with a key named `mode` would be read as a resource locator. */
export function variableField(name: string): ResourceMapperField {
	return {
		id: `{{${name}}}`,
		displayName: name,
		type: 'string',
		required: false,
		defaultMatch: false,
		display: true,
	};
}

function unseenField(id: string): ResourceMapperField {
	return { ...variableField(id), id, display: false };
}

/** Saved with the text. n8n would call the text outdated if the template were in the mark's id. */
export function textMark(provider: string, templateId: string): ResourceMapperField {
	return { ...unseenField(TEXT_MARK), defaultValue: `${provider} ${templateId}` };
}

/** Saved with the variables, to tell whose they are. */
export function variablesMark(templateId: string): ResourceMapperField {
	return { ...unseenField(VARIABLES_MARK + templateId), displayName: templateId };
}

/** For a template that was changed outside the panel, such as in the workflow's file. */
export function refuseOtherTemplate(field: FieldValue): undefined {
	const chosen = field.neighbour('templateId');
	const mark = field
		.inner('schema')
		.entries()
		.map((entry) => entry.inner('id').asWritten())
		.find((id) => id.startsWith(VARIABLES_MARK));
	if (!mark || !chosen.isFixed) return;
	const [shownId, chosenId] = [mark.slice(VARIABLES_MARK.length), chosen.withColumns()];
	if (shownId === chosenId) return;
	throw new Fault(
		'invalid_setting',
		`The template ${quoted(chosenId)} is chosen, but 'Template Variables' still belongs to ${quoted(shownId)}. Under 'Template', choose ${quoted(shownId)} and then ${quoted(chosenId)} again.`,
	);
}

/** The variables that the author filled in. No row may leave one of those blank. */
export function mappedValues(field: FieldValue): Array<[name: string, value: string]> {
	const values = field.inner('value');
	return values
		.innerNames()
		.filter((id) => values.inner(id).isSet)
		.map((id) => {
			const name = id.replace(/[{}]/g, '');
			const label = `${variablesMapper.displayName}: ${name}`;
			return [name, requireFilled(values.inner(id).withColumns(), label)];
		});
}
