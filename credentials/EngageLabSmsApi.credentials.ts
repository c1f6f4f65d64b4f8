import type { Icon, ICredentialType, INodeProperties } from 'n8n-workflow';
import { engageLabSms } from '../nodes/providers/engageLab';
import { authenticateAs, engageLabAccountFields } from './common';

export class EngageLabSmsApi implements ICredentialType {
	name = 'engageLabSmsApi';

	displayName = 'EngageLab SMS API';

	icon: Icon = {
		light: 'file:../icons/smsDispatch.svg',
		dark: 'file:../icons/smsDispatch.dark.svg',
	};

	documentationUrl = 'https://www.engagelab.com/docs/sms/api/authentication';

	properties: INodeProperties[] = engageLabAccountFields(engageLabSms);

	authenticate = authenticateAs(engageLabSms);
}
