import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { africasTalking } from '../nodes/providers/africasTalking';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsDispatchAfricasTalkingApi implements ICredentialType {
	name = 'smsDispatchAfricasTalkingApi';

	displayName = "SMS Dispatch Africa's Talking API";

	icon = ICON;

	documentationUrl = 'https://developers.africastalking.com/docs/authentication';

	properties: INodeProperties[] = [
		field.requiredText(
			'Username',
			'username',
			"Your app's username, not the one that you log in with",
			'myclinic',
		),
		field.requiredSecret('API Key', 'apiKey', 'From Settings > API Key in that app'),
		field.callbackSecret,
		{
			...field.baseUrl(africasTalking),
			hint: 'For the sandbox, use https://api.sandbox.africastalking.com',
		},
		...field.logSettings,
	];

	authenticate = authenticateAs(africasTalking);
}
