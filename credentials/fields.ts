// The fields that several credentials have.
import type { INodeProperties } from 'n8n-workflow';
import { textField } from '../nodes/fields/fields';
import { DEFAULT_LOG_DAYS } from '../nodes/store';
import type { AccountProvider } from '../nodes/providers/common/contract';

export function secret(displayName: string, name: string, description: string): INodeProperties {
	return {
		displayName,
		name,
		type: 'string',
		typeOptions: { password: true },
		default: '',
		description,
	};
}

export function requiredSecret(
	displayName: string,
	name: string,
	description: string,
): INodeProperties {
	return { ...secret(displayName, name, description), required: true };
}

export function requiredText(
	displayName: string,
	name: string,
	description: string,
	example: string,
): INodeProperties {
	return textField({ displayName, name, description, example }, { required: true });
}

export const callbackSecret: INodeProperties = {
	...secret(
		'Callback Secret',
		'callbackSecret',
		'The trigger accepts only callbacks that carry this text in their URL',
	),
	hint: 'Only for the trigger. Make up 20 or more letters and digits.',
};

/** For a provider with one address for everyone. */
export function baseUrl({ account }: AccountProvider): INodeProperties {
	return {
		displayName: 'Base URL',
		name: 'baseUrl',
		type: 'string',
		default: account.baseUrl ?? '',
		placeholder: `e.g. ${account.baseUrl}`,
		description: 'Leave this as it is, unless your account has an address of its own',
	};
}

/** The settings of the message log, which every credential has. */
export const logSettings: INodeProperties[] = [
	{
		displayName: 'Price per Segment',
		name: 'pricePerSegment',
		type: 'number',
		typeOptions: { minValue: 0 },
		default: 0,
		description:
			'What you pay for one billed part of a message. With it, results and reports show the cost.',
		hint: 'Such as 0.035. At 0, the cost is shown as not known.',
	},
	{
		displayName: 'Currency',
		name: 'currency',
		type: 'string',
		default: '',
		placeholder: 'e.g. GHS',
		description: "The three letters of the price's currency",
	},
	{
		displayName: 'Days to Keep Messages',
		name: 'logDays',
		type: 'number',
		typeOptions: { minValue: 1 },
		default: DEFAULT_LOG_DAYS,
		description:
			'How long the message log keeps numbers, texts, rows and replies. Opt-outs and send-once keys stay.',
	},
	{
		displayName: 'Log Name',
		name: 'logName',
		type: 'string',
		default: '',
		placeholder: 'e.g. clinic',
		description:
			'Credentials with the same name share opt-outs and the guards against double sends. A new name starts with no opt-outs.',
		hint: 'Leave this blank, unless several businesses share this n8n',
	},
];

export const engageLabCallbacks: INodeProperties[] = [
	{
		displayName: 'Callback Username',
		name: 'callbackUsername',
		type: 'string',
		default: '',
		placeholder: 'e.g. n8n',
		description: "For the trigger: the username in EngageLab's callback settings",
	},
	secret(
		'Callback Secret',
		'callbackSecret',
		"For the trigger: the secret in EngageLab's callback settings",
	),
];

export function engageLabAccount(provider: AccountProvider): INodeProperties[] {
	return [
		requiredSecret('Dev Key', 'devKey', `From the API Key page of the ${provider.name} console`),
		requiredSecret('Dev Secret', 'devSecret', 'Shown beside the Dev Key'),
		...engageLabCallbacks,
		secret(
			'Callback Authorization',
			'callbackAuthorization',
			"For the trigger: the whole Authorization value in EngageLab's callback settings, if you set one",
		),
		baseUrl(provider),
		...logSettings,
	];
}
