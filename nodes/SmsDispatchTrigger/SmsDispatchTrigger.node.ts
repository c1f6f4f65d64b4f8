import type {
	IExecuteFunctions,
	INodeExecutionData,
	INodeType,
	INodeTypeDescription,
	ITriggerFunctions,
	ITriggerResponse,
	IWebhookFunctions,
	IWebhookResponseData,
} from 'n8n-workflow';
import { credentialUses, providerSubtitle, searchWords } from '../editor/providers';
import { PROVIDERS } from '../providers/registry';
import { EVENT_TYPES } from '../sms/events';
import { fieldsOf, listOf } from '../core/data';
import { checkingWebhook, runTrigger } from '../n8n/publishedTrigger';
import { CALLBACK_PATH } from '../n8n/triggerSettings';
import { neverFiresHints } from '../editor/trigger/neverFires';
import { EVENT_WORDS, properties } from '../editor/trigger/properties';
import { receive } from './receive';
import { HAS_ALL_OUTPUTS, hasAllOutputs, TRIGGER_VERSIONS } from '../n8n/savedNodes';

const outputNames = JSON.stringify(EVENT_TYPES.map((type) => [type, EVENT_WORDS[type][0]]));
const splitOutputs = `${outputNames}.filter((entry) => ${HAS_ALL_OUTPUTS} || $parameter["events"].includes(entry[0])).map((entry) => ({ type: "main", displayName: entry[1] }))`;

/** No expression belongs in here: n8n would evaluate it on every request. */
const endpoint = {
	path: CALLBACK_PATH,
	responseMode: 'onReceived',
	responseData: 'noData',
} as const;

const HOW_TO_TEST =
	"To test, listen here first. Then give the provider the Test URL from 'Webhook URLs', and send a message or reply to one. A real provider cannot reach localhost: without a public address, use the SMS Dispatch Poll Trigger.";

export class SmsDispatchTrigger implements INodeType {
	description: INodeTypeDescription = {
		displayName: 'SMS Dispatch Trigger',
		name: 'smsDispatchTrigger',
		icon: {
			light: 'file:../../icons/smsDispatch.svg',
			dark: 'file:../../icons/smsDispatch.dark.svg',
		},
		group: ['trigger'],
		...TRIGGER_VERSIONS,
		subtitle: providerSubtitle(PROVIDERS),
		// The node panel shows this for the action node too.
		description: 'Text messages, delivery reports and replies through your SMS provider or gateway',
		codex: searchWords(PROVIDERS),
		defaults: { name: 'SMS Dispatch Trigger' },
		inputs: [],
		outputs: `={{ $parameter["options"]?.splitOutputs ? ${splitOutputs} : ["main"] }}`,
		credentials: credentialUses(PROVIDERS),
		webhooks: [
			{ ...endpoint, name: 'default', httpMethod: 'POST' },
			{ ...endpoint, name: 'setup', httpMethod: 'GET', ndvHideUrl: true },
		],
		eventTriggerDescription: HOW_TO_TEST,
		activationMessage:
			'The trigger now takes callbacks. Its note says whether the provider still needs its Production URL.',
		triggerPanel: {
			header: 'Test with a real callback',
			executionsHelp:
				'While you build, listen here first, and then give the provider the Test URL. Once the workflow is published, give it the Production URL: its events then show under Executions, and not here.',
		},
		hints: [
			{ message: HOW_TO_TEST, location: 'outputPane', whenToDisplay: 'beforeExecution' },
			...neverFiresHints(PROVIDERS),
		],
		properties,
	};

	webhookMethods = checkingWebhook('callback');

	async webhook(this: IWebhookFunctions): Promise<IWebhookResponseData> {
		return await receive(this);
	}

	async trigger(this: ITriggerFunctions): Promise<ITriggerResponse> {
		return await runTrigger(this, 'callback');
	}

	/** Sorts the events into the outputs. Without this, a test in the editor would wait on `trigger`. */
	async execute(this: IExecuteFunctions): Promise<INodeExecutionData[][]> {
		const [node, items] = [this.getNode(), this.getInputData()];
		const { options, events } = node.parameters;
		if (!fieldsOf(options).splitOutputs) return [items];
		const types = EVENT_TYPES.filter(
			(type) => hasAllOutputs(node) || listOf(events).includes(type),
		);
		return types.map((type) => items.filter(({ json }) => json.type === type));
	}
}
