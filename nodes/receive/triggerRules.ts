import { isIP } from 'node:net';
import type { BlockList } from 'node:net';
import type { Credentials, Provider } from '../providers/common/contract';
import type { Connection, ConnectionOptions } from '../providers/http/connection';
import type { EventType, SmsEvent } from '../sms/events';
import type { Keywords } from '../store/triggers';
import type { Log } from '../store/log';
import type { TriggerRow } from '../store/schema/tables';
import { isOvertaken } from './deliveryReports';

/** A trigger's settings. */
export interface TriggerRules extends Keywords, Pick<TriggerRow, 'kind' | 'url'> {
	/** Names the workflow and the node. */
	trigger: string;
	provider: Provider;
	credentials: Credentials;
	/** Whether it runs in the editor. */
	isTest: boolean;
	events: EventType[];
	deliveryStatuses: string[];
	allowedIps: BlockList | null;
	maxAgeHours: number;
	allowUnverified: boolean;
	oneBodyPerSignature: boolean;
	dropDuplicates: boolean;
	includeRaw: boolean;
	sharesExecutions: boolean;
	openLog(): Promise<Log>;
	/** Only for a provider that has an API. */
	connect(
		options?: Pick<
			ConnectionOptions,
			'retries' | 'timeoutMs' | 'requestsPerSecond' | 'cancelSignal'
		>,
	): Connection;
	/** For trouble that no execution can show. */
	warn(message: string): void;
}

export function ipFamily(address: string): 'ipv4' | 'ipv6' {
	return isIP(address) === 6 ? 'ipv6' : 'ipv4';
}

function isWanted(event: SmsEvent, { kind, events, deliveryStatuses }: TriggerRules): boolean {
	// An opt-out trigger has no filters.
	if (kind === 'link') return true;
	// A late "sent" would replace "delivered" in the user's sheet. One status alone can replace no other.
	if (isOvertaken(event) && deliveryStatuses.length !== 1) return false;
	const statusWanted =
		event.type !== 'delivery' ||
		deliveryStatuses.length === 0 ||
		deliveryStatuses.includes(String(event.status));
	return statusWanted && events.includes(event.type);
}

/** The filters decide only what starts the workflow. The log gets every event. */
export function wantedOf(events: readonly SmsEvent[], rules: TriggerRules): SmsEvent[] {
	return events
		.filter((event) => isWanted(event, rules))
		.map((event) => (rules.includeRaw ? event : { ...event, raw: null }));
}
