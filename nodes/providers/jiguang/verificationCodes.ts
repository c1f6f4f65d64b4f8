import type { INodeProperties } from 'n8n-workflow';
import { lookUp, numberOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { Fault } from '../../sms/fault';
import { expectText, pathSegment } from '../common/replies';
import { HIDDEN_CODE, ownCodeField, readOwnCode, verifyOperation } from '../common/verification';
import type { Api, Draft, Message, Row, Sender, SendOperation } from '../types';
import { call, mobileOf, refuseAbroad } from './api';
import { VENDOR } from './codes';
import { templateIdField } from './templates';
import { readIds, signatureOption, templateComposer } from './wording';

const LANGUAGES = { chinese: 0, english: 1, both: 2 };

interface CodeRequest {
	path: string;
	body: Fields;
}

function onChannel(channel: string, path: string, field: INodeProperties): INodeProperties {
	return { ...field, displayOptions: { show: { [path]: [channel] } } };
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

const voiceOptions: INodeProperties[] = [
	ownCodeField('Your own code of 4 to 8 digits. Without it, Jiguang makes one.'),
	{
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
	},
	{
		displayName: 'Code Lifetime (Seconds)',
		name: 'ttl',
		type: 'number',
		typeOptions: { minValue: 1 },
		default: 60,
		description: 'How long the code stays valid',
	},
];

function textlessDraft(channel: string, payload: CodeRequest): Draft<CodeRequest> {
	const wording = JSON.stringify(payload);
	return { text: null, cost: null, wording, batchKey: '', approval: wording, channel, payload };
}

function voiceDraft(row: Row): Draft<CodeRequest> {
	const code = readOwnCode(row);
	if (code !== undefined && !/^\d{4,8}$/.test(code)) {
		throw new Fault('invalid_value', "A voice code must be 4 to 8 digits. Correct 'Code'.");
	}
	const body = {
		code,
		voice_lang: lookUp(LANGUAGES, row.text('options.language')),
		ttl: numberOf(row.text('options.ttl')) ?? undefined,
	};
	return textlessDraft('voice', { path: 'voice_codes', body });
}

function openCodeSender(api: Api): Sender<CodeRequest> {
	const composeText = templateComposer(api, new Map([['code', HIDDEN_CODE]]));
	return {
		async compose(row) {
			if (row.text('channel') === 'voice') return voiceDraft(row);
			return {
				...(await composeText(row)),
				channel: 'sms',
				payload: { path: 'codes', body: readIds(row) },
			};
		},
		refuseNumber: refuseAbroad,
		async send([{ to, draft }]: Array<Message<CodeRequest>>) {
			const reply = await call(api, 'POST', draft.payload.path, {
				mobile: mobileOf(to),
				...draft.payload.body,
			});
			return [{ messageId: expectText(VENDOR, reply.msg_id) }];
		},
	};
}

export const sendCode: SendOperation = {
	kind: 'send',
	resource: 'verificationCode',
	operation: 'send',
	fields: [channelField, onChannel('text', 'channel', templateIdField)],
	options: [
		onChannel('text', '/channel', signatureOption),
		...voiceOptions.map((option) => onChannel('voice', '/channel', option)),
	],
	batchSize: { initial: 1, max: 1 },
	concurrency: 5,
	billsGsm: false,
	open: openCodeSender,
};

export const verifyCode = verifyOperation(async (api, messageId, code) => {
	const reply = await call(api, 'POST', `codes/${pathSegment(messageId)}/valid`, { code });
	return reply.is_valid;
});
