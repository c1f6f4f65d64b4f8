import type { Icon, ICredentialType, INodeProperties } from 'n8n-workflow';
import { jiguang } from '../nodes/providers/jiguang';
import { authenticateAs, baseUrlField, logFields, secretField } from './common';

export class JiguangSmsApi implements ICredentialType {
	name = 'jiguangSmsApi';

	displayName = 'Jiguang SMS API';

	icon: Icon = {
		light: 'file:../icons/smsDispatch.svg',
		dark: 'file:../icons/smsDispatch.dark.svg',
	};

	documentationUrl = 'https://docs.jiguang.cn/en/jsms/server/rest_api_summary';

	properties: INodeProperties[] = [
		{
			...secretField('App Key', 'appKey', "From your app's settings in the Jiguang console"),
			required: true,
		},
		{ ...secretField('Master Secret', 'masterSecret', 'Shown beside the App Key'), required: true },
		{
			...secretField('Developer Key', 'devKey', 'From the account settings in the Jiguang console'),
			hint: 'Only for the balance of an app that has no quota of its own',
		},
		secretField('Developer Secret', 'apiDevSecret', 'Shown beside the Developer Key'),
		baseUrlField(jiguang),
		...logFields,
	];

	authenticate = authenticateAs(jiguang);
}
