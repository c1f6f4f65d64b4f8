import type { INodeProperties } from 'n8n-workflow';
import { numberOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { allowedCountriesField, collectionField, textField } from '../common/fields';
import { rowOperation } from '../common/operations';
import { expectText } from '../common/replies';
import type { Operation, Row } from '../types';
import { call } from './api';
import { VENDOR } from './codes';
import { signatureIdField } from './smsSignatures';
import { smsTemplates, templatePath } from './templates';

export const SIGNATURE_BEFORE = 1;
export const SIGNATURE_AFTER = 2;
const SUBMITTED = 'The template is with EngageLab for review.';

const mainFields: INodeProperties[] = [
	textField({
		displayName: 'Name',
		name: 'name',
		description: 'A name for your own use',
		example: 'Payment reminder',
	}),
	textField(
		{
			displayName: 'Text',
			name: 'text',
			description: 'The text, with each variable in double braces',
			example: 'Hello {{name}}, your order has shipped.',
		},
		{ typeOptions: { rows: 4 } },
	),
	{
		displayName: 'Type',
		name: 'templateType',
		type: 'options',
		default: 'utility',
		options: [
			{ name: 'Marketing', value: 'marketing' },
			{ name: 'Notification', value: 'utility' },
			{ name: 'Verification Code', value: 'authentication' },
		],
		description: 'What the template is for',
	},
	{
		...allowedCountriesField,
		displayName: 'Countries',
		name: 'countries',
		description: 'The countries that the template is mainly sent to',
	},
];

const signatureFields: INodeProperties[] = [
	{ ...signatureIdField, required: false, description: 'An approved signature to add to the text' },
	{
		displayName: 'Signature Position',
		name: 'signaturePosition',
		type: 'options',
		default: 'before',
		options: [
			{ name: 'After the Text', value: 'after' },
			{ name: 'Before the Text', value: 'before' },
		],
		description: 'Where the signature goes',
	},
];

/** Only what the user gave, under EngageLab's names. */
function readChanges(row: Row, main: string, signature: string): Fields {
	const position = row.text(`${signature}signaturePosition`);
	const given = {
		template_name: row.filled(`${main}name`),
		template_content: row.text(`${main}text`),
		template_type: row.text(`${main}templateType`),
		country_codes: row.text(`${main}countries`).replaceAll(' ', ''),
		sign_id: row.filled(`${signature}signatureId`),
		sign_position: position && (position === 'after' ? SIGNATURE_AFTER : SIGNATURE_BEFORE),
	};
	return Object.fromEntries(Object.entries(given).filter(([, value]) => value !== ''));
}

function templateBody(fields: Fields): Fields {
	const { template_name, template_type, template_content, country_codes } = fields;
	const signId = textOf(fields.sign_id);
	const signed = signId !== null && signId !== '0';
	const signature = signed && {
		sign_id: signId,
		sign_position: numberOf(fields.sign_position) || SIGNATURE_BEFORE,
	};
	return {
		template_name,
		template_type,
		template_content,
		country_codes,
		add_signature: signed,
		...signature,
	};
}

export const templateEdits: Operation[] = [
	rowOperation({
		resource: 'template',
		operation: 'create',
		fields: mainFields.map((field) => ({ ...field, required: true })),
		options: signatureFields,
		blank: { templateId: null },
		writes: true,
		read: (row) => readChanges(row, '', 'options.'),
		async run(api, given) {
			const reply = await call(api, 'POST', 'template-configs', templateBody(given));
			return { detail: SUBMITTED, templateId: expectText(VENDOR, reply.template_id) };
		},
	}),
	rowOperation({
		resource: 'template',
		operation: 'update',
		fields: [
			smsTemplates.field,
			collectionField('Update Fields', 'updateFields', [...mainFields, ...signatureFields]),
		],
		blank: { templateId: null },
		writes: true,
		read: (row) => ({
			templateId: row.required('templateId', 'Template'),
			given: readChanges(row, 'updateFields.', 'updateFields.'),
		}),
		async run(api, { templateId, given }) {
			// EngageLab takes the whole template again.
			const stored = await call(api, 'GET', templatePath(templateId));
			await call(api, 'PUT', templatePath(templateId), templateBody({ ...stored, ...given }));
			return { detail: SUBMITTED, templateId };
		},
	}),
];
