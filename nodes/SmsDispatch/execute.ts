import { NodeOperationError } from 'n8n-workflow';
import type { IExecuteFunctions, INodeExecutionData } from 'n8n-workflow';
import { attempt } from '../sms/fault';
import { showHint } from './host';
import { runOperation, selectOperation } from './operations';
import type { Run } from './operations';
import { toOutputs } from './outputs';
import type { Routing } from './outputs';
import { parameterFinder } from './parameter';
import { failingLine, faultOf, tookEffect } from './report';
import type { Line } from './report';
import { earlierTry, keepForRetry, runIndexOf } from './retryOnFail';
import type { FinishedRun } from './retryOnFail';
import { RunOptions } from './settings';

/** An AI agent sees only the first output of its tool, and on n8n 1 a throw would end the agent. */
function isTool(context: IExecuteFunctions): boolean {
	return context.getNode().type.endsWith('Tool');
}

function chooseRouting({ context, parameter }: Run, isSend: boolean): Routing {
	if (isTool(context)) return 'single';
	if (isSend && parameter('options.splitOutputs').raw) return 'split';
	return context.getNode().onError === 'continueErrorOutput' ? 'errorOutput' : 'single';
}

function nodeError(
	context: IExecuteFunctions,
	line: Line,
	lines: Line[],
	isSend: boolean,
): NodeOperationError {
	const detail = 'result' in line ? line.result.detail : '';
	const othersDiffer = lines.some(
		(other) =>
			faultOf(other)?.status === 'failed' && faultOf(other)?.reason !== faultOf(line)?.reason,
	);
	const advice = othersDiffer
		? " Other rows have other problems: turn on 'Dry Run' under Options to see each row's."
		: '';
	const rerun = runIndexOf(context)
		? "This turn of the node sent nothing, but its earlier turns may have, and running the workflow again would repeat them. Set 'Send Once Key', or take those rows out."
		: 'This run of the node sent nothing, so it is safe to run it again.';
	return new NodeOperationError(context.getNode(), detail, {
		description: isSend ? rerun + advice : undefined,
		itemIndex: faultOf(line)?.runWide ? undefined : line.rowIndex,
	});
}

async function runOnce(context: IExecuteFunctions): Promise<FinishedRun> {
	const parameter = parameterFinder(context);
	const warnings = new Set<string>();
	const run: Run = {
		context,
		parameter,
		options: new RunOptions(parameter, context.getTimezone()),
		warn: (message) => warnings.add(message),
	};
	const selection = selectOperation(run);
	const isSend = selection.operation?.kind === 'send';
	const routing = chooseRouting(run, isSend);
	const { lines, summary } = await runOperation(run, selection);

	const reportsFailures =
		routing !== 'single' ||
		isTool(context) ||
		context.continueOnFail() ||
		attempt(() => run.options.flag('dryRun')) === true;
	const failing = reportsFailures ? undefined : failingLine(lines);
	if (failing) throw nodeError(context, failing, lines, isSend);

	const finished: FinishedRun = {
		outputs: await toOutputs(lines, context.getInputData(), routing),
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
