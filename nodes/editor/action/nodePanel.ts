// Fields that are never shown. n8n reads them to list our actions in its panel for adding a node,
// and to give a new node its name.
// They must stand before every Operation field that is shown.
import type { IDisplayOptions, INodeProperties, INodePropertyOptions } from 'n8n-workflow';
import type { AccountProvider } from '../../providers/common/contract';
import { CATALOGUE, operationChoices } from './catalogue';
import type { Offer } from './catalogue';

/** When n8n lists the actions, it skips a field only for its version. No version is in an empty list. */
const NOT_IN_PANEL = { '@version': [] };

function hiddenField(
	name: string,
	options: INodePropertyOptions[],
	show: IDisplayOptions['show'] = {},
): INodeProperties {
	// Hidden both as a tool and as an ordinary node, and so always.
	const displayOptions = { show, hide: { '@tool': [true, false] } };
	return { displayName: name, name, type: 'options', default: '', options, displayOptions };
}

/** An action starts with a provider that has the operation, if possible one that takes any text. */
function firstProvider(offers: Offer[], name: unknown): AccountProvider | undefined {
	const able = offers
		.filter(({ operations }) => operations.some(({ operation }) => operation === name))
		.flatMap(({ provider }) => provider ?? []);
	const takesText = ({ account }: AccountProvider): boolean =>
		account.operations.some(({ operation }) => operation === 'sendPersonalised');
	return able.find(takesText) ?? able.at(0);
}

/**
 * For each resource, n8n lists the choices of only its first Operation field, which would be one
 * provider's. So the real resource gets an empty field, and each action an alias of the resource with
 * a field of its own. A click on an action sets the first value of each of that field's `show` rules.
 */
export function nodePanelFields(offers: Offer[]): INodeProperties[] {
	const [{ resource }] = offers;
	const offered = offers.flatMap(({ operations }) => operations);
	const choices = operationChoices(resource, offered);
	const aliases = choices.map(({ value }) => ({
		name: CATALOGUE[resource].name,
		value: `${resource} ${value}`,
	}));
	const actions = choices.map((choice, index) => {
		const provider = firstProvider(offers, choice.value);
		return hiddenField('operation', [choice], {
			resource: [resource, aliases[index].value],
			...(provider && { provider: [provider.id] }),
		});
	});
	return [
		// A node's name, and a tool's description, come from the resource's first Operation field.
		hiddenField('operation', choices, { resource: [resource], ...NOT_IN_PANEL }),
		hiddenField('operation', [], { resource: [resource] }),
		// With a single choice, the panel would set the alias itself as the resource.
		hiddenField('resource', [...aliases, { name: resource, value: resource }]),
		...actions,
	];
}
