// https://docs.jiguang.cn/en/jsms/server/rest_api_jsms
import type { INodeProperties } from 'n8n-workflow';
import { lookUp, numberOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import { input, optionalText, requireFilled, restyled, writtenText } from '../../fields/inputs';
import type { Input, Values } from '../../fields/inputs';
import { TEXT_UNREAD } from '../common/approvedTemplate';
import type { Api, Composer, Draft, Message, Outcome } from '../common/contract';
import { oneAtATime, sendOperation } from '../common/operations';
import { expectText, nullIfUnread, pathSegment } from '../common/responses';
import { codeField, HIDDEN_CODE, verifyOperation } from '../common/verification';
import { call, integerId, mobileOf, refuseAbroad } from './api';
import { signatureOption, templateComposer } from './composer';
import { VENDOR } from './errorCodes';
import { lifetimeField, templateIdField } from './templates';

const LANGUAGES = { chinese: 0, english: 1, both: 2 };

interface CodeRequest {
	path: string;
	body: Fields;
}

/** Shows an input only for one channel. `path` leads from the input to the field 'Channel'. */
function onChannel<T>(channel: string, path: string, original: Input<T>): Input<T> {
	return restyled(original, { displayOptions: { show: { [path]: [channel] } } });
}

const channelField: INodeProperties = {
	displayName: 'Channel',
	name: 'channel',
	type: 'options',
	noDataExpression: true,
	default: 'text',
	options: [
		{ name: 'Text Message', value: 'text' },
		{ name: 'Voice Call', value: 'voice' },
	],
	description: 'How the code reaches the person',
};

const languageField: INodeProperties = {
	displayName: 'Language',
	name: 'language',
	type: 'options',
	default: 'chinese',
	options: [
		{ name: 'Chinese', value: 'chinese' },
		{ name: 'Chinese and English', value: 'both' },
		{ name: 'English', value: 'english' },
	],
	description: 'The language in which the code is spoken',
};

const ttlField = lifetimeField(60, 'How long the code stays valid');

const inputs = {
	channel: writtenText(channelField),
	template: onChannel(
		'text',
		'channel',
		input(templateIdField, (value) => ({
			id: value.withColumns(),
			column: value.columns(),
		})),
	),
};

const options = {
	signatureId: onChannel('text', '/channel', signatureOption),
	code: onChannel(
		'voice',
		'/channel',
		optionalText(codeField('Your own code of 4 to 8 digits. Without it, Jiguang makes one.')),
	),
	language: onChannel('voice', '/channel', writtenText(languageField)),
	ttl: onChannel('voice', '/channel', writtenText(ttlField)),
};

type CodeValues = Values<typeof inputs & typeof options>;

function textlessDraft(channel: string, payload: CodeRequest): Draft<CodeRequest> {
	const key = JSON.stringify(payload.body);
	return {
		text: null,
		cost: null,
		fingerprint: key,
		batchKey: '',
		approvalKey: key,
		channel,
		payload,
	};
}

function voiceDraft({ code, language, ttl }: CodeValues): Draft<CodeRequest> {
	if (code !== undefined && !/^\d{4,8}$/.test(code)) {
		throw new Fault('invalid_value', "A voice code must be 4 to 8 digits. Correct 'Code'.");
	}
	const body = { code, voice_lang: lookUp(LANGUAGES, language), ttl: numberOf(ttl) ?? undefined };
	return { ...textlessDraft('voice', { path: 'voice_codes', body }), codeLength: code?.length };
}

function codeComposer(api: Api): Composer<CodeValues, CodeRequest> {
	const composeText = templateComposer(api, { sendsCode: true });
	return {
		async compose(values) {
			if (values.channel === 'voice') return voiceDraft(values);
			const { template, signatureId } = values;
			const templateId = requireFilled(template.id, 'Template');
			const body = { temp_id: integerId(templateId, 'Template'), sign_id: signatureId };
			const payload = { path: 'codes', body };
			const codeLength = HIDDEN_CODE.length;
			const variables = { given: {}, column: template.column };
			const draft = await composeText({ templateId, signatureId, variables }).catch(nullIfUnread);
			return draft
				? { ...draft, channel: 'sms', payload, codeLength }
				: { ...textlessDraft('sms', payload), caveat: TEXT_UNREAD, codeLength };
		},
		refuseNumber: refuseAbroad,
	};
}

async function send(api: Api, { to, draft }: Message<CodeRequest>): Promise<Outcome> {
	const { path, body } = draft.payload;
	const response = await call(api, 'POST', path, { mobile: mobileOf(to), ...body });
	return { messageId: expectText(VENDOR, response.msg_id) };
}

export const sendCode = sendOperation({
	resource: 'verificationCode',
	operation: 'send',
	inputs,
	options,
	batchSize: { initial: 1, max: 1 },
	concurrency: 5,
	billsGsm: false,
	composer: codeComposer,
	sender: oneAtATime(send),
});

export const verifyCode = verifyOperation(async (api, messageId, code) => {
	const response = await call(api, 'POST', `codes/${pathSegment(messageId)}/valid`, { code });
	return response.is_valid;
});
