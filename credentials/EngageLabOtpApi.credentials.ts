import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { engageLabOtp } from '../nodes/providers/engageLab';
import { authenticateAs, ICON } from './common';
import * as field from './fields';

export class EngageLabOtpApi implements ICredentialType {
	name = 'engageLabOtpApi';

	displayName = 'EngageLab OTP API';

	icon = ICON;

	documentationUrl = 'https://www.engagelab.com/docs/otp/ways-to-use/api';

	properties: INodeProperties[] = field.engageLabAccount(engageLabOtp);

	authenticate = authenticateAs(engageLabOtp);
}
