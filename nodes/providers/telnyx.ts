// https://developers.telnyx.com/docs/messaging/messages/error-codes
import { createPublicKey, verify } from 'node:crypto';
import { epochMsOf, fieldsOf, listOf, lookUp, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { Fault } from '../core/fault';
import { otherEvent } from '../sms/events';
import type { FieldsOf, ProviderEvent } from '../sms/events';
import { reportedNumber } from '../sms/phone/number';
import { callbackFields } from './common/callbackProof';
import type { Api, CallbackRequest, HttpResponse, Outcome } from './common/contract';
import type { Balance } from './common/operations';
import { plainVendor } from './common/plainVendor';
import { lookupPoller } from './common/polling';
import {
	codeFault,
	expectNumber,
	expectText,
	internalError,
	jsonOf,
	jsonRequest,
	pathSegment,
	unreadableResponse,
} from './common/responses';
import type { CodeTable } from './common/responses';
import { byAuthorization } from './common/secrets';
import { smsReply, smsReport, STATUS } from './common/smsEvents';
import type { StatusTable } from './common/smsEvents';

const VENDOR = 'Telnyx';
const PUBLIC_KEY_BYTES = 32;
const BAD_NUMBER = ['invalid_number', 'Telnyx cannot send to this number. Correct it.'] as const;
const SPAM = [
	'blocked',
	"The operator's spam filter stopped it. Check your sender's registration.",
] as const;

const ERRORS: CodeTable = {
	10002: BAD_NUMBER,
	10007: internalError(VENDOR),
	10008: internalError(VENDOR),
	10009: ['auth_failed', 'Telnyx did not accept the API key. Copy it into the credential again.'],
	10010: ['auth_failed', 'This API key may not do that. Check its permissions at Telnyx.'],
	10016: BAD_NUMBER,
	20100: ['no_credit', 'The Telnyx account is out of funds. Top it up.'],
	40001: ['undeliverable', 'The number is a landline, or no operator takes texts for it.'],
	40002: SPAM,
	40003: SPAM,
	40005: ['expired', 'The message expired before it could be delivered.'],
	40300: ['opted_out', 'This person wrote STOP. Telnyx sends nothing until they write START.'],
	40305: [
		'sender_rejected',
		"Telnyx refused the sender. Check 'Sender', and that it has a messaging profile.",
	],
	40310: BAD_NUMBER,
	40312: [
		'not_allowed',
		'The messaging profile is disabled. Enable it at Telnyx.',
		{ runWide: true },
	],
	40318: [
		'rate_limited',
		"Telnyx's queue for this sender is full. Run these rows again later.",
		{ retryable: true, runWide: true },
	],
	40333: ['no_credit', "The messaging profile's spending limit is reached. Raise it at Telnyx."],
};

const REPORTS: StatusTable = {
	queued: { status: 'pending', detail: 'The message is waiting at Telnyx.' },
	sending: { status: 'pending', detail: 'Telnyx is handing the message to the operator.' },
	sent: STATUS.sent,
	delivered: STATUS.delivered,
	delivery_unconfirmed: {
		status: 'unknown',
		detail: 'The operator did not say whether it arrived.',
	},
	delivery_failed: { ...STATUS.failed, detail: 'The operator could not deliver it.' },
	sending_failed: { ...STATUS.failed, detail: 'Telnyx could not hand it to the operator.' },
	expired: { status: 'failed', reason: 'expired', detail: 'The message expired at Telnyx.' },
};

function first(list: unknown): Fields {
	return fieldsOf(listOf(list)[0]);
}

function dataOf(response: HttpResponse): Fields {
	const { status } = response;
	const { data, errors } = jsonOf(response);
	if (status < 300 && data) return fieldsOf(data);
	const { code, title, detail } = first(errors);
	if (textOf(code) === null) throw unreadableResponse(VENDOR, status);
	throw codeFault(VENDOR, ERRORS, { code: String(code), message: detail ?? title, status });
}

function reportOf({ to, errors }: Fields): FieldsOf<'delivery'> {
	const [status, error] = [textOf(first(to).status), first(errors)];
	const report = lookUp(REPORTS, status) ?? { detail: 'Telnyx gave an unknown status.' };
	const [code, title] = [textOf(error.code), textOf(error.title) ?? ''];
	if (report.status !== 'failed' || code === null) return { ...report, providerCode: status };
	// In a report, 40300 has other meanings too, and only its title tells.
	const rule = code === '40300' && !/\bSTOP\b/i.test(title) ? undefined : lookUp(ERRORS, code);
	const [reason, detail] = rule ?? [report.reason, `${report.detail} ${title}`.trim()];
	return { status: 'failed', reason, detail, providerCode: code };
}

function readSend(response: HttpResponse): Outcome {
	const message = dataOf(response);
	const messageId = expectText(VENDOR, message.id);
	const { reason, detail, providerCode } = reportOf(message);
	if (first(message.to).status !== 'sending_failed') return { messageId, providerCode };
	return { messageId, fault: new Fault(reason ?? 'undeliverable', detail ?? '', { providerCode }) };
}

/** A callback and a lookup give a message in the same form. */
function eventOf(message: Fields): ProviderEvent {
	const [id, recipient, cost] = [textOf(message.id), first(message.to), fieldsOf(message.cost)];
	const [from, to] = [fieldsOf(message.from).phone_number, recipient.phone_number];
	const occurredAtMs = epochMsOf(message.completed_at ?? message.sent_at ?? message.received_at);
	if (message.direction === 'inbound') {
		const keyword = textOf(message.autoresponse_type)?.toUpperCase();
		const consent = { optOut: keyword === 'STOP', optIn: keyword === 'START' };
		const fields = { from, to, text: message.text, ...consent };
		return smsReply({ identity: id, occurredAtMs, raw: message }, fields);
	}
	const fields = {
		...reportOf(message),
		messageId: id,
		from,
		to,
		segments: numberOf(message.parts),
		cost: numberOf(cost.amount),
		currency: textOf(cost.currency),
	};
	// The text that we sent may hold a one-time code.
	const raw = { ...message, text: null };
	return smsReport({ identity: [id, recipient.status], occurredAtMs, raw }, fields);
}

function readCallback(request: CallbackRequest): ProviderEvent[] {
	const body = callbackFields(request);
	const message = fieldsOf(fieldsOf(body.data).payload);
	const isText = textOf(message.id) !== null && (message.type === 'SMS' || message.type === 'MMS');
	return [isText ? eventOf(message) : otherEvent(body)];
}

function isSigned({ headers, body }: CallbackRequest, publicKey: string): boolean {
	const bytes = Buffer.from(publicKey, 'base64');
	if (bytes.length !== PUBLIC_KEY_BYTES) return false;
	const jwk = { kty: 'OKP', crv: 'Ed25519', x: bytes.toString('base64url') };
	const signed = Buffer.from(`${textOf(headers['telnyx-timestamp'])}|${body}`);
	const signature = Buffer.from(textOf(headers['telnyx-signature-ed25519']) ?? '', 'base64');
	return verify(null, signed, createPublicKey({ key: jwk, format: 'jwk' }), signature);
}

function lookUpReport(api: Api, id: string): Promise<ProviderEvent[]> {
	return api.exchange(jsonRequest('GET', `/v2/messages/${pathSegment(id)}`), (response) =>
		response.status === 404 ? [] : [eventOf(dataOf(response))],
	);
}

/** Reading the profile proves that the key belongs to its account, whose log the key then opens. */
function testConnection(api: Api): Promise<unknown> {
	const path = `/v2/messaging_profiles/${pathSegment(api.credentials.messagingProfileId ?? '')}`;
	return api.exchange(jsonRequest('GET', path), (response) => {
		if (response.status !== 404) return expectText(VENDOR, dataOf(response).id);
		throw new Fault(
			'invalid_setting',
			"This Telnyx account has no such messaging profile. Copy 'Messaging Profile ID' into the credential again.",
		);
	});
}

async function readBalance(api: Api): Promise<Balance> {
	const raw = await api.exchange(jsonRequest('GET', '/v2/balance'), dataOf);
	return { amount: expectNumber(VENDOR, raw.available_credit), unit: textOf(raw.currency), raw };
}

export const telnyx = plainVendor({
	id: 'telnyx',
	name: VENDOR,
	credentialType: 'smsDispatchTelnyxApi',
	secretFields: ['apiKey', 'publicKey'],
	baseUrl: 'https://api.telnyx.com',
	...byAuthorization(({ apiKey = '' }) => `Bearer ${apiKey}`),
	idField: 'messagingProfileId',
	testConnection,
	send: {
		sender: {
			description:
				"One of your Telnyx numbers, or a name. Leave it blank to use the messaging profile's number pool.",
			example: '+14155550100',
			isOptional: true,
		},
		takesCallbackUrl: true,
		request: ([{ to, text, sender, cost, callbackUrl }], { messagingProfileId }) =>
			jsonRequest('POST', '/v2/messages', {
				to,
				text,
				from: reportedNumber(sender || null) ?? undefined,
				// A number brings its own profile.
				messaging_profile_id: /^[+\d ()-]+$/.test(sender) ? undefined : messagingProfileId,
				// Left to choose, Telnyx may swap characters to save parts.
				encoding: cost.encoding === 'unicode' ? 'ucs2' : 'gsm7',
				webhook_url: callbackUrl ?? undefined,
			}),
		read: (response) => [readSend(response)],
	},
	callbacks: {
		setup:
			"Reports need no setup. For replies, paste the Production URL from 'Webhook URLs' above into the Webhook URL of your Telnyx messaging profile.",
		signature: {
			keyField: 'publicKey',
			keyLabel: 'Public Key',
			isEnough: true,
			isValid: isSigned,
			signedAtMs: ({ headers }) => Number(headers['telnyx-timestamp']) * 1000,
		},
		read: readCallback,
	},
	poller: lookupPoller(lookUpReport),
	readBalance,
});
