import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { plivo } from '../nodes/providers/plivo';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsDispatchPlivoApi implements ICredentialType {
	name = 'smsDispatchPlivoApi';

	displayName = 'SMS Dispatch Plivo API';

	icon = ICON;

	documentationUrl = 'https://www.plivo.com/docs/messaging/';

	properties: INodeProperties[] = [
		field.requiredText(
			'Auth ID',
			'authId',
			"From the first page of Plivo's console",
			'MAXXXXXXXXXXXXXXXXXX',
		),
		field.requiredSecret('Auth Token', 'authToken', 'Shown beside the Auth ID'),
		field.callbackSecret,
		field.baseUrl(plivo),
		...field.logSettings,
	];

	authenticate = authenticateAs(plivo);
}
