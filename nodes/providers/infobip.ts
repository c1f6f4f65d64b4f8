// https://www.infobip.com/docs/api/channels/sms
import { omit } from 'es-toolkit';
import { epochMsOf, fieldsOf, listOf, lookUp, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { MINUTE_MS } from '../core/durations';
import { Fault } from '../core/fault';
import { otherEvent } from '../sms/events';
import type { FieldsOf, ProviderEvent } from '../sms/events';
import { callbackFields, URL_WITH_TOKEN } from './common/callbackProof';
import { withinEventLimit } from './common/callbacks';
import type {
	Api,
	CallbackRequest,
	HttpRequest,
	HttpResponse,
	OpenMessage,
	Outcome,
	PollPage,
	PollRequest,
} from './common/contract';
import type { Balance } from './common/operations';
import { plainVendor } from './common/plainVendor';
import type { Sms } from './common/plainVendor';
import { isTimeToAsk, oldestFirst, readOnce } from './common/polling';
import {
	codeFault,
	expectNumber,
	jsonOf,
	jsonRequest,
	unreadableResponse,
} from './common/responses';
import type { CodeRule, CodeTable } from './common/responses';
import { smsReply, smsReport, STATUS } from './common/smsEvents';
import type { StatusTable } from './common/smsEvents';

const VENDOR = 'Infobip';
const PAGE_SIZE = '1000';
/** A filter may have 2,048 characters. */
const MAX_IDS_IN_FILTER = 50;
const CLOCK_MARGIN_MS = 5 * MINUTE_MS;

const WRONG_KEY: CodeRule = [
	'auth_failed',
	'Infobip did not accept the API key. Check that it has not expired, and copy it and your Base URL into the credential again.',
];
const LACKS_SCOPE: CodeRule = [
	'not_allowed',
	'Infobip does not allow this API key to do this. Give it the scope sms:manage, and account-management:manage for the balance.',
	{ runWide: true },
];
const NO_CREDIT: CodeRule = ['no_credit', 'The Infobip account has no credit left. Top it up.'];
const BAD_SENDER: CodeRule = [
	'sender_rejected',
	"Infobip does not allow this sender. Register it there, or change 'Sender'.",
];
const NO_ROUTE: CodeRule = [
	'not_allowed',
	'This Infobip account has no route to this number. Ask Infobip to add its network.',
];
const BAD_NUMBER: CodeRule = ['invalid_number', 'Infobip does not know this number. Correct it.'];

/** By the ID of a status. A send's answer and a report share them. */
const REFUSALS: CodeTable = {
	6: NO_ROUTE,
	8: BAD_NUMBER,
	10: ['blocked', "The number's do-not-disturb setting stopped the message."],
	11: BAD_SENDER,
	12: NO_CREDIT,
	13: BAD_SENDER,
	14: ['opted_out', "This number is on Infobip's blocklist, so the message was not sent."],
	17: NO_CREDIT,
	18: ['not_allowed', 'An Infobip trial texts only verified numbers. Verify this one, or top up.'],
	19: NO_ROUTE,
	20: ['rate_limited', 'Infobip limits the texts to one phone in an hour. Send this one later.'],
	21: [
		'provider_error',
		'Infobip had a fault, and sent nothing. Run this row again.',
		{ retryable: true },
	],
	23: [
		'provider_error',
		'Infobip has seen this message before, and may have sent it. Check its logs.',
		{ uncertain: true },
	],
	25: ['too_long', 'The text is too long for Infobip. Shorten it.'],
	51: BAD_NUMBER,
	52: BAD_NUMBER,
};

const GROUPS: StatusTable = {
	ACCEPTED: { status: 'pending', detail: 'Infobip took the message.' },
	PENDING: { status: 'sent', detail: 'The message is on its way.' },
	DELIVERED: STATUS.delivered,
	UNDELIVERABLE: STATUS.failed,
	EXPIRED: STATUS.expired,
	REJECTED: { status: 'failed', reason: 'undeliverable', detail: 'The message was refused.' },
};

/** These statuses prove less than their groups say. */
const EXCEPTIONS: StatusTable = {
	2: STATUS.sent,
	23: { detail: 'Infobip refused a second copy, which says nothing about the first.' },
	29: { detail: 'The operator never said whether the message arrived.' },
};

function bodyOf(response: HttpResponse): Fields {
	const body = jsonOf(response);
	const { status } = response;
	if (status === 200) return body;
	const isInfobip = 'errorCode' in body || 'requestError' in body;
	if (isInfobip && status === 401) throw new Fault(...WRONG_KEY);
	if (isInfobip && status === 403) throw new Fault(...LACKS_SCOPE);
	if (!isInfobip || status !== 400) throw unreadableResponse(VENDOR, status);
	const causes = listOf(body.violations)
		.map(fieldsOf)
		.map(({ property, violation }) => [property, violation].join(' '));
	const said = causes.join('; ') || (textOf(body.description) ?? response.body);
	throw new Fault('provider_error', `Infobip refused the request: ${said}`);
}

function request(batch: Sms[]): HttpRequest {
	const messages = batch.map(({ sender, to, id, text, callbackUrl: url }) => ({
		...(sender && { sender: sender.replace(/^\+/, '') }),
		destinations: [{ to: to.slice(1), messageId: id }],
		content: { text },
		...(url && { webhooks: { delivery: { url }, contentType: 'application/json' } }),
	}));
	return jsonRequest('POST', '/sms/3/messages', { messages });
}

function outcomeOf({ id, groupName, description }: Fields, batchId: string | null): Outcome {
	const report = lookUp(GROUPS, groupName);
	const code = textOf(id);
	if (!report || code === null) return { fault: unreadableResponse(VENDOR) };
	if (report.status !== 'failed') return { batchId, providerCode: code };
	return { fault: codeFault(VENDOR, REFUSALS, { code, message: description }) };
}

/** HTTP 200 comes with refusals too. */
function read(response: HttpResponse, batch: Sms[]): Array<Outcome | undefined> {
	const { messages, bulkId } = bodyOf(response);
	if (!Array.isArray(messages)) throw unreadableResponse(VENDOR);
	const outcomes = new Map(
		messages
			.map(fieldsOf)
			.map(({ messageId, status }) => [messageId, outcomeOf(fieldsOf(status), textOf(bulkId))]),
	);
	return batch.map(({ id }) => outcomes.get(id));
}

function describeStatus({ id, groupName }: Fields): FieldsOf<'delivery'> {
	const report = lookUp(EXCEPTIONS, id) ??
		lookUp(GROUPS, groupName) ?? { detail: 'Infobip gave an unknown status.' };
	const refusal = report.status === 'failed' ? lookUp(REFUSALS, id) : undefined;
	return refusal ? { ...report, reason: refusal[0], detail: refusal[1] } : report;
}

/** Reads a callback's report or an entry of the logs. */
function reportEvent(entry: Fields): ProviderEvent {
	const [status, price] = [fieldsOf(entry.status), fieldsOf(entry.price)];
	const [messageId, segments] = [textOf(entry.messageId), numberOf(entry.messageCount)];
	const fields = {
		...describeStatus(status),
		messageId,
		batchId: textOf(entry.bulkId),
		from: entry.sender,
		to: entry.to ?? entry.destination,
		providerCode: textOf(status.id),
		segments,
		// Infobip does not say whether a long text's price is for one part or for all.
		cost: segments === 1 ? numberOf(price.pricePerMessage) : null,
		currency: textOf(price.currency),
	};
	const occurredAtMs = epochMsOf(entry.doneAt) ?? epochMsOf(entry.sentAt);
	// The logs repeat our text, which may hold a one-time code.
	const raw = omit(entry, ['content']);
	return smsReport({ identity: [messageId, textOf(status.id)], occurredAtMs, raw }, fields);
}

function replyEvent(raw: Fields): ProviderEvent {
	const [identity, occurredAtMs] = [textOf(raw.messageId) ?? raw, epochMsOf(raw.receivedAt)];
	// Not cleanText, which lacks the keyword, and the keyword may be STOP.
	return smsReply({ identity, occurredAtMs, raw }, { from: raw.from, to: raw.to, text: raw.text });
}

function readCallback(request: CallbackRequest): ProviderEvent[] {
	const fields = callbackFields(request);
	if (!Array.isArray(fields.results)) return [otherEvent(fields)];
	return withinEventLimit(fields.results)
		.map(fieldsOf)
		.map((entry) => {
			if ('status' in entry) return reportEvent(entry);
			return 'receivedAt' in entry ? replyEvent(entry) : otherEvent(entry);
		});
}

function readList(response: HttpResponse): Fields & { results: Fields[] } {
	const body = bodyOf(response);
	if (!Array.isArray(body.results)) throw unreadableResponse(VENDOR);
	return { ...body, results: body.results.map(fieldsOf) };
}

function logsRequest(query: Record<string, string>): HttpRequest {
	return jsonRequest('GET', `/sms/3/logs?${new URLSearchParams(query)}`);
}

async function* replies(api: Api): AsyncIterable<ProviderEvent[]> {
	const inbox = `/sms/1/inbox/reports?limit=${PAGE_SIZE}`;
	for (;;) {
		const { results, pendingMessageCount } = await readOnce(api, VENDOR, inbox, readList);
		yield oldestFirst(results.map(replyEvent));
		if (results.length === 0 || !numberOf(pendingMessageCount)) return;
	}
}

/** From the logs, which can be read again, unlike Infobip's list of reports. */
async function* reports(api: Api, open: OpenMessage[]): AsyncIterable<ProviderEvent[]> {
	const ids = new Set(open.flatMap(({ messageId }) => messageId ?? []));
	if (ids.size === 0) return;
	const sinceMs = open.reduce((ms, { dueAtMs }) => Math.min(ms, dueAtMs), Infinity);
	const query: Record<string, string> =
		ids.size <= MAX_IDS_IN_FILTER
			? { messageId: [...ids].join() }
			: { sentSince: new Date(sinceMs - CLOCK_MARGIN_MS).toISOString().replace('Z', '+0000') };
	for (;;) {
		const page = await api.exchange(
			logsRequest({ ...query, limit: PAGE_SIZE, useCursor: 'true' }),
			readList,
		);
		const ours = page.results.filter(({ messageId }) => ids.has(String(messageId)));
		yield oldestFirst(ours.map(reportEvent));
		const next = textOf(fieldsOf(page.cursor).nextCursor);
		if (next === null || next === query.cursor || page.results.length === 0) return;
		query.cursor = next;
	}
}

async function* pages(api: Api, { cursor, open }: PollRequest): AsyncIterable<PollPage> {
	const times = { nowMs: api.now(), lastPollMs: numberOf(cursor?.lastPollMs) };
	const unchanged = { lastPollMs: times.lastPollMs };
	const wanted = open.filter((message) => isTimeToAsk(message, times));
	for await (const events of replies(api)) yield { events, cursor: unchanged };
	for await (const events of reports(api, wanted)) yield { events, cursor: unchanged };
	yield { events: [], cursor: { lastPollMs: times.nowMs } };
}

async function readBalance(api: Api): Promise<Balance> {
	const raw = await api.exchange(jsonRequest('GET', '/account/1/balance'), bodyOf);
	return { amount: expectNumber(VENDOR, raw.balance), unit: textOf(raw.currency), raw };
}

export const infobip = plainVendor({
	id: 'infobip',
	name: VENDOR,
	credentialType: 'smsDispatchInfobipApi',
	secretFields: ['apiKey', 'callbackSecret'],
	authenticate: ({ apiKey = '' }) => ({ headers: { Authorization: `App ${apiKey}` } }),
	// Not the balance, which needs a scope that sending does not.
	testConnection: (api) => api.exchange(logsRequest({ limit: '1' }), readList),
	readBalance,
	poller: { inBulk: true, consumes: true, pages },
	send: {
		sender: {
			description:
				"One of your Infobip numbers, or a name. Leave it blank for the account's default.",
			example: 'ACME',
			isOptional: true,
		},
		takesCallbackUrl: true,
		usesOurIds: true,
		batch: { size: 1000, sharesText: false },
		request,
		read,
	},
	callbacks: {
		setup: `Reports need no setup. For replies, open your number in Infobip, and have it forward SMS by HTTP POST, as JSON, to ${URL_WITH_TOKEN}.`,
		read: readCallback,
	},
});
