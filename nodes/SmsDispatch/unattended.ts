// Nobody sees the warning above the output of a run that started by itself, so it raises an alert.
import type { IExecuteFunctions } from 'n8n-workflow';
import { DAY_MS } from '../core/durations';
import { messageOf } from '../core/fault';
import { warnInLog } from '../n8n/account';
import type { AccountProvider } from '../providers/common/contract';
import { recordAlert } from '../receive/record';
import { faultOf } from '../report/lines';
import type { Line, Report } from '../report/lines';
import type { Run } from './operations/run';

function needsAPerson(line: Line): boolean {
	const fault = faultOf(line);
	return !!fault && (fault.status !== 'skipped' || fault.reason === 'over_limit');
}

/** The same outcome of one node raises one alert a day. */
export async function alertOfUnsentRows(
	context: IExecuteFunctions,
	run: Run,
	provider: AccountProvider,
	{ lines, summary }: Report,
): Promise<void> {
	const usesLog = run.table.parameters.inner('options').inner('useLog').raw !== false;
	if (run.byHand || !usesLog || !lines.some(needsAPerson)) return;
	const place = `"${context.getNode().name}" in the workflow "${context.getWorkflow().name}"`;
	const detail = `${place} did not send every row. ${summary?.text}`;
	const identity = [run.nodeKey, detail, Math.floor(run.clock.now() / DAY_MS)];
	await run
		.openLog(provider)
		.then((log) =>
			log.write((tx) => recordAlert(tx, identity, { subject: 'rows_not_sent', detail })),
		)
		.catch((error: unknown) => warnInLog(context)(`${detail} ${messageOf(error)}`));
}
