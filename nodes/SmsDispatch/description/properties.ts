import type { IDisplayOptions, INodeProperties } from 'n8n-workflow';
import {
	collectionField,
	credentialSlot,
	defaultCountryField,
	providerField,
} from '../../providers/common/fields';
import { fieldsFor } from '../../providers/common/inputs';
import { ACCOUNT_PROVIDERS } from '../../providers/registry';
import type { AccountProvider, Operation } from '../../providers/types';
import { LOCAL_OPERATIONS } from '../operations';
import { splitOutputsField } from '../report/outputs';
import { rowOptions, toField } from '../sendInputs';
import { connectionSettings, dryRun, numberSettings, policySettings } from '../sendSettings';
import { CATALOGUE } from './catalogue';

type Condition = Record<string, string[]>;
type ResourceName = keyof typeof CATALOGUE;

const RESOURCES = Object.keys(CATALOGUE) as ResourceName[];
export const LOCAL_RESOURCES = RESOURCES.filter((name) =>
	LOCAL_OPERATIONS.some(({ resource }) => resource === name),
);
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
	const [fields, options] = [fieldsFor(operation.inputs), fieldsFor(operation.options)];
	if (operation.kind !== 'send') return withOptions(fields, options);
	const shared = fieldsFor({
		dryRun,
		...numberSettings,
		...connectionSettings,
		...policySettings(operation),
		...rowOptions(operation),
	});
	return withOptions(
		[toField(account.defaultCountry), ...fields, defaultCountryField(account.defaultCountry)],
		[...shared, splitOutputsField, ...options],
	);
}

/**
 * The editor resets an operation that a new choice lacks, but judges that on the saved values, where
 * a default is absent. These copies match only then, so they cause the reset and are never shown.
 */
function resetCopies(
	field: INodeProperties,
	resource: ResourceName,
	provider: AccountProvider,
): INodeProperties[] {
	const conditions: IDisplayOptions[] = [];
	if (resource === DEFAULT_RESOURCE)
		conditions.push({ show: { provider: [provider.id] }, hide: { resource: RESOURCES } });
	if (provider === providersOf(resource)[0])
		conditions.push({
			show: { resource: [resource] },
			hide: { provider: ACCOUNT_PROVIDERS.map(({ id }) => id) },
		});
	return conditions.map((displayOptions) => ({ ...field, displayOptions }));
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
		...resetCopies(field, resource, provider),
		...operations.flatMap((operation) =>
			shownFor(
				{ ...condition, operation: [operation.operation] },
				operationFields(provider, operation),
			),
		),
	];
}

function localProperties(resource: ResourceName): INodeProperties[] {
	const operations = LOCAL_OPERATIONS.filter((operation) => operation.resource === resource);
	const field = operationField(
		resource,
		operations.map(({ operation }) => operation),
	);
	return [
		...shownFor({ resource: [resource] }, [field]),
		...operations.flatMap(({ operation, inputs, options }) =>
			shownFor(
				{ resource: [resource], operation: [operation] },
				withOptions(fieldsFor(inputs), fieldsFor(options)),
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
	...LOCAL_RESOURCES.flatMap(localProperties),
];
