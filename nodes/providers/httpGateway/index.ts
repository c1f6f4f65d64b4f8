// Any HTTP gateway, as its credential describes it.
import { Fault, quoted } from '../../core/fault';
import { standardCost } from '../../sms/text/segments';
import { URL_WITH_TOKEN } from '../common/callbackProof';
import type { Auth, Credentials } from '../common/contract';
import { plainVendor } from '../common/plainVendor';
import type { Sms, Wording } from '../common/plainVendor';
import { basicAuthorization, MASK } from '../common/secrets';
import { judgeAnswer, readAnswerRules } from './answer';
import { readCallback, readCallbackRules } from './callbacks';
import { refuseNumber, requestUses } from './placeholders';
import { checkRequest, writeRequest } from './request';
import { mistake } from './settings';

/** A request is written for this message, and never sent, to find the mistakes in a description. */
const SAMPLE: Sms = {
	to: '+12025550143',
	id: 'id',
	text: 'Hello',
	cost: standardCost('Hello'),
	sender: '',
	callbackUrl: null,
};

function authenticate({ login, username, secret = '' }: Credentials): Auth {
	if (login === 'basic')
		return { headers: { Authorization: basicAuthorization(username, secret) } };
	return login === 'bearer' ? { headers: { Authorization: `Bearer ${secret}` } } : {};
}

/** The request has placeholders, so people write them here too. */
function checkFieldNames(credentials: Credentials): void {
	const [, name] =
		Object.entries(credentials).find(
			([field, value]) => /Fields?$/.test(field) && value?.includes('{'),
		) ?? [];
	if (name === undefined) return;
	throw new Fault(
		'invalid_setting',
		`The credential has ${quoted(name)} as the name of a field. Write the gateway's own name for it, without braces or a dollar sign.`,
		{ runWide: true },
	);
}

function check(wording: Wording, credentials: Credentials): void {
	checkRequest(credentials);
	writeRequest({ ...SAMPLE, ...wording }, credentials);
	checkFieldNames(credentials);
	readAnswerRules(credentials);
	readCallbackRules(credentials);
	if (wording.sender && !requestUses('{$sender}', credentials)) {
		throw mistake(
			'Request',
			"has no {$sender}, so the node's 'Sender' would be lost. Add the placeholder, or clear that field.",
		);
	}
}

/** The secrets are never filled in, since a short one would escape the usual masking. */
function preview(sms: Sms, credentials: Credentials): string {
	const masked = { ...credentials, secret: MASK, secondSecret: MASK };
	const { method, path, headers, body } = writeRequest(sms, masked);
	const login = authenticate(masked).headers?.Authorization.replace(/ .*/, ` ${MASK}`);
	const lines = Object.entries({ ...(login && { Authorization: login }), ...headers }).map(
		([name, value]) => `${name}: ${value}`,
	);
	const url = credentials.baseUrl?.replace(/\/+$/, '') + path;
	return ['The request would be:', `${method} ${url}`, ...lines, '', body].join('\n').trim();
}

export const httpGateway = plainVendor({
	id: 'httpGateway',
	name: 'HTTP Gateway',
	credentialType: 'smsDispatchHttpGatewayApi',
	secretFields: ['secret', 'secondSecret', 'callbackSecret'],
	authenticate,
	keyOf: ({ username, secret, secondSecret, callbackSecret }) =>
		JSON.stringify([username, secret ?? callbackSecret, secondSecret]),
	testConnection: async ({ credentials }) => check(SAMPLE, credentials),
	testPassed:
		'The description has no mistakes that can be seen. The gateway was not asked, so send yourself a message to try the keys.',
	send: {
		sender: {
			description: "A number or a name, for {$sender} in the credential's request",
			example: 'ACME',
			isOptional: true,
		},
		takesCallbackUrl: true,
		usesOurIds: (credentials) => !credentials.answerIdField && requestUses('{$id}', credentials),
		refuseNumber,
		check,
		preview,
		request: ([sms], credentials) => writeRequest(sms, credentials),
		read: (response, _, credentials) => [judgeAnswer(response, credentials)],
	},
	callbacks: {
		setup: `Give the gateway ${URL_WITH_TOKEN}. Reports need no address if the credential's request has {$callbackUrl}. A callback that fits none of the credential's fields arrives as an Other event, with an alert.`,
		receipt: ({ callbackAnswer: body }) =>
			body ? { contentType: 'text/plain; charset=utf-8', body } : null,
		read: readCallback,
	},
});
