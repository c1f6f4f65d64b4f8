import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { textField } from '../nodes/fields/fields';
import { twilio } from '../nodes/providers/twilio';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

/** The name has a prefix because n8n's own Twilio node already uses `twilioApi`. */
export class SmsDispatchTwilioApi implements ICredentialType {
	name = 'smsDispatchTwilioApi';

	displayName = 'SMS Dispatch Twilio API';

	icon = ICON;

	documentationUrl = 'https://www.twilio.com/docs/usage/requests-to-twilio';

	properties: INodeProperties[] = [
		field.requiredText(
			'Account SID',
			'accountSid',
			'From the first page of the Twilio Console',
			'AC0123...',
		),
		field.requiredSecret(
			'Auth Token',
			'authToken',
			'Shown beside the Account SID. Twilio signs its callbacks with it.',
		),
		textField(
			{
				displayName: 'API Key SID',
				name: 'apiKeySid',
				description: 'With an API key, requests use it in place of the Auth Token',
				example: 'SK0123...',
			},
			{ hint: 'Optional' },
		),
		field.secret('API Key Secret', 'apiKeySecret', 'Shown once, when the API key is made'),
		field.baseUrl(twilio),
		...field.logSettings,
	];

	authenticate = authenticateAs(twilio);
}
