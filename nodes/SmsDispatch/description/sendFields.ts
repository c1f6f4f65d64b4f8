import type { INodeProperties } from 'n8n-workflow';
import { DEFAULT_TIMEOUT_MS } from '../../dispatch/connection';
import {
	allowedCountriesField,
	sendAtField,
	textField,
	toggleField,
} from '../../providers/common/fields';
import type { SendOperation } from '../../providers/types';
import { exampleMobile } from '../../sms/phone/countries';
import { DEFAULT_MAX_SEGMENTS, MAX_CONCURRENCY } from '../settings';

export function toField(defaultCountry: string): INodeProperties {
	return textField(
		{
			displayName: 'To',
			name: 'to',
			description:
				'A phone number, several with commas between them, or a column written like {$phone}',
			example: `{$phone} or ${exampleMobile(defaultCountry)}`,
		},
		{ required: true },
	);
}

export const lenientField = toggleField(
	'Accept Landlines and New Ranges',
	'lenientNumbers',
	'Whether to accept landlines, and numbers of the right length in ranges that are not known yet',
);

function numberField(
	basics: Pick<INodeProperties, 'displayName' | 'name' | 'default' | 'description'>,
	minValue: number,
	maxValue?: number,
): INodeProperties {
	return { ...basics, type: 'number', typeOptions: { minValue, ...(maxValue && { maxValue }) } };
}

const everySend: INodeProperties[] = [
	allowedCountriesField,
	lenientField,
	toggleField(
		'Allow Duplicates',
		'allowDuplicates',
		'Whether to send again when a row repeats the same message to the same number',
	),
	toggleField(
		'Dry Run',
		'dryRun',
		"Whether to show each row's final text and cost without sending anything",
	),
	toggleField(
		'Stop on Invalid Row',
		'stopOnInvalid',
		'Whether to send nothing at all if any row fails its checks',
	),
	{
		...toggleField(
			'Split Outputs',
			'splitOutputs',
			'Whether to sort the rows into four outputs: Sent, Failed, Skipped and Unknown',
		),
		noDataExpression: true,
		displayOptions: { hide: { '@tool': [true] } },
	},
	textField({
		displayName: 'Do Not Send To',
		name: 'doNotSendTo',
		description:
			'Numbers to skip, in any spelling: a list with commas, or a column that you drag in from another node',
		example: '024 555 0101, +234 802 123 4567',
	}),
	textField({
		displayName: 'Reference',
		name: 'reference',
		description:
			'Your own label. It comes back in the result, and in delivery reports where the provider returns it.',
		example: '{$invoice}',
	}),
	textField({
		displayName: 'Send Once Key',
		name: 'sendOnceKey',
		description:
			'This node sends one message for each key and number, however often the workflow runs. Two queue workers at the very same moment can both send.',
		example: '{$invoice}',
	}),
	numberField(
		{
			displayName: 'Max Total Segments',
			name: 'maxTotalSegments',
			default: 1000,
			description:
				'A budget for one run. If the messages need more billed parts than this, nothing is sent.',
		},
		0,
	),
	numberField(
		{
			displayName: 'Requests per Second',
			name: 'requestsPerSecond',
			default: 0,
			description: 'The most requests to start in a second, or 0 for no limit',
		},
		0,
	),
	numberField(
		{
			displayName: 'Timeout',
			name: 'timeout',
			default: DEFAULT_TIMEOUT_MS,
			description:
				"How many milliseconds to wait for the provider's answer. After that the rows are marked unknown, and are not sent again.",
		},
		1,
	),
];

const quietHoursField = textField({
	displayName: 'Quiet Hours',
	name: 'quietHours',
	description: 'A message that would go out in this span is scheduled for its end',
	example: '21:00-08:00',
});

/** Hidden, a time would be dropped from the saved node and the message would go out early. */
function timeOptions(canSchedule: boolean): INodeProperties[] {
	if (canSchedule) return [sendAtField, quietHoursField];
	return [
		{
			...sendAtField,
			description:
				'This provider cannot schedule. A row with a time fails, so that it never goes out early.',
		},
		{
			...quietHoursField,
			description: 'This provider cannot schedule. In this span, rows fail instead of going out.',
		},
	];
}

/** A one-time code is short, and must go out at once. */
function messageOptions({ schedule }: SendOperation): INodeProperties[] {
	return [
		...timeOptions(schedule !== undefined),
		textField({
			displayName: 'Quiet Hours Time Zone',
			name: 'quietHoursZone',
			description: "The time zone of 'Quiet Hours', if it is not the workflow's",
			example: 'Africa/Accra',
		}),
		numberField(
			{
				displayName: 'Max Segments per Message',
				name: 'maxSegments',
				default: DEFAULT_MAX_SEGMENTS,
				description: 'A message that needs more billed parts than this fails',
			},
			1,
		),
	];
}

export function sendOptions(operation: SendOperation): INodeProperties[] {
	const { batchSize, concurrency, billsGsm, resource } = operation;
	const options = [
		...everySend,
		numberField(
			{
				displayName: 'Concurrency',
				name: 'concurrency',
				default: concurrency,
				description: 'How many requests may be under way at once',
			},
			1,
			MAX_CONCURRENCY,
		),
	];
	if (resource === 'message') options.push(...messageOptions(operation));
	if (billsGsm) {
		options.push(
			toggleField(
				'Replace Lookalikes',
				'replaceLookalikes',
				'Whether to swap curly quotes, long dashes and odd spaces for plain ones where that makes a message cheaper. Letters never change.',
			),
		);
	}
	if (batchSize.max > 1) {
		const tradeOff =
			batchSize.initial === 1
				? '. Above 1, rows with the same values share a request and get no message ID.'
				: '';
		options.push(
			numberField(
				{
					displayName: 'Batch Size',
					name: 'batchSize',
					default: batchSize.initial,
					description: `The most recipients in one request${tradeOff}`,
				},
				1,
				batchSize.max,
			),
		);
	}
	return options;
}
