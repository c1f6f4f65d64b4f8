// https://developer.vonage.com/en/api/sms
import { createHash, createHmac } from 'node:crypto';
import { epochMsOf, fieldsOf, listOf, lookUp, numberOf, textOf } from '../core/data';
import type { Fields } from '../core/data';
import { Fault } from '../core/fault';
import { otherEvent } from '../sms/events';
import type { Piece, ProviderEvent } from '../sms/events';
import { callbackFields, URL_WITH_TOKEN } from './common/callbackProof';
import { sameSecret } from './common/callbacks';
import type { Api, CallbackRequest, HttpRequest, HttpResponse, Outcome } from './common/contract';
import type { Balance } from './common/operations';
import { plainVendor } from './common/plainVendor';
import type { Sms } from './common/plainVendor';
import {
	codeFaultOrDoubt,
	expectNumber,
	formRequest,
	internalError,
	jsonOf,
	jsonRequest,
	outcomeOfParts,
	unreadableResponse,
} from './common/responses';
import type { CodeRule, CodeTable } from './common/responses';
import { basicAuthorization } from './common/secrets';
import { smsReply, smsReport, STATUS } from './common/smsEvents';
import type { StatusTable } from './common/smsEvents';

const VENDOR = 'Vonage';
const CURRENCY = 'EUR';
/** Other programs may give many messages one reference, so only a UUID can be our ID. */
const OUR_ID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

const WRONG_KEYS: CodeRule = [
	'auth_failed',
	"Vonage did not accept the API key and secret. Copy them from the dashboard's API Settings into the credential again.",
];
const TOO_FAST: CodeRule = [
	'rate_limited',
	"Vonage got too many requests at once. Lower 'Requests per Second', and run these rows again.",
	{ retryable: true, runWide: true },
];
const WANTS_SIGNATURE: CodeRule = [
	'auth_failed',
	'This Vonage account takes only signed requests. Ask Vonage to sign only its webhooks.',
];

const REFUSALS: CodeTable = {
	1: TOO_FAST,
	2: ['invalid_value', "Vonage found a field empty. Check 'Sender' and the text."],
	3: ['invalid_value', "Vonage refused a value. Check the number and 'Sender'."],
	4: WRONG_KEYS,
	5: internalError(VENDOR),
	6: ['undeliverable', 'Vonage cannot route this message. Check the number.'],
	7: ['blocked', 'Vonage bars this number. Ask Vonage why.'],
	8: ['auth_failed', 'The Vonage account is suspended. Ask Vonage to restore it.'],
	9: ['no_credit', 'The Vonage account has too little credit. Top it up.'],
	10: TOO_FAST,
	11: ['auth_failed', 'This Vonage account cannot use the SMS API. Ask Vonage to turn it on.'],
	12: ['too_long', 'The text is too long for Vonage. Shorten it.'],
	14: WANTS_SIGNATURE,
	15: [
		'sender_rejected',
		"Vonage does not allow this sender here. Put a Vonage number in 'Sender'.",
	],
	22: ['undeliverable', "Vonage does not know this number's network. Check the number."],
	29: ['not_allowed', 'A Vonage trial texts only its test numbers. Add this one, or top up.'],
	32: WANTS_SIGNATURE,
	33: ['undeliverable', 'This number is no longer in use. Take it off your list.'],
};

const REPORTS: StatusTable = {
	accepted: STATUS.sent,
	buffered: STATUS.buffered,
	delivered: STATUS.delivered,
	expired: STATUS.expired,
	failed: STATUS.failed,
	rejected: STATUS.rejected,
};

/** By a failed report's err-code. */
const CAUSES: StatusTable = {
	2: { detail: 'The phone was off or out of reach. Try again later.' },
	3: { detail: 'This number is no longer in use. Take it off your list.' },
	4: { reason: 'blocked', detail: 'The owner has barred messages to this number.' },
	6: { reason: 'content_rejected', detail: "The operator's spam filter stopped it. Reword it." },
	9: { reason: 'opted_out', detail: 'This person has asked not to get these messages.' },
	14: { reason: 'blocked', detail: 'The operator blocks messages to this number.' },
};

function request([{ to, sender, text, cost, id }]: Sms[]): HttpRequest {
	return formRequest('/sms/json', {
		from: sender.replace(/^\+/, ''),
		to: to.slice(1),
		text,
		// Vonage does not pick Unicode by itself.
		type: cost.encoding === 'unicode' ? 'unicode' : 'text',
		'client-ref': id,
	});
}

function partOutcome({ status, 'error-text': message }: Fields): Outcome {
	const code = textOf(status);
	if (code === null) return { fault: unreadableResponse(VENDOR) };
	if (code === '0') return { providerCode: code };
	return { fault: codeFaultOrDoubt(VENDOR, REFUSALS, { code, message }) };
}

function bodyOf(response: HttpResponse): Fields {
	if (response.status === 401) throw new Fault(...WRONG_KEYS);
	if (response.status !== 200) throw unreadableResponse(VENDOR, response.status);
	return jsonOf(response);
}

/** A refusal comes with HTTP 200 too, and a long text gets an entry for each part. */
function read(response: HttpResponse): Outcome[] {
	const { messages, 'message-count': count } = bodyOf(response);
	const parts = listOf(messages).map(fieldsOf);
	if (parts.length !== numberOf(count)) throw unreadableResponse(VENDOR);
	return [outcomeOfParts(VENDOR, parts.map(partOutcome))];
}

async function readBalance(api: Api): Promise<Balance> {
	const raw = await api.exchange(jsonRequest('GET', '/account/get-balance'), bodyOf);
	return { amount: expectNumber(VENDOR, raw.value), unit: CURRENCY, raw };
}

/** The account chooses one of five methods. Trying each spares the user a setting. */
function isValid(request: CallbackRequest, secret: string): boolean {
	const { sig, ...fields } = callbackFields(request);
	const signed = Object.keys(fields)
		.sort()
		.map((name) => `&${name}=${(textOf(fields[name]) ?? '').replace(/[&=]/g, '_')}`)
		.join('');
	const hashes = [
		createHash('md5').update(signed + secret),
		...['md5', 'sha1', 'sha256', 'sha512'].map((name) => createHmac(name, secret).update(signed)),
	];
	return hashes.some((hash) => sameSecret(textOf(sig)?.toLowerCase(), hash.digest('hex')));
}

function reportEvent(raw: Fields, partId: string): ProviderEvent {
	const [status, code] = [textOf(raw.status), textOf(raw['err-code'])];
	const messageId = OUR_ID.exec(textOf(raw['client-ref']) ?? '')?.[0] ?? partId;
	const report = lookUp(REPORTS, status) ?? { detail: 'Vonage does not know what happened to it.' };
	const isDelivered = report.status === 'delivered';
	const fields = {
		...report,
		providerCode: status,
		...(report.status === 'failed' && { ...lookUp(CAUSES, code), providerCode: code ?? status }),
		messageId,
		// In a report, "to" is the sender.
		from: raw.to,
		to: raw.msisdn,
		// Only delivered parts are added up, and one part's price is not the message's.
		cost: isDelivered ? numberOf(raw.price) : null,
		currency: CURRENCY,
	};
	// A long text fails once, however many of its parts say so.
	const identity = [isDelivered ? partId : messageId, status];
	const occurredAtMs = epochMsOf(raw['message-timestamp']);
	return smsReport({ identity, occurredAtMs, raw, part: { id: partId } }, fields);
}

function pieceOf(raw: Fields): Piece | undefined {
	const reference = textOf(raw['concat-ref']);
	const [index, count] = [numberOf(raw['concat-part']), numberOf(raw['concat-total'])];
	return reference && index && count ? { reference, index, count } : undefined;
}

function replyEvent(raw: Fields, id: string): ProviderEvent {
	const [piece, occurredAtMs] = [pieceOf(raw), epochMsOf(raw['message-timestamp'])];
	const fields = { from: raw.msisdn, to: raw.to, text: raw.text };
	return smsReply({ identity: [id, piece?.index], occurredAtMs, raw, piece }, fields);
}

function readCallback(request: CallbackRequest): ProviderEvent[] {
	const fields = callbackFields(request);
	const id = textOf(fields.messageId);
	if (id === null) return [otherEvent(fields)];
	return ['status' in fields ? reportEvent(fields, id) : replyEvent(fields, id)];
}

export const vonage = plainVendor({
	id: 'vonage',
	name: VENDOR,
	credentialType: 'smsDispatchVonageApi',
	secretFields: ['apiSecret', 'signatureSecret', 'callbackSecret'],
	baseUrl: 'https://rest.nexmo.com',
	authenticate: ({ apiKey, apiSecret }) => ({
		headers: { Authorization: basicAuthorization(apiKey, apiSecret) },
	}),
	idField: 'apiKey',
	testConnection: readBalance,
	readBalance,
	send: {
		sender: { description: 'One of your Vonage numbers, or a name', example: 'ACME' },
		// A request's address for reports may have 100 characters, too few for n8n's with our secret.
		takesCallbackUrl: false,
		usesOurIds: true,
		request,
		read,
	},
	callbacks: {
		setup: `In Vonage's dashboard, open API Settings and choose the SMS API. Set the webhooks for delivery receipts and for inbound SMS each to ${URL_WITH_TOKEN}.`,
		signature: {
			keyField: 'signatureSecret',
			keyLabel: 'Signature Secret',
			// Vonage signs only for accounts that ask for it.
			isEnough: false,
			isValid,
			signedAtMs: (request) => Number(textOf(callbackFields(request).timestamp)) * 1000,
		},
		read: readCallback,
	},
});
