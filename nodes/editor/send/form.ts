// The fields and options of a send: the vendor's own, among those that every send has.
import type { INodeProperties } from 'n8n-workflow';
import { defaultCountryField, IS_SET } from '../../fields/fields';
import { fieldsFor } from '../../fields/inputs';
import type { SendOperation } from '../../providers/common/contract';
import { cellSettings, numberSettings } from '../read/cellSettings';
import { campaignOptions } from './campaigns';
import { campaign, rowOptions, toField } from './inputs';
import { logSettings } from './logSettings';
import { moreOptionsField, offeredWhen } from './optionPanel';
import { simplifyField, splitOutputsField, summaryOutputField } from './outputs';
import { connectionSettings, dryRun, policySettings, stopIfBalanceLow } from './settings';
import { timingOptions } from './timing';

/** Some saved nodes have Dry Run under Options. If n8n dropped it there, they would really send. */
const dryRunOption: INodeProperties = {
	...dryRun.field,
	displayOptions: { show: { dryRun: IS_SET } },
};

export function sendFields({ inputs }: SendOperation, country: string): INodeProperties[] {
	const own = fieldsFor(inputs);
	return [toField(country), ...own, defaultCountryField(country), campaign.field, dryRun.field];
}

export function sendOptions(operation: SendOperation, hasBalance: boolean): INodeProperties[] {
	return [
		...fieldsFor({
			...numberSettings,
			...connectionSettings,
			...policySettings(operation),
			...cellSettings,
			...timingOptions(operation),
			...rowOptions,
			...campaignOptions(operation),
			...logSettings(operation),
		}),
		// Without a balance it is not offered. A saved one is kept, since it stops the node from sending.
		...(hasBalance ? [stopIfBalanceLow.field] : offeredWhen(stopIfBalanceLow.field, [])),
		...fieldsFor(operation.options),
		dryRunOption,
		simplifyField,
		moreOptionsField,
		...(operation.asksOnePerson ? [] : [splitOutputsField, summaryOutputField]),
	];
}
