// https://www.engagelab.com/docs/otp/api/
import type { INodeProperties } from 'n8n-workflow';
import { fieldsOf, numberOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { remember } from '../../sms/remember';
import { standardCost } from '../../sms/text/segments';
import {
	cutTemplate,
	fillTemplate,
	requireApproval,
	variablesInput,
} from '../common/approvedTemplate';
import type { ApprovedTemplate, Variables } from '../common/approvedTemplate';
import { optionalText, requiredText, writtenText } from '../common/inputs';
import { sendOperation } from '../common/operations';
import { expectText, jsonRequest, outcomesOf } from '../common/replies';
import { codeField, HIDDEN_CODE, verifyOperation } from '../common/verification';
import type { Api, Composer, Draft, Sender } from '../types';
import { call, readReply } from './api';
import { VENDOR, VERIFY_ERRORS } from './codes';
import { otpTemplates } from './templates';

const PRESET_ESTIMATE = 'The count is an estimate, since EngageLab fills in a part of this text.';

interface OtpTemplate {
	/** Null for a stock template, whose wording is EngageLab's own. */
	wording: ApprovedTemplate | null;
	settings: Map<string, string>;
	hiddenCode: string;
}

interface Payload {
	path: string;
	body: Fields;
}

async function readTemplate(api: Api, id: string): Promise<OtpTemplate> {
	const { text, reviewStatus, raw } = await otpTemplates.get(api, id);
	requireApproval(id, reviewStatus, VENDOR);
	const codeConfig = fieldsOf(fieldsOf(raw).verify_code_config);
	const length = numberOf(codeConfig.verify_code_len) ?? 0;
	return {
		wording: text === null ? null : cutTemplate(text, otpTemplates.variable),
		settings: new Map([
			['brand_name', textOf(fieldsOf(raw).brand_name) ?? ''],
			['ttl', textOf(codeConfig.verify_code_ttl) ?? ''],
			['pwa_url', '(link)'],
		]),
		hiddenCode: length >= 4 && length <= 10 ? '*'.repeat(length) : HIDDEN_CODE,
	};
}

interface OtpValues {
	id: string;
	variables: Variables;
	code?: string;
	language?: string;
}

function otpComposer(
	api: Api,
	isCode: boolean,
	replaceLookalikes: boolean,
): Composer<OtpValues, Payload> {
	const templates = remember((id: string) => readTemplate(api, id));

	async function compose({ id, variables, code, ...values }: OtpValues): Promise<Draft<Payload>> {
		const { wording, settings, hiddenCode } = await templates(id);
		const language = values.language || undefined;
		const presets = isCode ? new Map([...settings, ['code', code ?? hiddenCode]]) : settings;
		const filled = wording && fillTemplate(wording, variables, { replaceLookalikes, presets });
		// A pair that the text does not use can still be a setting, such as from_id.
		const given = Object.entries(variables.given).filter(
			([name]) => !(filled && presets.has(name)),
		);
		const params = { ...Object.fromEntries(given), ...filled?.variables };
		// A custom message on a stock template has only its code to fill.
		if (!filled && !isCode) params.code ??= variables.column('code');

		const path = !isCode ? 'custom-messages' : code === undefined ? 'messages' : 'codes';
		const payload = { path, body: { code, template: { id, language, params } } };
		const estimate = wording?.names.includes('pwa_url') || language ? PRESET_ESTIMATE : null;
		const cost = filled && { ...standardCost(filled.text), estimate };
		return {
			text: filled?.text ?? null,
			cost,
			fingerprint: JSON.stringify(payload),
			batchKey: '',
			approvalKey: id,
			payload,
		};
	}

	return { compose };
}

function otpSender(api: Api): Sender<Payload> {
	return {
		async send(batch) {
			const [{ to, draft }] = batch;
			const reply = await call(api, 'POST', draft.payload.path, { to, ...draft.payload.body });
			return outcomesOf(batch, () => ({
				messageId: expectText(VENDOR, reply.message_id),
				channel: textOf(reply.send_channel),
			}));
		},
	};
}

const languageField: INodeProperties = {
	displayName: 'Language',
	name: 'language',
	type: 'options',
	default: 'default',
	options: [
		{ name: 'Chinese (Simplified)', value: 'zh_CN' },
		{ name: 'Chinese (Traditional)', value: 'zh_HK' },
		{ name: 'English', value: 'en' },
		{ name: 'Japanese', value: 'ja' },
		{ name: 'Spanish', value: 'es' },
		{ name: "Template's Default", value: 'default' },
		{ name: 'Thai', value: 'th' },
	],
	description: 'The language of the message, where the template has several',
};

const onePerRequest = {
	inputs: { id: requiredText(otpTemplates.field), variables: variablesInput },
	batchSize: { initial: 1, max: 1 },
	concurrency: 10,
	sender: otpSender,
};

export const sendCustomMessage = sendOperation({
	...onePerRequest,
	resource: 'message',
	operation: 'sendTemplate',
	billsGsm: true,
	composer: (api, rules) => otpComposer(api, false, rules.replaceLookalikes),
});

export const sendCode = sendOperation({
	...onePerRequest,
	resource: 'verificationCode',
	operation: 'send',
	options: {
		code: optionalText(
			codeField(
				'Your own code, which you then check yourself. Without it, EngageLab makes one that Verify can check.',
			),
		),
		language: writtenText(languageField),
	},
	billsGsm: false,
	composer: (api) => otpComposer(api, true, false),
});

export const verifyCode = verifyOperation((api, messageId, code) =>
	api.exchange(
		jsonRequest('POST', '/v1/verifications', { message_id: messageId, verify_code: code }),
		(response) => fieldsOf(readReply(response, VERIFY_ERRORS)).verified,
	),
);
