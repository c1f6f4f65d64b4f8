import type { INodeProperties } from 'n8n-workflow';
import { startCase } from 'es-toolkit';
import { optionsField, textField, toggleField } from '../../fields/fields';
import { PROVIDERS } from '../../providers/registry';
import type { CallbackReader } from '../../providers/common/contract';
import { DELIVERY_STATUSES, EVENT_TYPES } from '../../sms/events';
import type { EventType } from '../../sms/events';
import { credentialSlot, providerField } from '../providers';

/** Longer than any provider goes on repeating a callback. */
export const DEFAULT_MAX_AGE_HOURS = 72;

export const EVENT_WORDS: Record<EventType, readonly [name: string, description: string]> = {
	delivery: ['Delivery', 'A message was sent, was delivered or failed'],
	reply: ['Reply', 'Someone answered a message, or opted out'],
	audit: ['Audit', 'A template or signature was reviewed, or the account was used'],
	verification: ['Verification', 'A one-time code was verified, failed or expired'],
	alert: [
		'Alert',
		'Callbacks are being refused, a waiting message is in trouble, or the balance is low',
	],
	other: ['Other', 'Anything else that the provider sends'],
};

function onlyFor(
	test: (callbacks: CallbackReader) => boolean,
	field: INodeProperties,
): INodeProperties {
	const providers = PROVIDERS.filter(({ callbacks }) => test(callbacks)).map(({ id }) => id);
	return { ...field, displayOptions: { show: { '/provider': providers } } };
}

const statusesField: INodeProperties = {
	displayName: 'Delivery Statuses',
	name: 'deliveryStatuses',
	type: 'multiOptions',
	default: [],
	options: DELIVERY_STATUSES.map((value) => ({ name: startCase(value), value })),
	description: 'The delivery events to keep. With none chosen, all are kept.',
};

const keywordsField = onlyFor(
	({ optOutReplies }) => optOutReplies !== null,
	textField({
		displayName: 'Extra Opt-Out Keywords',
		name: 'optOutKeywords',
		description: 'Words that mark a reply as an opt-out, besides STOP and the other usual ones',
		example: 'ARRET, no more',
	}),
);

const notKeywordsField = onlyFor(
	({ optOutReplies }) => optOutReplies !== null,
	textField({
		displayName: 'Not Opt-Out Keywords',
		name: 'notOptOutKeywords',
		description:
			'Usual opt-out words that mean something else to you, such as CANCEL for an appointment',
		example: 'CANCEL, END',
	}),
);

/** The options that are not about callbacks, which the poll trigger has too. */
export const eventOptions = [statusesField, keywordsField, notKeywordsField];

const options: INodeProperties[] = [
	...eventOptions,
	toggleField(
		'Allow Unverified Callbacks',
		'allowUnverified',
		'Whether to accept callbacks that fail the check. Anyone who knows the URL can then start this workflow.',
	),
	textField({
		displayName: 'Allowed IP Addresses',
		name: 'allowedIps',
		description:
			'Addresses or ranges, with commas between them. Callbacks from anywhere else are refused. Behind a proxy, n8n needs N8N_PROXY_HOPS.',
		example: '203.0.113.7, 198.51.100.0/24',
	}),
	toggleField(
		'Drop Duplicates',
		'dropDuplicates',
		'Whether to leave out an event that the provider sends a second time',
	),
	toggleField(
		'Include Raw Data',
		'includeRaw',
		"Whether each event also holds the provider's own data, under raw",
	),
	{
		...toggleField(
			'Split Outputs',
			'splitOutputs',
			'Whether each kind of event gets an output of its own',
		),
		noDataExpression: true,
	},
	onlyFor(({ signed }) => signed, {
		displayName: 'Max Age (Hours)',
		name: 'maxAgeHours',
		type: 'number',
		typeOptions: { minValue: 0.1 },
		default: DEFAULT_MAX_AGE_HOURS,
		description:
			'A callback signed further from now than this is refused. Providers may repeat one for more than 13 hours.',
	}),
	onlyFor(
		({ signed, signsBody }) => signed && !signsBody,
		toggleField(
			'One Body per Signature',
			'oneBodyPerSignature',
			'Whether to refuse a signature that was already used with other content. The provider does not sign the content itself.',
		),
	),
	toggleField(
		'One Execution per Callback',
		'oneExecutionPerCallback',
		'Whether each callback gets an execution of its own. Otherwise callbacks that arrive together share one, which takes a burst faster.',
	),
];

export const eventsField: INodeProperties = {
	displayName: 'Trigger On',
	name: 'events',
	type: 'multiOptions',
	noDataExpression: true,
	default: [...EVENT_TYPES],
	options: EVENT_TYPES.map((value) => ({
		name: EVENT_WORDS[value][0],
		value,
		description: EVENT_WORDS[value][1],
	})),
	description: 'The kinds of event that start the workflow',
	hint: 'Every event is written to the message log, also with nothing chosen here',
};

export const properties: INodeProperties[] = [
	providerField(PROVIDERS),
	credentialSlot,
	...PROVIDERS.map(({ id, callbacks }): INodeProperties => ({
		displayName: callbacks.setup,
		name: 'setupNotice',
		type: 'notice',
		default: '',
		displayOptions: { show: { provider: [id] } },
	})),
	eventsField,
	optionsField(options),
];
