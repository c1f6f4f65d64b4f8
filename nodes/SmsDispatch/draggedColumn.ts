import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';
import { cellAt } from '../sms/text/columns';

const STEP = /\.([\p{L}\d_]+)|\['([^']*)'\]|\["([^"]*)"\]/gu;
const REFERENCE = new RegExp(
	String.raw`^\s*(?:\$json|\$\('([^']*)'\)\.item\.json)((?:${STEP.source})+)\s*$`,
	'u',
);

/** What the editor writes when a column is dragged into a field. */
export interface DraggedColumn {
	/** Null for this node's own input. */
	node: string | null;
	path: string[];
}

export function readDraggedColumn(code: string): DraggedColumn | null {
	const [, node = null, steps] = REFERENCE.exec(code) ?? [];
	if (steps === undefined) return null;
	const path = [...steps.matchAll(STEP)].map(
		([, name, single, double]) => name ?? single ?? double,
	);
	return { node, path };
}

/** The column's cell in every item of its node. */
export function wholeColumn(context: IExecuteFunctions, { node, path }: DraggedColumn): unknown[] {
	const items: INodeExecutionData[] =
		node === null ? context.getInputData() : context.getWorkflowDataProxy(0).$(node).all();
	return items.map(({ json }) => cellAt(json, path));
}
