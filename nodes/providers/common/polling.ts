// Decides what a poll asks for again, and puts its events in order.
import { chunk, clamp } from 'es-toolkit';
import { numberOf } from '../../core/data';
import { HOUR_MS } from '../../core/durations';
import { asFault, Fault } from '../../core/fault';
import type { ProviderEvent } from '../../sms/events';
import type { Api, HttpResponse, OpenMessage, Poller, PollPage, PollRequest } from './contract';
import { jsonRequest } from './responses';

const SHORTEST_PERIOD_MS = 1000;
const LONGEST_PERIOD_MS = HOUR_MS;
const LOOKUPS_AT_ONCE = 5;

export interface PollTimes {
	nowMs: number;
	/** When the last poll that ran to its end began. Null if there was none. */
	lastPollMs: number | null;
}

/** True at the first poll of each period of the clock. */
export function isNewPeriod(periodMs: number, { nowMs, lastPollMs }: PollTimes): boolean {
	return lastPollMs === null || Math.floor(nowMs / periodMs) !== Math.floor(lastPollMs / periodMs);
}

/**
 * A message is asked about less often as it ages, since some never get a final report. Periods are
 * powers of two, so that messages of about one age fall to the same poll.
 */
export function isTimeToAsk({ dueAtMs }: OpenMessage, times: PollTimes): boolean {
	const periodMs = clamp((times.nowMs - dueAtMs) / 4, SHORTEST_PERIOD_MS, LONGEST_PERIOD_MS);
	return isNewPeriod(2 ** Math.floor(Math.log2(periodMs)), times);
}

/** Events with the same time keep their order. */
export function oldestFirst(events: readonly ProviderEvent[]): ProviderEvent[] {
	return [...events].sort((a, b) => (a.occurredAtMs ?? 0) - (b.occurredAtMs ?? 0));
}

/** For records that are handed out only once. A lost response is reported, since it may have held some. */
export function readOnce<T>(
	api: Api,
	vendor: string,
	path: string,
	read: (response: HttpResponse) => T,
): Promise<T> {
	const request = { ...jsonRequest('GET', path), onlyReads: false };
	return api.exchange(request, read).catch((error: unknown) => {
		const { status, reason, message, providerCode } = asFault(error);
		if (status !== 'unknown') throw error;
		throw new Fault(
			reason,
			`${message} ${vendor} gives each record only once, so some reports or replies may be gone. Look in the ${vendor} console for them, above all for opt-outs.`,
			{ uncertain: true, providerCode },
		);
	});
}

type LookUpReport = (api: Api, messageId: string) => Promise<ProviderEvent[]>;

/** A poller's pages, for a vendor that is asked about one message at a time. */
export async function* lookupPages(
	api: Api,
	{ cursor, open }: PollRequest,
	lookUpReport: LookUpReport,
): AsyncIterable<PollPage> {
	const times = { nowMs: api.now(), lastPollMs: numberOf(cursor?.lastPollMs) };
	const due = open.filter((message) => open.length === 1 || isTimeToAsk(message, times));
	const ids = due.flatMap(({ messageId }) => messageId ?? []);
	for (const some of chunk(ids, LOOKUPS_AT_ONCE)) {
		const reports = await Promise.all(some.map((id) => lookUpReport(api, id)));
		yield { events: reports.flat(), cursor: cursor ?? {} };
	}
	yield { events: [], cursor: { ...cursor, lastPollMs: times.nowMs } };
}

export function lookupPoller(lookUpReport: LookUpReport): Poller {
	return { inBulk: false, pages: (api, request) => lookupPages(api, request, lookUpReport) };
}
