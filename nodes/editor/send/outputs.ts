// The options that shape a send's outputs, and the outputs that the canvas then draws.
import { NodeConnectionTypes } from 'n8n-workflow';
import type { ExpressionString, INodeProperties } from 'n8n-workflow';
import { toggleField } from '../../fields/fields';

export const SPLIT_OUTPUTS = ['Sent', 'Failed', 'Skipped', 'Unknown'];
const SUMMARY_OUTPUT = 'Summary';

export const splitOutputsField: INodeProperties = {
	...toggleField(
		'Split Outputs',
		'splitOutputs',
		'Whether to sort the rows into four outputs: Sent, Failed, Skipped and Unknown',
	),
	noDataExpression: true,
	displayOptions: { hide: { '@tool': [true] } },
};

export const summaryOutputField: INodeProperties = {
	...toggleField(
		'Summary Output',
		'summaryOutput',
		'Whether to add an output with one item: the totals and the cost, a report page, and a CSV of the rows',
	),
	noDataExpression: true,
	displayOptions: { hide: { '@tool': [true] } },
};

export const simplifyField: INodeProperties = {
	...toggleField(
		'Simplify',
		'simplify',
		'Whether to return a simplified version of the response instead of the raw data',
	),
	hint: 'Without this option, fields that hold nothing are left out',
	noDataExpression: true,
};

function named(...names: string[]): string {
	return JSON.stringify(
		names.map((displayName) => ({ type: NodeConnectionTypes.Main, displayName })),
	);
}

const SPLITS = '$parameter["options"]?.splitOutputs';

/** Summary comes last, so that adding it leaves the other outputs' connections in place. */
export const OUTPUTS: ExpressionString = `={{ $parameter["options"]?.summaryOutput
	? (${SPLITS} ? ${named(...SPLIT_OUTPUTS, SUMMARY_OUTPUT)} : ${named('Results', SUMMARY_OUTPUT)})
	: (${SPLITS} ? ${named(...SPLIT_OUTPUTS)} : ["main"]) }}`;
