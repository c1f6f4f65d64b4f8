import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { engageLabSms } from '../nodes/providers/engageLab';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class EngageLabSmsApi implements ICredentialType {
	name = 'engageLabSmsApi';

	displayName = 'EngageLab SMS API';

	icon = ICON;

	documentationUrl = 'https://www.engagelab.com/docs/sms/api/authentication';

	properties: INodeProperties[] = field.engageLabAccount(engageLabSms);

	authenticate = authenticateAs(engageLabSms);
}
