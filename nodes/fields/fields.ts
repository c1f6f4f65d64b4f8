import type { INodeProperties, INodePropertyMode } from 'n8n-workflow';

/** The node's method that lists a field's choices. */
export type Lookup = 'searchTemplates' | 'searchSignatures' | 'searchSenders';

/** In a display rule, matches any value. */
export const IS_SET = [{ _cnd: { exists: true as const } }];

type FieldBasics = Pick<INodeProperties, 'displayName' | 'name' | 'description'> & {
	example: string;
};

export function textField(
	{ example, ...basics }: FieldBasics,
	more: Partial<INodeProperties> = {},
): INodeProperties {
	return { ...basics, type: 'string', default: '', placeholder: `e.g. ${example}`, ...more };
}

export function toggleField(
	displayName: string,
	name: string,
	description: string,
): INodeProperties {
	return { displayName, name, type: 'boolean', default: false, description };
}

export function numberField(
	basics: Pick<INodeProperties, 'displayName' | 'name' | 'description'> & { default: number },
	minValue: number,
	maxValue?: number,
): INodeProperties {
	return { ...basics, type: 'number', typeOptions: { minValue, ...(maxValue && { maxValue }) } };
}

/** A value that can always be typed, and picked from a list where the provider has one. */
export function locatorField(
	{ example, ...basics }: FieldBasics,
	lookup?: Lookup,
): INodeProperties {
	const typed: INodePropertyMode = {
		displayName: 'By ID',
		name: 'id',
		type: 'string',
		placeholder: `e.g. ${example}`,
	};
	const listed: INodePropertyMode = {
		displayName: 'From list',
		name: 'list',
		type: 'list',
		typeOptions: { searchListMethod: lookup, searchable: true },
	};
	return {
		...basics,
		type: 'resourceLocator',
		required: true,
		default: { mode: lookup ? 'list' : 'id', value: '' },
		modes: lookup ? [listed, typed] : [typed],
		// The editor then empties the field, since one provider's value means nothing to another.
		typeOptions: { loadOptionsDependsOn: ['provider'] },
	};
}

export function collectionField(
	displayName: string,
	name: string,
	options: INodeProperties[],
): INodeProperties {
	return {
		displayName,
		name,
		type: 'collection',
		placeholder: 'Add field',
		default: {},
		options: [...options].sort((a, b) => a.displayName.localeCompare(b.displayName, 'en')),
	};
}

/** On, each lets something through that a guard would hold. A slip in the list must not do that. */
const ADDED_OFF = [
	'allowDuplicates',
	'allowUnverified',
	'ignoreOptOuts',
	'includeHidden',
	'lenientNumbers',
];

/** A toggle is added switched on, so that the node does what its label says. */
export function optionsField(options: INodeProperties[]): INodeProperties {
	const switched = options.map((field) =>
		field.type === 'boolean' ? { ...field, default: !ADDED_OFF.includes(field.name) } : field,
	);
	return { ...collectionField('Options', 'options', switched), placeholder: 'Add option' };
}

export function templateField(example: string, lookup?: Lookup): INodeProperties {
	return locatorField(
		{
			displayName: 'Template',
			name: 'templateId',
			description: 'A template in your account at the provider',
			example,
		},
		lookup,
	);
}

export const scheduleIdField = textField(
	{
		displayName: 'Schedule ID',
		name: 'scheduleId',
		description: 'The sms.scheduleId that the scheduled send returned',
		example: '{$sms.scheduleId}',
	},
	{
		required: true,
		hint: 'A schedule at a provider can cover a whole batch. One that n8n holds has one recipient.',
	},
);

export const sendAtField = textField({
	displayName: 'Send At',
	name: 'sendAt',
	description:
		"When to send. A time without an offset is in the workflow's time zone, or in the number's own where none is set.",
	example: '2027-04-03 09:00 or {$when}',
});

/** The editor fetches the countries from the node, since the list takes 9 kB in each field. */
export function defaultCountryField(initial: string): INodeProperties {
	return {
		displayName: 'Default Country',
		name: 'defaultCountry',
		type: 'options',
		default: initial,
		typeOptions: { loadOptionsMethod: 'countriesOrNone' },
		description: 'The country of numbers that are written without a country code',
	};
}

export const allowedCountriesField: INodeProperties = {
	displayName: 'Allowed Countries',
	name: 'allowedCountries',
	type: 'multiOptions',
	default: [],
	typeOptions: { loadOptionsMethod: 'countries' },
	description:
		'Numbers in any other country fail. Without this option, one-time codes and an AI agent keep to the default country.',
};

export const doNotSendToField = textField({
	displayName: 'Do Not Send To',
	name: 'doNotSendTo',
	description:
		'Numbers to skip, in any spelling: a list with commas, or a column that you drag in from another node',
	example: '024 555 0101, +234 802 123 4567',
});

export const maxSegmentsField = numberField(
	{
		displayName: 'Max Segments per Message',
		name: 'maxSegments',
		default: 10,
		description: 'A message that needs more billed parts than this fails',
	},
	1,
);
