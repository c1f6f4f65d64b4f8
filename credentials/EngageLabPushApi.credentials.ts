import type { Icon, ICredentialType, INodeProperties } from 'n8n-workflow';
import { engageLabCallbackFields, logFields } from './common';

export class EngageLabPushApi implements ICredentialType {
	name = 'engageLabPushApi';

	displayName = 'EngageLab Push API';

	icon: Icon = {
		light: 'file:../icons/smsDispatch.svg',
		dark: 'file:../icons/smsDispatch.dark.svg',
	};

	documentationUrl = 'https://www.engagelab.com/docs/web-push/rest-api/call-back-api';

	properties: INodeProperties[] = [...engageLabCallbackFields, ...logFields];
}
