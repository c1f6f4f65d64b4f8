import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { infobip } from '../nodes/providers/infobip';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsDispatchInfobipApi implements ICredentialType {
	name = 'smsDispatchInfobipApi';

	displayName = 'SMS Dispatch Infobip API';

	icon = ICON;

	documentationUrl = 'https://www.infobip.com/docs/essentials/api-essentials/api-authentication';

	properties: INodeProperties[] = [
		field.requiredText(
			'Base URL',
			'baseUrl',
			"Your account's own address, from the home page of Infobip's portal",
			'https://abc123.api.infobip.com',
		),
		field.requiredSecret('API Key', 'apiKey', 'A key with the scope sms:manage'),
		field.callbackSecret,
		...field.logSettings,
	];

	authenticate = authenticateAs(infobip);
}
