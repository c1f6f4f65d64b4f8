import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { jiguang } from '../nodes/providers/jiguang';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class JiguangSmsApi implements ICredentialType {
	name = 'jiguangSmsApi';

	displayName = 'Jiguang SMS API';

	icon = ICON;

	documentationUrl = 'https://docs.jiguang.cn/en/jsms/server/rest_api_summary';

	properties: INodeProperties[] = [
		field.requiredSecret('App Key', 'appKey', "From your app's settings in the Jiguang console"),
		field.requiredSecret('Master Secret', 'masterSecret', 'Shown beside the App Key'),
		{
			...field.secret(
				'Developer Key',
				'devKey',
				'From the account settings in the Jiguang console',
			),
			hint: 'Only for the balance of an app that has no quota of its own',
		},
		field.secret('Developer Secret', 'apiDevSecret', 'Shown beside the Developer Key'),
		field.baseUrl(jiguang),
		...field.logSettings,
	];

	authenticate = authenticateAs(jiguang);
}
