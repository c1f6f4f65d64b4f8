// https://www.engagelab.com/docs/sms/api/authentication
import { textOf } from '../../core/data';
import type { Api, Provider } from '../common/contract';
import { balanceOperation } from '../common/operations';
import type { Balance } from '../common/operations';
import { expectNumber } from '../common/responses';
import { choicesFrom } from '../common/reviewedResource';
import { basicAuthorization, byAuthorization } from '../common/secrets';
import { call } from './api';
import { callbackReader } from './callbacks';
import { VENDOR } from './errorCodes';
import { previewOtp, sendCode, sendCustomMessage, verifyCode } from './otpSend';
import { otpTemplateOperations, otpTemplates } from './otpTemplates';
import { listSignatures, signatureOperations } from './signatures';
import { sendSmsTemplate } from './smsSend';
import { smsTemplateOperations, smsTemplates } from './smsTemplates';

/** The OTP balance is in US dollars. That the SMS balance is too is unconfirmed. */
export const DEFAULT_CURRENCY = 'USD';
const SECRET_FIELDS = ['devKey', 'devSecret', 'callbackSecret', 'callbackAuthorization'];

async function readBalance(api: Api): Promise<Balance> {
	const raw = await call(api, 'GET', 'balance');
	const amount = expectNumber(VENDOR, raw.total_balance);
	return { amount, unit: textOf(raw.currency) ?? DEFAULT_CURRENCY, raw };
}

function setup(place: string): string {
	return `Publish or activate this workflow. Then paste the Production URL from 'Webhook URLs' above into ${place}, with the same username and secret as in the credential.`;
}

const sharedAccount = {
	defaultCountry: '',
	...byAuthorization(({ devKey, devSecret }) => basicAuthorization(devKey, devSecret)),
	testConnection: readBalance,
};

export const engageLabSms = {
	id: 'engageLabSms',
	name: 'EngageLab SMS',
	credentialType: 'engageLabSmsApi',
	secretFields: SECRET_FIELDS,
	account: {
		...sharedAccount,
		baseUrl: 'https://smsapi.engagelab.com',
		operations: [
			sendSmsTemplate,
			...smsTemplateOperations,
			...signatureOperations,
			balanceOperation(readBalance),
		],
		lookups: {
			searchTemplates: choicesFrom(smsTemplates.list),
			searchSignatures: choicesFrom(listSignatures),
		},
		previewTemplate: (api, id) =>
			smsTemplates.get(api, id).then(({ text, variables, reviewStatus }) => ({
				text,
				variables: variables ?? [],
				reviewStatus,
			})),
	},
	callbacks: callbackReader({
		setup: setup('the callback settings of the EngageLab SMS console'),
		eventTypes: ['delivery', 'reply', 'audit', 'alert'],
		optOutReplies: [],
	}),
} satisfies Provider;

export const engageLabOtp = {
	id: 'engageLabOtp',
	name: 'EngageLab OTP',
	credentialType: 'engageLabOtpApi',
	secretFields: SECRET_FIELDS,
	account: {
		...sharedAccount,
		baseUrl: 'https://otp.api.engagelab.cc',
		operations: [
			sendCustomMessage,
			sendCode,
			verifyCode,
			...otpTemplateOperations,
			balanceOperation(readBalance),
		],
		lookups: { searchTemplates: choicesFrom(otpTemplates.list) },
		previewTemplate: previewOtp,
	},
	callbacks: callbackReader({
		setup: setup('the callback settings of the EngageLab OTP console'),
		eventTypes: ['delivery', 'reply', 'audit', 'verification', 'alert'],
		optOutReplies: [],
	}),
} satisfies Provider;

export const engageLabPush = {
	id: 'engageLabPush',
	name: 'EngageLab Push',
	credentialType: 'engageLabPushApi',
	secretFields: SECRET_FIELDS,
	callbacks: callbackReader({
		setup: `${setup("your push application's callback settings at EngageLab")} Push sends delivery events only.`,
		eventTypes: ['delivery'],
		optOutReplies: null,
	}),
} satisfies Provider;
