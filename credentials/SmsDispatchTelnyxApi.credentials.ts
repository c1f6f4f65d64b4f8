import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { telnyx } from '../nodes/providers/telnyx';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsDispatchTelnyxApi implements ICredentialType {
	name = 'smsDispatchTelnyxApi';

	displayName = 'SMS Dispatch Telnyx API';

	icon = ICON;

	documentationUrl = 'https://developers.telnyx.com/docs/messaging';

	properties: INodeProperties[] = [
		field.requiredSecret('API Key', 'apiKey', "From the API Keys page of Telnyx's portal"),
		field.requiredText(
			'Messaging Profile ID',
			'messagingProfileId',
			'From the page of the messaging profile that has your numbers',
			'40017f3a-6c1e-4b5d-9a20-8e4f1d2c7b90',
		),
		field.secret(
			'Public Key',
			'publicKey',
			"For the trigger: from the Public Key page of Telnyx's portal",
		),
		field.baseUrl(telnyx),
		...field.logSettings,
	];

	authenticate = authenticateAs(telnyx);
}
