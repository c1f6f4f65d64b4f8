// https://developers.africastalking.com/docs/sms/overview
import { epochMsOf, fieldsOf, listOf, lookUp, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { Fault } from '../core/fault';
import { otherEvent } from '../sms/events';
import type { ProviderEvent } from '../sms/events';
import { reportedNumber } from '../sms/phone/number';
import { callbackFields, URL_WITH_TOKEN } from './common/callbackProof';
import type {
	Api,
	CallbackRequest,
	Credentials,
	HttpRequest,
	HttpResponse,
	Outcome,
	PollPage,
	PollRequest,
} from './common/contract';
import type { Balance } from './common/operations';
import { plainVendor } from './common/plainVendor';
import type { Sms } from './common/plainVendor';
import { oldestFirst } from './common/polling';
import {
	codeFaultOrDoubt,
	expectNumber,
	formRequest,
	internalError,
	jsonOf,
	jsonRequest,
	unreadableResponse,
} from './common/responses';
import type { CodeRule, CodeTable } from './common/responses';
import { smsReport, STATUS } from './common/smsEvents';
import type { StatusTable } from './common/smsEvents';

const VENDOR = "Africa's Talking";
const MESSAGING = '/version1/messaging';
/** Processed, sent and queued. */
const ACCEPTED = ['100', '101', '102'];
const BLOCKED_US = 'This person has blocked messages from this sender.';
const DO_NOT_DISTURB =
	"The number's do-not-disturb setting stopped it. Try by day, or ask for a transactional sender.";

const WRONG_KEYS: CodeRule = [
	'auth_failed',
	`${VENDOR} did not accept the username and API key. Copy them from your app into the credential again. A new key can take some minutes to work, and the sandbox has its own 'Base URL'.`,
];
const WRONG_SENDER: CodeRule = [
	'sender_rejected',
	`${VENDOR} has not approved this sender for your app. Correct 'Sender', or leave it blank.`,
];

const REFUSALS: CodeTable = {
	401: [
		'blocked',
		`${VENDOR} holds this message as a risk. Ask them whether it will be sent.`,
		{ uncertain: true },
	],
	402: WRONG_SENDER,
	403: ['invalid_number', `${VENDOR} says that this number is not valid. Correct it.`],
	404: ['not_mobile', `${VENDOR} cannot text this kind of number. Use a mobile number.`],
	405: ['no_credit', `The ${VENDOR} app has too little credit. Top it up.`],
	406: ['opted_out', BLOCKED_US],
	407: ['undeliverable', `${VENDOR} has no route to this number. Ask them to add its network.`],
	409: ['blocked', DO_NOT_DISTURB],
	500: internalError(VENDOR),
	501: internalError(VENDOR),
	502: ['undeliverable', `The operator refused the message. Ask ${VENDOR} why.`],
};

const REPORTS: StatusTable = {
	Sent: { status: 'sent', detail: 'The message is on its way to the operator.' },
	Submitted: STATUS.sent,
	Buffered: STATUS.buffered,
	AbsentSubscriber: { status: 'pending', detail: 'The phone is off or out of reach.' },
	Success: STATUS.delivered,
	Expired: STATUS.expired,
	Failed: STATUS.failed,
	Rejected: STATUS.rejected,
};

/** By a failureReason in lower case, since its capitals vary. */
const CAUSES: StatusTable = {
	userinblacklist: { reason: 'opted_out', detail: BLOCKED_US },
	donotdisturbrejection: { reason: 'blocked', detail: DO_NOT_DISTURB },
	userdoesnotexist: { detail: 'This number does not exist. Take it off your list.' },
	userisinactive: { detail: 'This number is not in use. Take it off your list.' },
};

/** A refusal of the whole request is plain text. */
function bodyOf(response: HttpResponse): Fields {
	const { status, body } = response;
	if (status === 401) throw new Fault(...WRONG_KEYS);
	if (status === 400) throw new Fault('provider_error', `${VENDOR} refused the request: ${body}`);
	if (status >= 300) throw unreadableResponse(VENDOR, status);
	return jsonOf(response);
}

function request(batch: Sms[], { username = '' }: Credentials): HttpRequest {
	const [{ text, sender }] = batch;
	return formRequest(MESSAGING, {
		username,
		to: batch.map(({ to }) => to).join(),
		message: text,
		...(sender && { from: sender }),
		bulkSMSMode: '1',
		// Without this, the answer waits for the operators, and a batch could time out.
		enqueue: '1',
	});
}

function outcomeOf({ statusCode, status, messageId }: Fields): Outcome {
	const code = textOf(statusCode);
	if (code === null) return { fault: unreadableResponse(VENDOR) };
	if (!ACCEPTED.includes(code))
		return { fault: codeFaultOrDoubt(VENDOR, REFUSALS, { code, message: status }) };
	return { messageId: messageId === 'None' ? null : textOf(messageId), providerCode: code };
}

/** HTTP 201 comes with refusals too. */
function read(response: HttpResponse, batch: Sms[]): Array<Outcome | undefined> {
	const { Message: summary, Recipients: recipients } = fieldsOf(bodyOf(response).SMSMessageData);
	const entries = listOf(recipients).map(fieldsOf);
	if (entries.length === 0) {
		if (summary === 'InvalidSenderId') throw new Fault(...WRONG_SENDER);
		const code = textOf(summary);
		throw code
			? codeFaultOrDoubt(VENDOR, {}, { code })
			: unreadableResponse(VENDOR, response.status);
	}
	const outcomes = new Map(entries.map((entry) => [entry.number, outcomeOf(entry)]));
	return batch.map(({ to }) => outcomes.get(to));
}

function get(api: Api, path: string, query: Record<string, string> = {}): Promise<Fields> {
	const search = new URLSearchParams({ username: api.credentials.username ?? '', ...query });
	return api.exchange(jsonRequest('GET', `${path}?${search}`), bodyOf);
}

async function readBalance(api: Api): Promise<Balance> {
	const raw = await get(api, '/version1/user');
	const [unit, figure] = textOf(fieldsOf(raw.UserData).balance)?.split(' ') ?? [];
	return { amount: expectNumber(VENDOR, figure), unit, raw };
}

function reportEvent(raw: Fields, occurredAtMs: number): ProviderEvent {
	const [messageId, status] = [textOf(raw.id), textOf(raw.status)];
	const cause = textOf(raw.failureReason);
	const report = lookUp(REPORTS, status) ?? { detail: `${VENDOR} gave an unknown status.` };
	const fields = {
		...report,
		...(report.status === 'failed' && lookUp(CAUSES, cause?.toLowerCase())),
		messageId,
		to: raw.phoneNumber,
		providerCode: cause ?? status,
	};
	return smsReport({ identity: [messageId, status], occurredAtMs, raw }, fields);
}

function replyEvent(raw: Fields): ProviderEvent {
	const [from, to] = [reportedNumber(textOf(raw.from)), reportedNumber(textOf(raw.to))];
	const [text, occurredAtMs] = [textOf(raw.text) ?? '', epochMsOf(raw.date)];
	// A callback and the inbox may give one reply different IDs, and only one of them has milliseconds.
	const identity = [from, to, text, occurredAtMs ? Math.floor(occurredAtMs / 1000) : raw.id];
	return { type: 'reply', identity, occurredAtMs, raw, fields: { from, to, text } };
}

/** It has no ID and no time, so each counts as new: someone may opt out a second time. */
function optOutEvent(raw: Fields, occurredAtMs: number): ProviderEvent {
	const from = reportedNumber(textOf(raw.phoneNumber));
	const fields = { from, to: textOf(raw.senderId), text: '', optOut: true };
	return { type: 'reply', identity: [from, occurredAtMs], occurredAtMs, raw, fields };
}

function readCallback(request: CallbackRequest): ProviderEvent[] {
	const fields = callbackFields(request);
	if ('status' in fields) return [reportEvent(fields, request.receivedAtMs)];
	if ('senderId' in fields) return [optOutEvent(fields, request.receivedAtMs)];
	return ['from' in fields ? replyEvent(fields) : otherEvent(fields)];
}

/** Only replies can be polled. The inbox can be read only from its start, so old ones are skipped. */
async function* pages(api: Api, poll: PollRequest): AsyncIterable<PollPage> {
	const sinceMs = numberOf(poll.cursor?.sinceMs) ?? poll.sinceMs;
	let lastId = numberOf(poll.cursor?.lastId) ?? 0;
	for (;;) {
		const body = await get(api, MESSAGING, { lastReceivedId: String(lastId) });
		const { Messages: inbox } = fieldsOf(body.SMSMessageData);
		if (!Array.isArray(inbox)) throw unreadableResponse(VENDOR);
		const fresh = inbox.map(fieldsOf).filter(({ id }) => Number(id) > lastId);
		lastId = Math.max(lastId, ...fresh.map(({ id }) => Number(id)));
		const wanted = fresh.filter(({ date }) => (epochMsOf(date) ?? sinceMs) >= sinceMs);
		yield { events: oldestFirst(wanted.map(replyEvent)), cursor: { sinceMs, lastId } };
		if (fresh.length === 0) return;
	}
}

export const africasTalking = plainVendor({
	id: 'africasTalking',
	name: VENDOR,
	credentialType: 'smsDispatchAfricasTalkingApi',
	secretFields: ['apiKey', 'callbackSecret'],
	baseUrl: 'https://api.africastalking.com',
	authenticate: ({ apiKey = '' }) => ({ headers: { apiKey } }),
	idField: 'username',
	sharedId: 'sandbox',
	testConnection: readBalance,
	readBalance,
	poller: { inBulk: false, pages },
	send: {
		sender: {
			description: "Your short code or approved name. Leave it blank for the provider's own.",
			example: 'ACME',
			isOptional: true,
		},
		takesCallbackUrl: false,
		batch: { size: 100, sharesText: true },
		request,
		read,
	},
	callbacks: {
		setup: `In your ${VENDOR} app, open SMS > SMS Callback URLs. Set Delivery Reports, Incoming Messages and Bulk SMS Opt Out each to ${URL_WITH_TOKEN}.`,
		read: readCallback,
	},
});
