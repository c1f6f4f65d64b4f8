// https://www.plivo.com/docs/messaging/api/messages/
import { createHmac } from 'node:crypto';
import { epochMsOf, listOf, lookUp, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { Fault } from '../core/fault';
import { otherEvent } from '../sms/events';
import type { ProviderEvent } from '../sms/events';
import { reportedNumber } from '../sms/phone/number';
import { callbackFields, URL_WITH_TOKEN } from './common/callbackProof';
import { readableForm, sameSecret } from './common/callbacks';
import type { Api, CallbackRequest, Credentials, HttpResponse, Outcome } from './common/contract';
import type { Balance } from './common/operations';
import { plainVendor } from './common/plainVendor';
import { lookupPoller } from './common/polling';
import {
	expectNumber,
	jsonOf,
	jsonRequest,
	pathSegment,
	unreadableResponse,
} from './common/responses';
import type { CodeRule, CodeTable } from './common/responses';
import { basicAuthorization, byAuthorization } from './common/secrets';
import { smsReply, smsReport, STATUS } from './common/smsEvents';
import type { StatusTable } from './common/smsEvents';

const VENDOR = 'Plivo';
const CURRENCY = 'USD';
const BAD_NUMBER: CodeRule = ['invalid_number', 'Plivo cannot send to this number. Correct it.'];
const BAD_SENDER: CodeRule = ['sender_rejected', "Plivo refused the sender. Check 'Sender'."];
const NO_CREDIT: CodeRule = ['no_credit', 'The Plivo account is out of credit. Top it up.'];

/** A refused request has no code, only a sentence. */
const REFUSALS: Array<[RegExp, CodeRule]> = [
	[/insufficient credit/i, NO_CREDIT],
	[/\bdst\b|destination number/i, BAD_NUMBER],
	[/\bsrc\b|source number/i, BAD_SENDER],
];

/** The codes of reports. */
const ERRORS: CodeTable = {
	10: ['content_rejected', 'The operator refused the text.'],
	20: ['undeliverable', "The operator's network had a fault. Try again later."],
	30: ['blocked', "The operator's spam filter stopped it. Check your sender's registration."],
	40: BAD_SENDER,
	50: BAD_NUMBER,
	200: ['opted_out', 'This person wrote STOP. Plivo sends nothing until they write START.'],
	420: ['expired', "The message expired in Plivo's queue. Send fewer at a time."],
	450: ['country_not_allowed', "This country is turned off in Plivo's Geo Permissions."],
	900: NO_CREDIT,
};

const REPORTS: StatusTable = {
	queued: { status: 'pending', detail: 'The message is waiting at Plivo.' },
	sent: STATUS.sent,
	delivered: STATUS.delivered,
	undelivered: { status: 'failed', detail: 'The operator could not deliver it.' },
	failed: { status: 'failed', detail: 'Plivo could not hand it to the operator.' },
	rejected: { status: 'failed', detail: 'The message was rejected.' },
};

function pathOf({ authId = '' }: Credentials, rest = ''): string {
	return `/v1/Account/${pathSegment(authId)}/${rest}`;
}

function answerOf(response: HttpResponse): Fields {
	const [{ status }, answer] = [response, jsonOf(response)];
	if (status < 300) return answer;
	if (status === 401) {
		throw new Fault(
			'auth_failed',
			'Plivo did not accept the Auth ID and Auth Token. Copy them into the credential again.',
		);
	}
	const unreadable = unreadableResponse(VENDOR, status);
	if (!answer.error || unreadable.status === 'unknown' || unreadable.retryable) throw unreadable;
	const said = textOf(answer.error) ?? JSON.stringify(answer.error);
	const rule = REFUSALS.find(([words]) => words.test(said))?.[1];
	const [reason, detail] = rule ?? ['provider_error', 'Plivo refused the request.'];
	throw new Fault(reason, `${detail} Its answer: ${said}`);
}

function readSend(response: HttpResponse): Outcome {
	const answer = answerOf(response);
	const messageId = textOf(listOf(answer.message_uuid)[0]);
	if (messageId !== null) return { messageId };
	if (listOf(answer.invalid_number).length > 0) throw new Fault(...BAD_NUMBER);
	throw unreadableResponse(VENDOR);
}

/** `form` has the names of a callback. */
function reportEvent(form: Fields, raw: unknown, occurredAtMs: number | null): ProviderEvent {
	const [status, code] = [textOf(form.Status), textOf(form.ErrorCode)];
	const messageId = textOf(form.ParentMessageUUID) ?? textOf(form.MessageUUID);
	const report = lookUp(REPORTS, status) ?? { detail: 'Plivo gave an unknown status.' };
	const [reason, detail] = lookUp(ERRORS, code) ?? (['undeliverable', report.detail] as const);
	// Such as "1 of 2", where each part of a long text has reports of its own.
	const count = Number(/\d+$/.exec(textOf(form.PartInfo) ?? '')?.[0] ?? 1);
	// The log adds up only the prices of delivered parts, and would take another for the whole.
	const cost = count > 1 && status !== 'delivered' ? null : numberOf(form.TotalAmount) || null;
	const fields = {
		...report,
		providerCode: status,
		...(report.status === 'failed' && { reason, detail, providerCode: code ?? status }),
		messageId,
		from: form.From,
		to: form.To,
		segments: numberOf(form.Units),
		cost,
		currency: CURRENCY,
	};
	const event = smsReport({ identity: [messageId, status], occurredAtMs, raw }, fields);
	if (count < 2 || status !== 'delivered') return event;
	const id = `${textOf(form.MessageUUID)} ${textOf(form.PartInfo)}`;
	return { ...event, part: { id, count } };
}

function readCallback(request: CallbackRequest): ProviderEvent[] {
	const [raw, occurredAtMs] = [callbackFields(request), request.receivedAtMs];
	const identity = textOf(raw.MessageUUID);
	if (identity === null || raw.Type === 'whatsapp') return [otherEvent(raw)];
	if (textOf(raw.Status)) return [reportEvent(raw, raw, occurredAtMs)];
	const fields = { from: raw.From, to: raw.To, text: raw.Text ?? raw.Body };
	return [smsReply({ identity, occurredAtMs, raw }, fields)];
}

/** https://www.plivo.com/docs/messaging/concepts/signature-validation */
function isSigned({ headers, body, urls }: CallbackRequest, authToken: string): boolean {
	const sorted = (pairs: URLSearchParams, glue: string): string[] => {
		pairs.sort();
		return [...pairs].map((pair) => pair.join(glue));
	};
	const hasSigned = (version: string, text: string): boolean => {
		const nonce = textOf(headers[`x-plivo-signature-${version}-nonce`]);
		const expected = createHmac('sha256', authToken)
			.update(text + nonce)
			.digest('base64');
		// The "ma" header has the main account's signature, where the number is a subaccount's.
		return [version, `ma-${version}`]
			.flatMap((name) => textOf(headers[`x-plivo-signature-${name}`])?.split(',') ?? [])
			.some((given) => sameSecret(given.trim(), expected));
	};
	const form = sorted(readableForm(body), '').join('');
	return urls().some((url) => {
		const [address, ...rest] = url.split('?');
		const query = sorted(new URLSearchParams(rest.join('?')), '=').join('&');
		const whole = `${address}?${query}${form && `.${form}`}.`;
		return hasSigned('v2', address) || hasSigned('v3', whole);
	});
}

/** Null for a message that Plivo does not list. */
function readMessage(api: Api, id: string): Promise<Fields | null> {
	const request = jsonRequest('GET', pathOf(api.credentials, `Message/${pathSegment(id)}/`));
	return api.exchange(request, (response) => {
		if (response.status === 404) return null;
		const message = answerOf(response);
		if (textOf(message.message_state) === null) throw unreadableResponse(VENDOR);
		return message;
	});
}

async function lookUpReport(api: Api, id: string): Promise<ProviderEvent[]> {
	const message = await readMessage(api, id);
	if (message === null) return [];
	const form = {
		MessageUUID: id,
		Status: message.message_state,
		ErrorCode: message.error_code,
		From: message.from_number,
		To: message.to_number,
		Units: message.units,
		TotalAmount: message.total_amount,
	};
	return [reportEvent(form, message, epochMsOf(message.message_time))];
}

async function readBalance(api: Api): Promise<Balance> {
	const raw = await api.exchange(jsonRequest('GET', pathOf(api.credentials)), answerOf);
	return { amount: expectNumber(VENDOR, raw.cash_credits), unit: CURRENCY, raw };
}

export const plivo = plainVendor({
	id: 'plivo',
	name: VENDOR,
	credentialType: 'smsDispatchPlivoApi',
	secretFields: ['authToken', 'callbackSecret'],
	baseUrl: 'https://api.plivo.com',
	...byAuthorization(({ authId, authToken }) => basicAuthorization(authId, authToken)),
	idField: 'authId',
	// Not the balance, which a subaccount may be unable to read.
	testConnection: (api) =>
		api.exchange(jsonRequest('GET', pathOf(api.credentials, 'Message/?limit=1')), (response) => {
			if (!Array.isArray(answerOf(response).objects)) throw unreadableResponse(VENDOR);
		}),
	// No batches: their IDs come back without their numbers, and in no promised order.
	send: {
		sender: { description: 'One of your Plivo numbers, or a name', example: '+14155550100' },
		takesCallbackUrl: true,
		// A new account sends 5 a second, and what waits for 3 hours expires.
		queue: { size: 50_000, perSecond: 5 },
		request: ([{ to, text, sender, callbackUrl }], credentials) =>
			jsonRequest('POST', pathOf(credentials, 'Message/'), {
				src: reportedNumber(sender),
				dst: to,
				text,
				...(callbackUrl && { url: callbackUrl, method: 'POST' }),
			}),
		read: (response) => [readSend(response)],
	},
	callbacks: {
		setup: `Reports need no setup. For replies, give your number a Plivo application whose Message URL is ${URL_WITH_TOKEN}.`,
		// The signature that Plivo documents for messages covers neither the body nor a time.
		signature: {
			keyField: 'authToken',
			keyLabel: 'Auth Token',
			isEnough: false,
			signsUrl: true,
			isValid: isSigned,
		},
		optOutReplies: ['STOP', 'STOPALL', 'UNSUBSCRIBE', 'CANCEL', 'END', 'QUIT'],
		replyTime: async (api, raw) =>
			epochMsOf((await readMessage(api, String(raw.MessageUUID)))?.message_time),
		read: readCallback,
	},
	poller: lookupPoller(lookUpReport),
	readBalance,
});
