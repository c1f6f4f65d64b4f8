import { BlockList, isIP } from 'node:net';
import { NodeOperationError } from 'n8n-workflow';
import type { IHookFunctions, IWebhookFunctions } from 'n8n-workflow';
import { readCredentials } from '../providers/common/secrets';
import { findProvider } from '../providers/registry';
import type { Credentials, Provider } from '../providers/types';
import { fieldsOf, listOf, numberOf } from '../sms/data';
import type { Fields } from '../sms/data';
import { EVENT_TYPES } from '../sms/events';
import type { EventType } from '../sms/events';
import { quoted } from '../sms/fault';
import { BoundedMap } from './memory';

/** Longer than any provider goes on repeating a callback. */
export const DEFAULT_MAX_AGE_HOURS = 72;
const CREDENTIAL_REUSE_MS = 1000;

type Context = IHookFunctions | IWebhookFunctions;

export interface TriggerSettings {
	provider: Provider;
	credentials: Credentials;
	/** In the order of the split outputs. */
	events: EventType[];
	deliveryStatuses: string[];
	optOutKeywords: string[];
	allowedIps: BlockList | null;
	maxAgeHours: number;
	allowUnverified: boolean;
	oneBodyPerSignature: boolean;
	dropDuplicates: boolean;
	includeRaw: boolean;
	splitOutputs: boolean;
}

function readList(value: unknown, separator = /[,;\n]/): string[] {
	return listOf(value)
		.flatMap((entry) => String(entry).split(separator))
		.map((entry) => entry.trim())
		.filter(Boolean);
}

export function ipFamily(address: string): 'ipv4' | 'ipv6' {
	return isIP(address) === 6 ? 'ipv6' : 'ipv4';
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

const recentCredentials = new BoundedMap<{ untilMs: number; data: Fields }>(1000);

/** Decrypting is the dearest part of a callback, so a burst shares one reading. */
async function credentialData(context: Context, type: string, reuse: boolean): Promise<Fields> {
	const key = `${context.getWorkflow().id} ${type} ${context.getNode().credentials?.[type]?.id}`;
	const recent = recentCredentials.get(key);
	if (reuse && recent && performance.now() < recent.untilMs) return recent.data;
	const data = await context.getCredentials(type);
	recentCredentials.set(key, { untilMs: performance.now() + CREDENTIAL_REUSE_MS, data });
	return data;
}

export async function readSettings(
	context: Context,
	{ fresh = false } = {},
): Promise<TriggerSettings> {
	const { parameters } = context.getNode();
	const provider = findProvider(parameters.provider);
	if (!provider)
		throw new NodeOperationError(context.getNode(), "Open the trigger, and choose 'Provider'.");
	const options = fieldsOf(context.getNodeParameter('options', {}));
	const chosen = listOf(parameters.events);
	return {
		provider,
		credentials: readCredentials(await credentialData(context, provider.credentialType, !fresh)),
		events: EVENT_TYPES.filter((type) => chosen.includes(type)),
		deliveryStatuses: readList(options.deliveryStatuses),
		optOutKeywords: readList(options.optOutKeywords),
		allowedIps: readAllowedIps(context, readList(options.allowedIps, /[,;\s]/)),
		maxAgeHours: numberOf(options.maxAgeHours) ?? DEFAULT_MAX_AGE_HOURS,
		allowUnverified: options.allowUnverified === true,
		oneBodyPerSignature: options.oneBodyPerSignature === true,
		dropDuplicates: options.dropDuplicates !== false,
		includeRaw: options.includeRaw !== false,
		splitOutputs: Boolean(options.splitOutputs),
	};
}

/** Refuses to activate a trigger that could only ever answer 401. */
export async function checkSettings(context: Context): Promise<void> {
	const { provider, credentials, allowUnverified } = await readSettings(context, { fresh: true });
	const missing = provider.callbacks.missingSecret(credentials);
	if (missing === null || allowUnverified) return;
	throw new NodeOperationError(
		context.getNode(),
		`Callbacks from ${provider.name} cannot be verified without a secret. Fill in ${missing} in the credential.`,
	);
}
