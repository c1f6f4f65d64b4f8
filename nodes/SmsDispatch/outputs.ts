import type { IDataObject, INodeExecutionData } from 'n8n-workflow';
import { each } from '../dispatch/clock';
import { isFields } from '../sms/data';
import { faultOf, isGuardStop } from './report';
import type { Line } from './report';

export const SPLIT_OUTPUTS = ['Sent', 'Failed', 'Skipped', 'Unknown'];
const SPLIT_INDEX: Record<string, number> = {
	accepted: 0,
	scheduled: 0,
	failed: 1,
	skipped: 2,
	preview: 2,
	unknown: 3,
};

export type Routing = 'single' | 'split' | 'errorOutput';

/** An earlier node's result gives way, but a column that happens to be called sms is kept. */
function rowWith(row: IDataObject, sms: unknown): IDataObject {
	const json = { ...row, sms: sms as IDataObject };
	const isOwnColumn =
		row.sms !== undefined && !(isFields(row.sms) && 'status' in row.sms && 'detail' in row.sms);
	return isOwnColumn ? { ...json, smsInput: row.sms } : json;
}

function isProblem(line: Line): boolean {
	const fault = faultOf(line);
	return fault !== null && (fault.status !== 'skipped' || isGuardStop(fault));
}

export async function toOutputs(
	lines: Line[],
	inputs: INodeExecutionData[],
	routing: Routing,
): Promise<INodeExecutionData[][]> {
	const outputs: INodeExecutionData[][] = routing === 'split' ? SPLIT_OUTPUTS.map(() => []) : [[]];
	const problems: INodeExecutionData[] = [];
	await each(lines, (line) => {
		const pairedItem = { item: line.rowIndex };
		if ('entry' in line)
			return void outputs[0].push({ json: line.entry as IDataObject, pairedItem });

		const { json, binary } = inputs[line.rowIndex];
		// n8n moves an item to the error output only if `error` is its one key, and adds the row back.
		const asError = routing === 'errorOutput' && isProblem(line);
		const item: INodeExecutionData = {
			json: asError ? { error: line.result as IDataObject } : rowWith(json, line.result),
			pairedItem,
		};
		if (binary) item.binary = binary;
		(asError ? problems : outputs[routing === 'split' ? SPLIT_INDEX[line.result.status] : 0]).push(
			item,
		);
	});
	// They come last because Retry On Fail looks at the first item.
	outputs[0] = outputs[0].concat(problems);
	return outputs;
}
