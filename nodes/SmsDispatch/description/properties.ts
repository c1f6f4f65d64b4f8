import type { INodeProperties } from 'n8n-workflow';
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

function providerProperties(resource: ResourceName, provider: AccountProvider): INodeProperties[] {
	const operations = provider.account.operations.filter(
		(operation) => operation.resource === resource,
	);
	const condition = { resource: [resource], provider: [provider.id] };
	return [
		...shownFor(condition, [
			operationField(
				resource,
				operations.map(({ operation }) => operation),
			),
		]),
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

const RESOURCES = Object.keys(CATALOGUE) as ResourceName[];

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
		default: 'message',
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
