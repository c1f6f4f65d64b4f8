import type { ICredentialType, INodeProperties } from 'n8n-workflow';
import { ICON } from './common';
import * as field from './fields';

export class EngageLabPushApi implements ICredentialType {
	name = 'engageLabPushApi';

	displayName = 'EngageLab Push API';

	icon = ICON;

	documentationUrl = 'https://www.engagelab.com/docs/web-push/rest-api/call-back-api';

	properties: INodeProperties[] = [...field.engageLabCallbacks, ...field.logSettings];
}
