import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { numberField } from '../nodes/fields/fields';
import { kannel } from '../nodes/providers/kannel';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsDispatchKannelApi implements ICredentialType {
	name = 'smsDispatchKannelApi';

	displayName = 'SMS Dispatch Kannel API';

	icon = ICON;

	documentationUrl = 'https://www.kannel.org/doc.shtml';

	properties: INodeProperties[] = [
		field.requiredText(
			'Base URL',
			'baseUrl',
			"The address of Kannel's smsbox, with http:// and its sendsms-port",
			'http://127.0.0.1:13013',
		),
		field.requiredText('Username', 'username', "From Kannel's sendsms-user group", 'n8n'),
		field.requiredSecret('Password', 'password', 'From the same group'),
		numberField(
			{
				displayName: 'Max Segments',
				name: 'maxSegments',
				default: 1,
				description:
					"That group's max-messages. Kannel cuts a longer text without a word, so the node holds it back.",
			},
			1,
		),
		field.callbackSecret,
		...field.logSettings,
	];

	authenticate = authenticateAs(kannel);
}
