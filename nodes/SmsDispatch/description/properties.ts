import type { IDisplayOptions, INodeProperties } from 'n8n-workflow';
import {
	allowedCountriesField,
	collectionField,
	credentialSlot,
	defaultCountryField,
	providerField,
	textField,
} from '../../providers/common/fields';
import { ACCOUNT_PROVIDERS } from '../../providers/registry';
import type { AccountProvider, Operation } from '../../providers/types';
import { CATALOGUE } from './catalogue';
import { lenientField, sendOptions, toField } from './sendFields';

type Condition = Record<string, string[]>;
type ResourceName = keyof typeof CATALOGUE;

const RESOURCES = Object.keys(CATALOGUE) as ResourceName[];
const DEFAULT_RESOURCE = 'message';

function shownFor(condition: Condition, fields: INodeProperties[]): INodeProperties[] {
	return fields.map((field) => ({
		...field,
		displayOptions: {
			...field.displayOptions,
			show: { ...condition, ...field.displayOptions?.show },
		},
	}));
}

function operationField(resource: ResourceName, offered: string[]): INodeProperties {
	const options = Object.entries(CATALOGUE[resource].operations)
		.filter(([value]) => offered.includes(value))
		.map(([value, [name, action, description]]) => ({ name, value, action, description }));
	return {
		displayName: 'Operation',
		name: 'operation',
		type: 'options',
		noDataExpression: true,
		options,
		default: options[0].value,
	};
}

function withOptions(
	fields: INodeProperties[],
	options: INodeProperties[] = [],
): INodeProperties[] {
	return options.length > 0 ? [...fields, collectionField('Options', 'options', options)] : fields;
}

function operationFields({ account }: AccountProvider, operation: Operation): INodeProperties[] {
	if (operation.kind !== 'send') return withOptions(operation.fields, operation.options);
	return withOptions(
		[
			toField(account.defaultCountry),
			...operation.fields,
			defaultCountryField(account.defaultCountry),
		],
		[...sendOptions(operation), ...(operation.options ?? [])],
	);
}

/**
 * The editor resets an operation that a new choice lacks, but judges that on the saved values, where
 * a default is absent. These copies match only then, so they cause the reset and are never shown.
 */
function hiddenTwins(
	field: INodeProperties,
	resource: ResourceName,
	provider: AccountProvider,
): INodeProperties[] {
	const twins: IDisplayOptions[] = [];
	if (resource === DEFAULT_RESOURCE)
		twins.push({ show: { provider: [provider.id] }, hide: { resource: RESOURCES } });
	if (provider === providersOf(resource)[0])
		twins.push({
			show: { resource: [resource] },
			hide: { provider: ACCOUNT_PROVIDERS.map(({ id }) => id) },
		});
	return twins.map((displayOptions) => ({ ...field, displayOptions }));
}

function providerProperties(resource: ResourceName, provider: AccountProvider): INodeProperties[] {
	const operations = provider.account.operations.filter(
		(operation) => operation.resource === resource,
	);
	const condition = { resource: [resource], provider: [provider.id] };
	const field = operationField(
		resource,
		operations.map(({ operation }) => operation),
	);
	return [
		...shownFor(condition, [field]),
		...hiddenTwins(field, resource, provider),
		...operations.flatMap((operation) =>
			shownFor(
				{ ...condition, operation: [operation.operation] },
				operationFields(provider, operation),
			),
		),
	];
}

function phoneNumberProperties(): INodeProperties[] {
	const resource = ['phoneNumber'];
	const text = textField(
		{
			displayName: 'Text',
			name: 'text',
			description: 'The text to search, or a column written like {$message}',
			example: '{$message}',
		},
		{ required: true, typeOptions: { rows: 4 } },
	);
	const country = defaultCountryField('');
	return [
		...shownFor({ resource }, [operationField('phoneNumber', ['check', 'extract'])]),
		...shownFor(
			{ resource, operation: ['check'] },
			withOptions(
				[{ ...toField(''), displayName: 'Phone Number' }, country],
				[allowedCountriesField, lenientField],
			),
		),
		...shownFor(
			{ resource, operation: ['extract'] },
			withOptions(
				[text, country],
				[{ ...allowedCountriesField, description: 'Numbers in any other country are left out' }],
			),
		),
	];
}

function providersOf(resource: ResourceName): AccountProvider[] {
	return ACCOUNT_PROVIDERS.filter(({ account }) =>
		account.operations.some((operation) => operation.resource === resource),
	);
}

/** Resource, then provider, then operation: each list offers only what the choices above it allow. */
export const properties: INodeProperties[] = [
	{
		displayName: 'Resource',
		name: 'resource',
		type: 'options',
		noDataExpression: true,
		default: DEFAULT_RESOURCE,
		options: RESOURCES.map((value) => ({ name: CATALOGUE[value].name, value })),
	},
	...RESOURCES.filter((resource) => providersOf(resource).length > 0).flatMap((resource) =>
		shownFor({ resource: [resource] }, [providerField(providersOf(resource)), credentialSlot]),
	),
	...RESOURCES.flatMap((resource) =>
		providersOf(resource).flatMap((provider) => providerProperties(resource, provider)),
	),
	...phoneNumberProperties(),
];
