// What every send takes from each row, whatever the vendor.
import type { INodeProperties } from 'n8n-workflow';
import { before, sendAtField, since, textField } from '../providers/common/fields';
import { filledText, futureTime, offeredIf, optionalText } from '../providers/common/inputs';
import type { Input } from '../providers/common/inputs';
import type { SendOperation } from '../providers/types';
import { exampleMobile } from '../sms/phone/countries';

export const TO = 'to';

export function toField(defaultCountry: string): INodeProperties {
	return textField(
		{
			displayName: 'To',
			name: TO,
			description:
				'A phone number, several with commas between them, or a column written like {$phone}',
			example: `{$phone} or ${exampleMobile(defaultCountry)}`,
		},
		{ required: true },
	);
}

const reference = filledText(
	textField({
		displayName: 'Reference',
		name: 'reference',
		description:
			'Your own label. It comes back in the result, and in delivery reports where the provider returns it.',
		example: '{$invoice}',
	}),
);

export const sendOnceKey = optionalText(
	textField({
		displayName: 'Send Once Key',
		name: 'sendOnceKey',
		description:
			'Something that names the message. Each key goes to each number once, however often the workflow runs.',
		example: '{$invoice}',
	}),
);

export const campaign = optionalText(
	since(
		2,
		textField({
			displayName: 'Campaign',
			name: 'campaign',
			description:
				"An optional name for this send, by which you find it in the message log. With it, 'Send Once Key' holds across workflows and providers.",
			example: 'March fees',
		}),
	),
);

export const upgradeNotice = before(2, {
	displayName:
		"This is version 1 of the node, whose 'Send Once Key' holds only for this node and not across queue workers. A newly added SMS Dispatch node is version 2, where it holds everywhere. That one does not know the keys that this node has used.",
	name: 'upgradeNotice',
	type: 'notice',
	default: '',
	displayOptions: { show: { '/options.sendOnceKey': [{ _cnd: { exists: true } }] } },
});

/** Hidden, a time would be dropped from the saved node and the message would go out early. */
const unschedulableField: INodeProperties = {
	...sendAtField,
	description:
		'This provider cannot schedule. A row with a time fails, so that it never goes out early.',
};

export type RowOptions = {
	sendAt: Input<number | null>;
	reference: Input<string>;
	sendOnceKey: Input<string | undefined>;
};

export function rowOptions({ schedule, resource }: SendOperation): RowOptions {
	// A one-time code must go out at once.
	const sendAt = offeredIf(
		resource === 'message',
		futureTime(schedule ? sendAtField : unschedulableField),
	);
	return { sendAt, reference, sendOnceKey };
}
