// https://docs.jiguang.cn/en/jsms/server/rest_api_jsms_templates
import { memoize } from 'es-toolkit';
import { Fault } from '../../core/fault';
import { SEGMENT_SIZES } from '../../sms/text/segments';
import type { Cost } from '../../sms/text/segments';
import { readQuietHours } from '../../sms/time/quietHours';
import { textField } from '../../fields/fields';
import { input } from '../../fields/inputs';
import {
	cutTemplate,
	fillTemplate,
	notForCodes,
	requireApproval,
} from '../common/approvedTemplate';
import type { Variables } from '../common/approvedTemplate';
import type { Api, Draft } from '../common/contract';
import { HIDDEN_CODE } from '../common/verification';
import { CHINA_TIME, integerId } from './api';
import { VENDOR } from './errorCodes';
import { getSignature } from './signatures';
import { getTemplate } from './templates';

const MAX_LENGTH = 500;
const LONGEST_SIGNATURE = 8;
/** Unconfirmed: that the 【 and 】 around a signature are billed. */
export const SIGNATURE_BRACKETS = 2;
const MARKETING_FOOTER = '拒收请回复R';
const NO_MARKETING = { hours: readQuietHours('21:00-08:00'), zone: CHINA_TIME };
const SIGNATURE_UNKNOWN =
	"The count is an estimate that allows for the longest signature; set 'Signature ID' for an exact one.";

export interface TemplateMessage {
	ids: { temp_id: number; sign_id?: number };
	variables: Record<string, string>;
}

const signatureField = textField({
	displayName: 'Signature ID',
	name: 'signatureId',
	description:
		"The signature to put before the text, instead of the app's default. With it the cost is exact.",
	example: '123',
});

export const signatureOption = input(signatureField, (value) => {
	const id = value.withColumns();
	return id === '' ? undefined : integerId(id, signatureField.displayName);
});

interface TemplateValues {
	templateId: string;
	signatureId: number | undefined;
	variables: Variables;
}

/** Jiguang bills every text as Unicode, and a line break as two characters. */
function billedCost(text: string, signed: boolean): Cost {
	const reserve = signed ? 0 : LONGEST_SIGNATURE + SIGNATURE_BRACKETS;
	const length = text.replaceAll('\n', '\r\n').length + reserve;
	const { single, part } = SEGMENT_SIZES.unicode;
	const segments = length <= single ? 1 : Math.ceil(length / part);
	return {
		encoding: 'unicode',
		segments,
		unicodeCharacters: [],
		overBy: segments === 1 ? 0 : length - (segments === 2 ? single : (segments - 1) * part),
		estimate: signed ? null : SIGNATURE_UNKNOWN,
	};
}

/** Writes each row's text as the phone will show it. A template or signature is read once a run. */
export function templateComposer(
	api: Api,
	{ sendsCode = false } = {},
): (values: TemplateValues) => Promise<Draft<TemplateMessage>> {
	const presets = sendsCode ? new Map([['code', HIDDEN_CODE]]) : undefined;
	const rules = { replaceLookalikes: false, presets };
	const readTemplate = memoize(async (id: number) => {
		const template = await getTemplate(api, String(id));
		requireApproval(String(id), template.reviewStatus, VENDOR);
		if (sendsCode && (template.type ?? 'code') !== 'code') throw notForCodes(String(id));
		return {
			...cutTemplate(template.text),
			isForCodes: template.type === 'code',
			isMarketing: template.type === 'marketing',
		};
	});
	const readSignature = memoize(async (id: number) => {
		const { name, reviewStatus } = await getSignature(api, String(id));
		if (reviewStatus === 'approved' || reviewStatus === null) return `【${name}】`;
		throw new Fault(
			'sender_rejected',
			`Jiguang has not approved the signature "${name}". Choose another 'Signature ID'.`,
		);
	});

	return async (values) => {
		const ids = { temp_id: integerId(values.templateId, 'Template'), sign_id: values.signatureId };
		const template = await readTemplate(ids.temp_id);
		const signature = ids.sign_id === undefined ? '' : await readSignature(ids.sign_id);
		const { text: body, variables } = fillTemplate(template, values.variables, rules);
		if (/[【】]/.test(body)) {
			throw new Fault(
				'content_rejected',
				'Jiguang does not allow 【 or 】 in a text. Remove them from this row.',
			);
		}
		const text = signature + body + (template.isMarketing ? MARKETING_FOOTER : '');
		if (text.length > MAX_LENGTH) {
			throw new Fault(
				'too_long',
				`The text has ${text.length} characters, and Jiguang takes ${MAX_LENGTH} at most. Shorten this row's values.`,
			);
		}
		const approvalKey = `${ids.temp_id}/${ids.sign_id}`;
		return {
			text,
			cost: billedCost(text, signature !== ''),
			fingerprint: text,
			batchKey: approvalKey,
			approvalKey,
			// Jiguang's batches are only for notifications and marketing.
			alone: template.isForCodes,
			holdsCode: template.isForCodes,
			quietRule: template.isMarketing ? NO_MARKETING : undefined,
			payload: { ids, variables },
		};
	};
}
