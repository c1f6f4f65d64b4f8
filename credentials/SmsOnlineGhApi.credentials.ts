import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { smsOnlineGh } from '../nodes/providers/smsOnlineGh';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsOnlineGhApi implements ICredentialType {
	name = 'smsOnlineGhApi';

	displayName = 'SMSOnlineGH API';

	icon = ICON;

	documentationUrl =
		'https://dev.smsonlinegh.com/docs/v5/http/rest/getting_started/request_basics.html';

	properties: INodeProperties[] = [
		field.requiredSecret(
			'API Key',
			'apiKey',
			'From your SMSOnlineGH account, where API access must be switched on',
		),
		field.callbackSecret,
		field.baseUrl(smsOnlineGh),
		{
			displayName: 'Request Format',
			name: 'requestFormat',
			type: 'options',
			default: 'xml',
			options: [
				{ name: 'XML (Recommended)', value: 'xml' },
				{ name: 'JSON', value: 'json' },
				{ name: 'Form', value: 'form' },
			],
			description:
				'How messages are written for SMSOnlineGH. Change it only if SMSOnlineGH asks you to.',
		},
		...field.logSettings,
	];

	authenticate = authenticateAs(smsOnlineGh);
}
