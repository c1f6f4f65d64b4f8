// An external hook of the benchmark's n8n: logs the last node's time, as n8n itself measured it,
// and then how many items it gave, and when.
module.exports = {
	workflow: {
		postExecute: [
			async ({ data: { resultData } }, workflow) => {
				const [run] = resultData.runData[resultData.lastNodeExecuted];
				const { startTime: startedAtMs, executionTime: nodeMs } = run;
				const saveMs = Date.now() - startedAtMs - nodeMs;
				console.log(`Finished ${workflow.id} ${JSON.stringify({ startedAtMs, nodeMs, saveMs })}`);
				console.log(`Ended ${workflow.id} ${run.data?.main[0]?.length} ${Date.now()}`);
			},
		],
	},
};
