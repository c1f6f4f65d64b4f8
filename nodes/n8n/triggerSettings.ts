import { BlockList, isIP } from 'node:net';
import { LRUCache } from 'lru-cache';
import { NodeHelpers, NodeOperationError } from 'n8n-workflow';
import type {
	IHookFunctions,
	IPollFunctions,
	ITriggerFunctions,
	IWebhookFunctions,
} from 'n8n-workflow';
import { systemClock } from '../core/clock';
import { fieldsOf, listOf, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { quoted } from '../core/fault';
import { DEFAULT_MAX_AGE_HOURS } from '../editor/trigger/properties';
import type { AccountProvider, Provider } from '../providers/common/contract';
import { readCredentials } from '../providers/common/secrets';
import { Connection } from '../providers/http/connection';
import { findProvider } from '../providers/registry';
import { ipFamily } from '../receive/triggerRules';
import type { TriggerRules } from '../receive/triggerRules';
import { EVENT_TYPES } from '../sms/events';
import { nodeKey, openAccount, warnInLog } from './account';
import { linkAddress } from './linkAddress';
import { triggerOptions } from './savedNodes';
import { n8nTransport } from './transport';

export const CALLBACK_PATH = 'webhook';

type Context = IHookFunctions | IWebhookFunctions | IPollFunctions | ITriggerFunctions;

function readList(value: unknown, separator = /[,;\n]/): string[] {
	return listOf(value)
		.flatMap((entry) => String(entry).split(separator))
		.map((entry) => entry.trim())
		.filter(Boolean);
}

function readAllowedIps(context: Context, entries: string[]): BlockList | null {
	if (entries.length === 0) return null;
	const list = new BlockList();
	for (const entry of entries) {
		const [, address = '', prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
		const bits = ipFamily(address) === 'ipv6' ? 128 : 32;
		if (isIP(address) === 0 || Number(prefix) > bits) {
			throw new NodeOperationError(
				context.getNode(),
				`${quoted(entry)} in 'Allowed IP Addresses' is not an address. Write it like 203.0.113.7 or 198.51.100.0/24.`,
			);
		}
		list.addSubnet(address, Number(prefix ?? bits), ipFamily(address));
	}
	return list;
}

/** Decrypting is the slowest part of a callback, so a burst shares one reading for a second. */
const recentCredentials = new LRUCache<string, Promise<Fields>>({ max: 1000, ttl: 1000 });

function credentialData(context: Context, type: string, reuse: boolean): Promise<Fields> {
	const key = `${context.getWorkflow().id} ${type} ${context.getNode().credentials?.[type]?.id}`;
	const recent = reuse ? recentCredentials.get(key) : undefined;
	if (recent) return recent;
	const data = context.getCredentials(type);
	recentCredentials.set(key, data);
	return data;
}

type CredentialRules = Pick<TriggerRules, 'credentials' | 'openLog' | 'connect'>;

async function credentialRules(
	context: Context,
	provider: Provider,
	reuse = false,
): Promise<CredentialRules> {
	const data = await credentialData(context, provider.credentialType, reuse);
	const credentials = readCredentials(data);
	const usual = {
		credentials,
		transport: n8nTransport(context),
		clock: systemClock,
		warn: warnInLog(context),
	};
	return {
		credentials,
		openLog: () => openAccount(context, provider, data),
		connect: (more) => new Connection({ provider: provider as AccountProvider, ...usual, ...more }),
	};
}

/** The same rules, with the credential as it is now. */
export async function withCredential(context: Context, rules: TriggerRules): Promise<TriggerRules> {
	return { ...rules, ...(await credentialRules(context, rules.provider)) };
}

/** n8n gives a published trigger its own address only through its internal settings. */
function productionUrl(context: Context, kind: TriggerRules['kind']): string | null {
	if (kind === 'poll') return null;
	const base = textOf(fieldsOf(fieldsOf(context).additionalData).webhookBaseUrl);
	if (kind === 'link') return linkAddress(context.getNode(), base);
	const workflowId = String(context.getWorkflow().id);
	return base && NodeHelpers.getNodeWebhookUrl(base, workflowId, context.getNode(), CALLBACK_PATH);
}

export async function readTriggerRules(
	context: Context,
	kind: TriggerRules['kind'],
	{ reuseCredential = false } = {},
): Promise<TriggerRules> {
	const node = context.getNode();
	const provider = findProvider(node.parameters.provider);
	if (!provider) throw new NodeOperationError(node, "Open the trigger, and choose 'Provider'.");
	const given = fieldsOf(context.getNodeParameter('options', {}));
	const options = kind === 'callback' ? triggerOptions(node, given) : given;
	return {
		...(await credentialRules(context, provider, reuseCredential)),
		trigger: nodeKey(context),
		kind,
		url: productionUrl(context, kind),
		isTest: context.getMode() === 'manual',
		provider,
		events: EVENT_TYPES.filter((type) => listOf(node.parameters.events).includes(type)),
		deliveryStatuses: readList(options.deliveryStatuses),
		optOutKeywords: readList(options.optOutKeywords),
		notOptOutKeywords: readList(options.notOptOutKeywords),
		allowedIps: readAllowedIps(context, readList(options.allowedIps, /[,;\s]/)),
		maxAgeHours: numberOf(options.maxAgeHours) ?? DEFAULT_MAX_AGE_HOURS,
		allowUnverified: options.allowUnverified === true,
		oneBodyPerSignature: options.oneBodyPerSignature !== false,
		dropDuplicates: options.dropDuplicates !== false,
		includeRaw: options.includeRaw !== false,
		sharesExecutions: options.oneExecutionPerCallback !== true,
		warn: warnInLog(context),
	};
}
