import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';
import { fieldsOf } from '../core/data';
import { simplifyField, splitOutputsField, summaryOutputField } from '../editor/send/outputs';
import { failingLine, nodeError, tookEffect } from './failure';
import { hostedRun, showHint } from './host';
import { earlierSheetNotes, keepSheetNotes } from './inputFiles';
import { runOperation, selectOperation } from './operations';
import { toOutputs } from './outputs';
import type { Routing } from './outputs';
import type { FileHost } from './reportFiles';
import { earlierTry, keepForRetry } from './retryOnFail';
import type { FinishedRun } from './retryOnFail';
import { withApproval } from './review';
import { alertOfUnsentRows } from './unattended';
import { park } from './waiting';

/** An AI agent sees only the first output of its tool, and on n8n 1 a throw would end the agent. */
function isTool(context: IExecuteFunctions): boolean {
	return context.getNode().type.endsWith('Tool');
}

function chooseRouting(context: IExecuteFunctions, isSend: boolean): Routing {
	if (isTool(context)) return 'single';
	const { parameters, onError } = context.getNode();
	if (isSend && fieldsOf(parameters.options)[splitOutputsField.name]) return 'split';
	return onError === 'continueErrorOutput' ? 'errorOutput' : 'single';
}

function fileHost(context: IExecuteFunctions, warnings: Set<string>): FileHost {
	return {
		store: (bytes, name, type) => context.helpers.prepareBinaryData(bytes, name, type),
		warn: (message) => warnings.add(message),
		warnings: () => [...earlierSheetNotes(context), ...warnings],
	};
}

async function runOnce(context: IExecuteFunctions): Promise<FinishedRun> {
	const selection = selectOperation(context.getNode().parameters);
	const isSend = selection.operation?.kind === 'send';
	const routing = chooseRouting(context, isSend);
	const failsNode = routing === 'single' && !isTool(context) && !context.continueOnFail();
	const warnings = new Set<string>();
	const warn = (message: string): unknown => warnings.add(message);
	const run = hostedRun(context, { failsNode, isAgentTool: isTool(context), warn });

	const report = await runOperation(run, selection);
	const { lines, dryRun, summary, summaryLine, waitUntilMs, notes } = report;
	if (notes) keepSheetNotes(context, notes);
	const failing = failsNode && !dryRun ? failingLine(lines) : undefined;
	if (failing) throw nodeError(context, failing, lines, isSend);
	if (isSend && failsNode && !dryRun && selection.provider)
		await alertOfUnsentRows(context, run, selection.provider, report);

	const options = fieldsOf(run.table.source.parameters.options);
	const layout = {
		routing: waitUntilMs ? 'single' : routing,
		simplify: isSend && options[simplifyField.name] !== false,
		files: isTool(context) ? null : fileHost(context, warnings),
	};
	const outputs = await toOutputs(lines, context.getInputData(), layout);
	const [first] = outputs[0];
	if (first) first.json = withApproval(context.getNode(), first.json);
	if (waitUntilMs) await park(context, first.json, waitUntilMs);
	if (layout.files && summaryLine && options[summaryOutputField.name])
		outputs.push(...(await toOutputs([await summaryLine()], [], { ...layout, routing: 'single' })));

	const finished: FinishedRun = {
		outputs,
		hints: [
			...(summary ? [summary] : []),
			...[...warnings].map((text) => ({ text, warning: true })),
		],
	};
	if (tookEffect(lines)) keepForRetry(context, finished);
	return finished;
}

export async function execute(context: IExecuteFunctions): Promise<INodeExecutionData[][]> {
	const { outputs, hints } = earlierTry(context) ?? (await runOnce(context));
	for (const { warning, text } of hints) showHint(context, warning ? 'warning' : 'info', text);
	return outputs;
}
