import type { INodeProperties } from 'n8n-workflow';
import { Fault } from '../../sms/fault';
import { finishContent } from '../../sms/text/content';
import {
	collectionField,
	defaultCountryField,
	scheduleIdField,
	sendAtField,
	textField,
} from '../common/fields';
import type { Row } from '../types';

const MESSAGE_ID = /^(?=.*[A-Za-z-])[A-Za-z0-9-]{30,40}$/;

/** A recipient of a scheduled message, by message id or by E.164 number. */
export type Target = { id: string } | { to: string };

export interface ScheduleChanges {
	scheduleId: string;
	sendAtMs: number | null;
	text: string | null;
	sender: string | null;
	add: Array<{ to: string; values: string[] }>;
	change: Array<{ target: Target; to: string | null; values: string[] }>;
	remove: Target[];
}

const targetField = textField({
	displayName: 'Recipient',
	name: 'recipient',
	description: 'The phone number, in any spelling, or the sms.messageId',
	example: '{$sms.messageId}',
});

const toField = textField({
	displayName: 'To',
	name: 'to',
	description: 'The new phone number',
	example: '024 555 0101',
});

const valuesField = textField(
	{
		displayName: 'Values',
		name: 'values',
		description:
			"For a personalised message: one value for each of the text's placeholders, in their order",
		example: '{$name}',
	},
	{ default: [], typeOptions: { multipleValues: true, multipleValueButtonText: 'Add value' } },
);

export const scheduleChangeFields: INodeProperties[] = [
	scheduleIdField,
	collectionField('Update Fields', 'updateFields', [
		sendAtField,
		textField({
			displayName: 'Sender',
			name: 'sender',
			description: 'Another approved sender name',
			example: 'ACME',
		}),
		textField(
			{
				displayName: 'Text',
				name: 'text',
				description:
					'The new text. A personalised message keeps the placeholders that Get shows, such as {$var1}.',
				example: 'We open at 10 tomorrow.',
			},
			{ typeOptions: { rows: 4 } },
		),
	]),
	{
		displayName: 'Recipients',
		name: 'destinations',
		type: 'fixedCollection',
		typeOptions: { multipleValues: true },
		placeholder: 'Add, change or remove a recipient',
		default: {},
		options: [
			{ displayName: 'Add', name: 'add', values: [toField, valuesField] },
			{ displayName: 'Change', name: 'change', values: [targetField, toField, valuesField] },
			{ displayName: 'Remove', name: 'remove', values: [targetField] },
		],
	},
	defaultCountryField('GH'),
];

function entries(row: Row, list: string): string[] {
	return Array.from({ length: row.count(list) }, (_, index) => `${list}[${index}]`);
}

function sendable(text: string): string {
	return finishContent(
		{ literals: [text], values: [] },
		{ replaceLookalikes: false, keepLiterals: false },
	).text;
}

function readValues(row: Row, entry: string): string[] {
	return entries(row, `${entry}.values`).map((path) => sendable(row.required(path, 'Values')));
}

function readTargets(row: Row, entry: string): Target[] {
	const text = row.required(`${entry}.recipient`, 'Recipient');
	return MESSAGE_ID.test(text)
		? [{ id: text }]
		: row.numbers(`${entry}.recipient`).map(({ to }) => ({ to }));
}

function readNewNumber(row: Row, entry: string): string {
	const [{ to }, ...more] = row.numbers(`${entry}.to`);
	if (more.length === 0) return to;
	throw new Fault(
		'invalid_value',
		"A changed recipient takes one number in 'To'. Put the others under 'Add'.",
	);
}

export function readScheduleChanges(row: Row): ScheduleChanges {
	return {
		scheduleId: row.required('scheduleId', 'Schedule ID'),
		sendAtMs: row.futureTime('updateFields.sendAt'),
		text: sendable(row.text('updateFields.text')) || null,
		sender: row.filled('updateFields.sender') || null,
		add: entries(row, 'destinations.add').flatMap((entry) =>
			row.numbers(`${entry}.to`).map(({ to }) => ({ to, values: readValues(row, entry) })),
		),
		change: entries(row, 'destinations.change').flatMap((entry) => {
			const to = row.isSet(`${entry}.to`) ? readNewNumber(row, entry) : null;
			return readTargets(row, entry).map((target) => ({
				target,
				to,
				values: readValues(row, entry),
			}));
		}),
		remove: entries(row, 'destinations.remove').flatMap((entry) => readTargets(row, entry)),
	};
}
