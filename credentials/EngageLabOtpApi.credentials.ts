import type { Icon, ICredentialType, INodeProperties } from 'n8n-workflow';
import { engageLabOtp } from '../nodes/providers/engageLab';
import { authenticateAs, engageLabAccountFields } from './common';

export class EngageLabOtpApi implements ICredentialType {
	name = 'engageLabOtpApi';

	displayName = 'EngageLab OTP API';

	icon: Icon = {
		light: 'file:../icons/smsDispatch.svg',
		dark: 'file:../icons/smsDispatch.dark.svg',
	};

	documentationUrl = 'https://www.engagelab.com/docs/otp/ways-to-use/api';

	properties: INodeProperties[] = engageLabAccountFields(engageLabOtp);

	authenticate = authenticateAs(engageLabOtp);
}
