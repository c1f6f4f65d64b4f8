import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { INode, INodeCredentials, INodeParameters } from 'n8n-workflow';
import { actionNode, builtIn, chain, locator } from '../launcher/workflows';
import type { Workflow } from '../launcher/workflows';

export interface Campaign {
	provider: 'smsOnlineGh' | 'jiguang' | 'engageLabSms';
	file: string;
	parameters(callbackUrl: string): INodeParameters;
	/** For each row: its verdict, then its delivery status or its reason. */
	expected: string[];
}

export const CAMPAIGNS: Campaign[] = [
	{
		provider: 'smsOnlineGh',
		file: 'ghana.csv',
		parameters: (callbackUrl) => ({
			operation: 'sendPersonalised',
			sender: locator('ACME'),
			text: 'Hello {$name}. You owe ${$balance}',
			options: { callbackUrl },
		}),
		expected: [
			'accepted delivered',
			'accepted delivered',
			'accepted delivered',
			'accepted delivered',
			'accepted failed',
			'failed invalid_number',
			'skipped duplicate',
		],
	},
	{
		provider: 'jiguang',
		file: 'china.csv',
		parameters: () => ({
			operation: 'sendTemplate',
			templateId: locator('2001'),
			options: { signatureId: '1' },
		}),
		expected: ['accepted delivered', 'accepted failed', 'skipped opted_out'],
	},
	{
		provider: 'engageLabSms',
		file: 'world.csv',
		parameters: () => ({ operation: 'sendTemplate', templateId: locator('2001000000000000011') }),
		expected: ['accepted delivered', 'accepted delivered', 'failed missing_value'],
	},
];

export interface CampaignSetup {
	name: string;
	start: INode;
	credentials: INodeCredentials;
	callbackUrl: string;
}

export function campaignWorkflow(
	{ provider, file, parameters }: Campaign,
	{ name, start, credentials, callbackUrl }: CampaignSetup,
): Workflow {
	const csv = readFileSync(join(__dirname, file), 'utf8');
	const sheet = builtIn('Sample sheet', 'set', 3.4, {
		assignments: { assignments: [{ id: 'csv', name: 'csv', type: 'string', value: csv }] },
		options: {},
	});
	return chain(name, [
		start,
		sheet,
		builtIn('Convert to File', 'convertToFile', 1.1, {
			operation: 'toText',
			sourceProperty: 'csv',
			options: { fileName: file },
		}),
		builtIn('Extract from File', 'extractFromFile', 1.1, { operation: 'csv', options: {} }),
		actionNode(
			{ resource: 'message', provider, to: '{$phone}', ...parameters(callbackUrl) },
			credentials,
		),
	]);
}
