// The action node's fields: resource, provider and operation, and then the operation's own.
import type { INodeProperties, INodePropertyOptions } from 'n8n-workflow';
import { groupBy, partition, uniq } from 'es-toolkit';
import { IS_SET, optionsField } from '../../fields/fields';
import { fieldsFor } from '../../fields/inputs';
import { ACCOUNT_PROVIDERS } from '../../providers/registry';
import type { AccountProvider, SendOperation } from '../../providers/common/contract';
import { credentialSlot, providerField } from '../providers';
import { sendFields, sendOptions } from '../send/form';
import { optionPanel } from '../send/optionPanel';
import { CATALOGUE, operationChoices, RESOURCES } from './catalogue';
import type { Offer, Operation } from './catalogue';
import { nodePanelFields } from './nodePanel';
import { ruleFor, sharedEntries, sharedFields, shownFor } from './sharing';
import type { Form } from './sharing';

function isSend(operation: Operation): operation is SendOperation {
	return operation.kind === 'send';
}

function choiceField(displayName: string, options: INodePropertyOptions[]): INodeProperties {
	const name = displayName.toLowerCase();
	return {
		displayName,
		name,
		type: 'options',
		noDataExpression: true,
		options,
		default: options[0].value,
	};
}

function choiceOf({ resource, provider }: Offer): Form['choice'] {
	return { resource, ...(provider && { provider: provider.id }) };
}

function operationField({ resource, operations }: Offer, isShown: boolean): INodeProperties {
	const choices = operationChoices(resource, operations).map(({ name, value, description }) =>
		isShown ? { name, value, description } : { name, value },
	);
	return choiceField('Operation', choices);
}

/**
 * The editor resets Operation when a new resource or provider lacks the chosen one. It looks for the
 * Operation field by the saved values, which leave out a default resource or provider, and so finds
 * none. These copies match only where such a value is missing, so they are never shown.
 */
function resetCopies(offers: Offer[]): INodeProperties[] {
	const [first] = offers;
	const ofDefaultProvider = {
		...operationField(first, false),
		displayOptions: { show: { resource: [first.resource] }, hide: { provider: IS_SET } },
	};
	const ofDefaultResource = offers.map((offer) => ({
		...operationField(offer, false),
		displayOptions: {
			show: { provider: [choiceOf(offer).provider] },
			hide: { resource: IS_SET },
		},
	}));
	return [ofDefaultProvider, ...(first.resource === RESOURCES[0] ? ofDefaultResource : [])];
}

function providerFields(offers: Offer[]): INodeProperties[] {
	const field = providerField(offers.flatMap(({ provider }) => provider ?? []));
	const rule = { resource: [offers[0].resource] };
	return [shownFor(rule, field), shownFor(rule, credentialSlot), ...resetCopies(offers)];
}

/** A send's Options are left to `sendOptionFields`. */
function fieldsOf(operation: Operation, country = ''): INodeProperties[] {
	if (isSend(operation)) return sendFields(operation, country);
	const options = fieldsFor(operation.options);
	return [...fieldsFor(operation.inputs), ...(options.length > 0 ? [optionsField(options)] : [])];
}

function operationFields(offers: Offer[]): INodeProperties[] {
	const lists = offers.map((offer) => ({
		choice: choiceOf(offer),
		fields: [operationField(offer, true)],
	}));
	const forms = offers.flatMap((offer) =>
		offer.operations.map((operation) => ({
			choice: { ...choiceOf(offer), operation: operation.operation },
			fields: fieldsOf(operation, offer.provider?.account.defaultCountry),
		})),
	);
	return [...sharedFields(lists), ...sharedFields(forms)];
}

/** When an option is added, n8n 1 takes the default of the collection's first entry of that name. */
function agreeOnDefaults(forms: Form[]): boolean {
	const entries = forms.flatMap(({ fields }) => fields);
	const defaults = entries.map((entry) => JSON.stringify([entry.name, entry.default]));
	return uniq(defaults).length === uniq(entries.map(({ name }) => name)).length;
}

function hasBalance({ provider }: Offer): boolean {
	return provider?.account.operations.some(({ operation }) => operation === 'getBalance') ?? false;
}

/** All sends share one Options collection, as far as their providers have the same defaults. */
function sendOptionFields(offers: Offer[]): INodeProperties[] {
	const forms = offers.flatMap((offer) =>
		offer.operations.filter(isSend).map((operation): Form => ({
			choice: { ...choiceOf(offer), operation: operation.operation },
			fields: sendOptions(operation, hasBalance(offer)),
		})),
	);
	const groups: Form[][] = [];
	for (const own of Object.values(groupBy(forms, ({ choice }) => choice.provider))) {
		const group = groups.find((others) => agreeOnDefaults([...others, ...own]));
		if (group) group.push(...own);
		else groups.push(own);
	}
	return groups.map((group) => {
		const field = optionsField(sharedEntries(group));
		const options = optionPanel(field.options as INodeProperties[]);
		return shownFor(ruleFor(group), { ...field, options });
	});
}

function byResource(offers: Offer[]): Offer[][] {
	return Object.values(groupBy(offers, ({ resource }) => resource));
}

export function actionProperties(
	operationsOf: (provider: AccountProvider) => readonly Operation[],
	localOperations: readonly Operation[],
): INodeProperties[] {
	const offers = RESOURCES.flatMap((resource): Offer[] => {
		const isOfResource = (operation: Operation): boolean => operation.resource === resource;
		// Saved workflows leave out the default provider, so the first must never change. It is the
		// first vendor that has the resource itself, and not through the message log.
		const own = ACCOUNT_PROVIDERS.filter(({ account }) => account.operations.some(isOfResource));
		return [...uniq([...own, ...ACCOUNT_PROVIDERS]), undefined].flatMap((provider) => {
			const operations = (provider ? operationsOf(provider) : localOperations).filter(isOfResource);
			return operations.length > 0 ? { resource, provider, operations } : [];
		});
	});
	const [ofProviders, local] = partition(offers, ({ provider }) => provider !== undefined);
	const resources = RESOURCES.map((value) => ({ name: CATALOGUE[value].name, value }));
	return [
		choiceField('Resource', resources),
		...byResource(offers).flatMap(nodePanelFields),
		...byResource(ofProviders).flatMap(providerFields),
		...operationFields(ofProviders),
		...sendOptionFields(ofProviders),
		...operationFields(local),
	];
}
