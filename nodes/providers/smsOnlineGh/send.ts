import type { INodeProperties } from 'n8n-workflow';
import { locatorField, textField, toggleField } from '../common/fields';
import type { ScheduleRules, SendOperation } from '../types';
import { ASSUMPTIONS } from './assumptions';
import { SmsOnlineGhSender } from './sender';

export const SCHEDULE: ScheduleRules = { stepMs: 60_000, minLeadMs: 0, maxLeadMs: Infinity };

const senderField = locatorField(
	{
		displayName: 'Sender',
		name: 'sender',
		description: 'The name that recipients see. SMSOnlineGH must have approved it.',
		example: 'ACME',
	},
	'searchSenders',
);

const options: INodeProperties[] = [
	textField({
		displayName: 'Callback URL',
		name: 'callbackUrl',
		description:
			"The Production URL of an SMS Dispatch Trigger, which then gets each message's delivery report",
		example: 'https://n8n.example.com/webhook/1234/webhook',
	}),
	{
		displayName: 'Callback Format',
		name: 'callbackFormat',
		type: 'options',
		default: 'json',
		options: [
			{ name: 'JSON', value: 'json' },
			{ name: 'XML', value: 'xml' },
		],
		description: 'The format of the delivery reports. The trigger reads both.',
	},
	toggleField(
		'Flash',
		'flash',
		"Whether the message opens on the phone's screen instead of going to the inbox",
	),
	textField({
		displayName: 'Message ID',
		name: 'messageId',
		description:
			'Your own ID for each message: 30 to 40 letters, digits and hyphens. Without it, one is made for you.',
		example: '{$uuid}',
	}),
];

function sendOperation(operation: string, text: INodeProperties): SendOperation {
	const personalised = operation === 'sendPersonalised';
	return {
		kind: 'send',
		resource: 'message',
		operation,
		fields: [senderField, { ...text, required: true, typeOptions: { rows: 4 } }],
		options,
		batchSize: {
			initial: ASSUMPTIONS.batchLimit.recipients,
			max: ASSUMPTIONS.batchLimit.recipients,
		},
		concurrency: 5,
		schedule: SCHEDULE,
		billsGsm: true,
		open: (api, { replaceLookalikes }) =>
			new SmsOnlineGhSender(api, { personalised, replaceLookalikes }),
	};
}

export const sendOperations = [
	sendOperation(
		'send',
		textField(
			{
				displayName: 'Text',
				name: 'text',
				description: 'The message, which goes out exactly as written',
				example: 'We open at 9 tomorrow.',
			},
			{ hint: "To fill in a column such as {$name}, choose the operation 'Send Personalised'" },
		),
	),
	sendOperation(
		'sendPersonalised',
		textField(
			{
				displayName: 'Text',
				name: 'text',
				description:
					'The message. {$name} is the column "name", {$name|there} has a fallback, and {$balance:0.00} and {$due:date} are formatted.',
				example: 'Hello {$name}. You owe ${$balance}',
			},
			{
				hint: 'Type {$column} for a value from each row. On long lists this is much faster than an expression.',
			},
		),
	),
];
