import type { INodeProperties } from 'n8n-workflow';
import { fieldsOf, numberOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { remember } from '../../sms/remember';
import { standardCost } from '../../sms/text/segments';
import {
	cutTemplate,
	fillTemplate,
	givenVariables,
	requireApproval,
} from '../common/approvedTemplate';
import type { ApprovedTemplate } from '../common/approvedTemplate';
import { variablesField } from '../common/fields';
import { expectText, jsonRequest } from '../common/replies';
import { HIDDEN_CODE, ownCodeField, readOwnCode, verifyOperation } from '../common/verification';
import type { Api, Draft, Message, Row, Sender, SendOperation } from '../types';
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

function openSender(api: Api, isCode: boolean, replaceLookalikes: boolean): Sender<Payload> {
	const templates = remember((id: string) => readTemplate(api, id));

	async function compose(row: Row): Promise<Draft<Payload>> {
		const id = row.required('templateId', 'Template');
		const { wording, settings, hiddenCode } = await templates(id);
		const code = readOwnCode(row);
		const language = row.text('options.language') || undefined;
		const presets = isCode ? new Map([...settings, ['code', code ?? hiddenCode]]) : settings;
		const filled = wording && fillTemplate(wording, row, { replaceLookalikes, presets });
		// A pair that the text does not use can still be a setting, such as from_id.
		const given = Object.entries(givenVariables(row)).filter(
			([name]) => !(filled && presets.has(name)),
		);
		const params = { ...Object.fromEntries(given), ...filled?.variables };
		// A custom message on a stock template has only its code to fill.
		if (!filled && !isCode) params.code ??= row.column('code');

		const path = !isCode ? 'custom-messages' : code === undefined ? 'messages' : 'codes';
		const payload = { path, body: { code, template: { id, language, params } } };
		const estimate = wording?.names.includes('pwa_url') || language ? PRESET_ESTIMATE : null;
		const cost = filled && { ...standardCost(filled.text), estimate };
		return {
			text: filled?.text ?? null,
			cost,
			wording: JSON.stringify(payload),
			batchKey: '',
			approval: id,
			payload,
		};
	}

	return {
		compose,
		async send([{ to, draft }]: Array<Message<Payload>>) {
			const reply = await call(api, 'POST', draft.payload.path, { to, ...draft.payload.body });
			return [
				{ messageId: expectText(VENDOR, reply.message_id), channel: textOf(reply.send_channel) },
			];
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
	kind: 'send' as const,
	fields: [otpTemplates.field, variablesField],
	batchSize: { initial: 1, max: 1 },
	concurrency: 10,
};

export const sendCustomMessage: SendOperation = {
	...onePerRequest,
	resource: 'message',
	operation: 'sendTemplate',
	billsGsm: true,
	open: (api, rules) => openSender(api, false, rules.replaceLookalikes),
};

export const sendCode: SendOperation = {
	...onePerRequest,
	resource: 'verificationCode',
	operation: 'send',
	options: [
		ownCodeField(
			'Your own code, which you then check yourself. Without it, EngageLab makes one that Verify can check.',
		),
		languageField,
	],
	billsGsm: false,
	open: (api) => openSender(api, true, false),
};

export const verifyCode = verifyOperation((api, messageId, code) =>
	api.exchange(
		jsonRequest('POST', '/v1/verifications', { message_id: messageId, verify_code: code }),
		(response) => fieldsOf(readReply(response, VERIFY_ERRORS)).verified,
	),
);
