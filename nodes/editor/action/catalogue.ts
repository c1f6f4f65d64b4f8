import type { INodePropertyOptions } from 'n8n-workflow';
import type { Inputs } from '../../fields/inputs';
import type { AccountProvider, Resource } from '../../providers/common/contract';

/** An operation's name, its entry in the node panel, and what a person or an AI model reads. */
type OperationWords = readonly [name: string, action: string, description: string];

interface ResourceWords {
	name: string;
	/** In the editor's order. A provider's first one here is its default. */
	operations: Readonly<Record<string, OperationWords>>;
}

function reviewedResource(name: string, noun: string, plural: string): ResourceWords {
	return {
		name,
		operations: {
			getAll: [
				'Get Many',
				`Get many ${plural}`,
				`List the account's ${plural}, each with its review status`,
			],
			get: ['Get', `Get a ${noun}`, `Read one ${noun} and its review status`],
			create: ['Create', `Create a ${noun}`, `Submit a new ${noun} for the provider's review`],
			update: [
				'Update',
				`Update a ${noun}`,
				`Change a ${noun}, which the provider then reviews again`,
			],
			delete: ['Delete', `Delete a ${noun}`, `Delete a ${noun} for good`],
		},
	};
}

type ResourceName = Resource | 'log' | 'optOut' | 'phoneNumber' | 'sheet';

export const CATALOGUE: Readonly<Record<ResourceName, ResourceWords>> = {
	message: {
		name: 'Message',
		operations: {
			send: [
				'Send',
				'Send an SMS',
				'Send a text message exactly as written. Each one costs money and reaches a real phone.',
			],
			sendPersonalised: [
				'Send Personalised',
				'Send a personalised SMS',
				"Send a text message with each row's own values filled in",
			],
			sendTemplate: [
				'Send Template',
				'Send an SMS from a template',
				"Send an approved template with each row's own values filled in",
			],
			sendAndWait: [
				'Send and Wait for Reply',
				'Send an SMS and wait for the reply',
				'Ask one person a question, and go on when they answer. The result has answered, and the reply.',
			],
			getReport: [
				'Get Delivery Reports',
				'Get delivery reports',
				'Ask the provider which messages were delivered',
			],
			getReplies: ['Get Replies', 'Get replies', 'Fetch the latest replies from the provider'],
		},
	},
	sheet: {
		name: 'Sheet',
		operations: {
			read: [
				'Read Sheet',
				'Read a spreadsheet file',
				'Turn a CSV, Excel or ODS file into one item for each row, as it is. Sends nothing.',
			],
		},
	},
	log: {
		name: 'Message Log',
		operations: {
			getAll: [
				'Get Many',
				'Get many logged messages',
				'List the messages that were sent through this credential, each with its row, its state and its replies',
			],
			getReplies: [
				'Get Replies',
				'Get the inbox',
				'List every incoming text, with the message and row that it answers, and make a page of the conversations',
			],
			summarise: [
				'Summarise',
				'Summarise campaigns and their cost',
				"Report what arrived and what it cost, for one campaign or for each of a month's",
			],
			cancel: [
				'Cancel',
				'Cancel waiting messages',
				'Take back every message that is waiting for its time, in a campaign or for a number',
			],
			erase: [
				'Erase',
				'Erase a person from the log',
				"Remove a person's number, texts, rows and replies for good. An opt-out still holds.",
			],
		},
	},
	optOut: {
		name: 'Opt-Out List',
		operations: {
			add: [
				'Add',
				'Add a number to the opt-out list',
				'Stop all messages to a number, in every workflow',
			],
			remove: [
				'Remove',
				'Remove a number from the opt-out list',
				'Allow messages to a number again. Do this only when the person asks for it.',
			],
			getAll: [
				'Get Many',
				'Get many opt-outs',
				'List the numbers that opted out through this credential, with when and how',
			],
		},
	},
	verificationCode: {
		name: 'Verification Code',
		operations: {
			send: [
				'Send',
				'Send a one-time code (OTP)',
				'Send a one-time code to a phone. The result has the message ID that Verify needs.',
			],
			verify: [
				'Verify',
				'Verify a one-time code (OTP)',
				'Check a code that a person entered. The result has verified, true or false.',
			],
		},
	},
	scheduledMessage: {
		name: 'Scheduled Message',
		operations: {
			get: [
				'Get',
				'Get a scheduled message',
				'Read a scheduled message, with its time and recipients',
			],
			getAll: [
				'Get Many',
				'Get many scheduled messages',
				'List the messages that are waiting to go out',
			],
			update: [
				'Update',
				'Update a scheduled message',
				'Change a message that has not gone out yet',
			],
			cancel: [
				'Cancel',
				'Cancel a scheduled message',
				'Cancel a scheduled message for all its recipients, or for one',
			],
			sendNow: [
				'Send Now',
				'Send a scheduled message now',
				'Send a scheduled message to all its recipients without waiting',
			],
		},
	},
	template: reviewedResource('Template', 'template', 'templates'),
	signature: reviewedResource(
		'Signature or Sender Name',
		'signature',
		'signatures or sender names',
	),
	account: {
		name: 'Account',
		operations: {
			getBalance: [
				'Get Balance',
				'Get the account balance',
				'Read how much credit the account has left',
			],
		},
	},
	phoneNumber: {
		name: 'Phone Number',
		operations: {
			check: [
				'Check',
				'Check a phone number',
				'Tell whether a number can be texted, and give it in international form. Sends nothing.',
			],
			extract: [
				'Extract From Text',
				'Extract phone numbers from text',
				'Find every phone number in a text. Sends nothing.',
			],
		},
	},
};

export const RESOURCES = Object.keys(CATALOGUE) as ResourceName[];

/** What the editor needs to know of an operation. */
export interface Operation {
	kind: string;
	resource: string;
	operation: string;
	inputs: Inputs;
	options?: Inputs;
}

/** One provider's operations on one resource. Without a provider, they are the node's own. */
export interface Offer {
	resource: ResourceName;
	provider?: AccountProvider;
	operations: Operation[];
}

export function operationChoices(
	resource: ResourceName,
	offered: Operation[],
): INodePropertyOptions[] {
	return Object.entries(CATALOGUE[resource].operations)
		.filter(([value]) => offered.some(({ operation }) => operation === value))
		.map(([value, [name, action, description]]) => ({ name, value, action, description }));
}
