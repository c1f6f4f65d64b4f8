import type {
	IHookFunctions,
	INodeType,
	INodeTypeDescription,
	IWebhookFunctions,
	IWebhookResponseData,
} from 'n8n-workflow';
import { credentialUses, providerSubtitle, searchWords } from '../providers/common/fields';
import { PROVIDERS } from '../providers/registry';
import { EVENT_TYPES } from '../sms/events';
import { activate, deactivate } from './activation';
import { EVENT_WORDS, properties } from './properties';
import { receive } from './receive';
import { VERSIONS } from './versions';

const outputNames = JSON.stringify(EVENT_TYPES.map((type) => [type, EVENT_WORDS[type][0]]));
const splitOutputs = `${outputNames}.filter((entry) => $nodeVersion >= 2 || $parameter["events"].includes(entry[0])).map((entry) => ({ type: "main", displayName: entry[1] }))`;

/** No expression belongs in here: n8n would evaluate it on every request. */
const endpoint = { path: 'webhook', responseMode: 'onReceived', responseData: 'noData' } as const;

export class SmsDispatchTrigger implements INodeType {
	description: INodeTypeDescription = {
		displayName: 'SMS Dispatch Trigger',
		name: 'smsDispatchTrigger',
		icon: {
			light: 'file:../../icons/smsDispatch.svg',
			dark: 'file:../../icons/smsDispatch.dark.svg',
		},
		group: ['trigger'],
		version: VERSIONS,
		defaultVersion: 2,
		subtitle: providerSubtitle(PROVIDERS),
		// The node panel shows this for the action node too.
		description:
			'Text messages, delivery reports and replies through Twilio, SMSOnlineGH, Jiguang or EngageLab',
		codex: searchWords(PROVIDERS),
		defaults: { name: 'SMS Dispatch Trigger' },
		inputs: [],
		outputs: `={{ $parameter["options"]?.splitOutputs ? ${splitOutputs} : ["main"] }}`,
		credentials: credentialUses(PROVIDERS),
		webhooks: [
			{ ...endpoint, name: 'default', httpMethod: 'POST' },
			{ ...endpoint, name: 'setup', httpMethod: 'GET', ndvHideUrl: true },
		],
		properties,
	};

	/** No provider has an API for registering a callback, so nothing is asked of one here. */
	webhookMethods = {
		default: {
			async checkExists(this: IHookFunctions): Promise<boolean> {
				await activate(this);
				return true;
			},
			async create(this: IHookFunctions): Promise<boolean> {
				return true;
			},
			async delete(this: IHookFunctions): Promise<boolean> {
				await deactivate(this);
				return true;
			},
		},
	};

	async webhook(this: IWebhookFunctions): Promise<IWebhookResponseData> {
		return await receive(this);
	}
}
