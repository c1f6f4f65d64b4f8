import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { vonage } from '../nodes/providers/vonage';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsDispatchVonageApi implements ICredentialType {
	name = 'smsDispatchVonageApi';

	displayName = 'SMS Dispatch Vonage API';

	icon = ICON;

	documentationUrl = 'https://developer.vonage.com/en/messaging/sms/overview';

	properties: INodeProperties[] = [
		field.requiredText('API Key', 'apiKey', "From API Settings in Vonage's dashboard", 'abcd1234'),
		field.requiredSecret('API Secret', 'apiSecret', 'From the same page'),
		field.callbackSecret,
		field.secret(
			'Signature Secret',
			'signatureSecret',
			'Only if Vonage signs your webhooks. The trigger then refuses those without a signature.',
		),
		field.baseUrl(vonage),
		...field.logSettings,
	];

	authenticate = authenticateAs(vonage);
}
