import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { allCountries } from '../nodes/core/countries';
import { numberField, textField } from '../nodes/fields/fields';
import { androidGateway } from '../nodes/providers/androidGateway';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class SmsDispatchAndroidGatewayApi implements ICredentialType {
	name = 'smsDispatchAndroidGatewayApi';

	displayName = 'SMS Dispatch Android Gateway API';

	icon = ICON;

	documentationUrl = 'https://docs.sms-gate.app/getting-started/';

	properties: INodeProperties[] = [
		field.requiredText('Username', 'username', "From the app's Home tab", 'A1B2C3'),
		field.requiredSecret('Password', 'password', 'Shown beside the username'),
		{
			displayName: 'Country of the SIM',
			name: 'country',
			type: 'options',
			options: allCountries(),
			default: '',
			required: true,
			description: 'Replies can come from a number without its country code, and then get this one',
		},
		textField({
			displayName: 'Device ID',
			name: 'deviceId',
			description:
				"From the app's Home tab. With it, a request whose answer was lost is safely repeated. Without it, any phone of the account sends.",
			example: 'PyDmBQZZXYmyxMwED8Fzy',
		}),
		numberField(
			{
				displayName: 'SIM Number',
				name: 'simNumber',
				default: 0,
				description: "Which of the phone's SIMs sends. At 0, the app chooses.",
			},
			0,
			3,
		),
		field.secret(
			'Signing Key',
			'signingKey',
			"For the trigger: from the app's Settings, under Webhooks",
		),
		{
			...field.baseUrl(androidGateway),
			description:
				"Leave this as it is for the app's Cloud Server. For its Local Server, enter the phone's address, such as http://192.168.1.20:8080.",
		},
		...field.logSettings,
	];

	authenticate = authenticateAs(androidGateway);
}
