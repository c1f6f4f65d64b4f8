import type { IBinaryData, INodeExecutionData } from 'n8n-workflow';
import { RowsCsv } from '../report/files/csv';
import { Findings } from '../report/files/findings';
import { formExcerpt, reportPage } from '../report/files/page';
import type { Overview } from '../report/overview';
import { messageOf } from '../core/fault';

const MAX_NAME_LENGTH = 60;

export interface FileHost {
	store(bytes: Buffer, fileName: string, mimeType: string): Promise<IBinaryData>;
	warn(message: string): void;
	/** All those of the run so far. */
	warnings(): string[];
}

function fileName({ campaign }: Overview, ending: string): string {
	const words = campaign?.slice(0, MAX_NAME_LENGTH).match(/[\p{L}\p{M}\p{N}]+/gu) ?? ['sms'];
	return [...words, ending].join('-');
}

/** Gives a summary its page and its CSV. It never rejects, since messages may have gone out. */
export async function withFiles(
	item: INodeExecutionData,
	given: Overview,
	{ store, warn, warnings }: FileHost,
): Promise<INodeExecutionData> {
	const json = { ...item.json };
	const binary: Record<string, IBinaryData> = {};
	try {
		const overview = { ...given, warnings: warnings() };
		const [findings, csv] = [new Findings(), new RowsCsv(overview)];
		await overview.eachMessage((message) => {
			findings.add(message);
			csv.add(message);
		});
		const page = reportPage(overview, findings);
		Object.assign(json, { formHtml: formExcerpt(overview, findings), reportHtml: page });
		const pageName = fileName(overview, overview.kind === 'dryRun' ? 'cost.html' : 'report.html');
		binary.report = await store(Buffer.from(page), pageName, 'text/html');
		binary.rows = await store(await csv.bytes(), fileName(overview, 'rows.csv'), 'text/csv');
	} catch (error) {
		warn(
			`The results and the summary are right, but the summary's files could not all be made: ${messageOf(error)}`,
		);
	}
	return { ...item, json, binary };
}

export async function withInbox(
	item: INodeExecutionData,
	page: string,
	{ store }: FileHost,
): Promise<INodeExecutionData> {
	const inbox = await store(Buffer.from(page), 'sms-inbox.html', 'text/html');
	return { ...item, json: { ...item.json, inboxHtml: page }, binary: { inbox } };
}
