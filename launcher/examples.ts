import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { INode, INodeCredentials } from 'n8n-workflow';
import { findProvider } from '../nodes/providers/registry';
import { fieldsOf, listOf } from '../nodes/sms/data';
import type { N8nClient } from './client';
import { PACKAGE_NAME, ROOT } from './packaging';
import { locator } from './workflows';
import type { Workflow } from './workflows';

const FOLDER = join(ROOT, 'examples');
const SIMULATOR_TEMPLATES: Record<string, string> = {
	engageLabSms: '2001000000000000011',
	engageLabOtp: 'login_code',
};

export const EXAMPLES = readdirSync(FOLDER).map((file) => join(FOLDER, file));

export async function dataTablesPath(client: N8nClient): Promise<string> {
	return `projects/${(await client.rest<{ id: string }>('GET', 'projects/personal')).id}/data-tables`;
}

/** An example uses one table, whose columns its nodes list. */
async function addDataTable(client: N8nClient, nodes: INode[]): Promise<void> {
	const schema = nodes.map(({ parameters }) => fieldsOf(parameters.columns).schema).find(Boolean);
	const { id } = await client.rest<{ id: string }>('POST', await dataTablesPath(client), {
		name: fieldsOf(nodes[0].parameters.dataTableId).cachedResultName,
		columns: listOf(schema).map((column) => ({
			name: fieldsOf(column).id,
			type: fieldsOf(column).type,
		})),
	});
	for (const { parameters } of nodes) fieldsOf(parameters.dataTableId).value = id;
}

/** Reads an example and does what its sticky note asks of a user, for the simulators. */
export async function loadExample(
	client: N8nClient,
	path: string,
	credentials: INodeCredentials,
): Promise<Workflow> {
	const workflow = JSON.parse(readFileSync(path, 'utf8')) as Workflow;
	for (const node of workflow.nodes.filter(({ type }) => type.startsWith(PACKAGE_NAME))) {
		const { parameters } = node;
		const type = findProvider(parameters.provider)?.credentialType ?? '';
		node.credentials = { [type]: credentials[type] };
		if (parameters.sender) parameters.sender = locator('ACME');
		if (parameters.templateId)
			parameters.templateId = locator(SIMULATOR_TEMPLATES[String(parameters.provider)]);
	}
	// The editor does this on import. An example has no id of its own, so that its URL is not public.
	for (const node of workflow.nodes)
		if (/\.(?:form|formTrigger|smsDispatchTrigger)$/.test(node.type)) node.webhookId = randomUUID();
	const tableNodes = workflow.nodes.filter(({ type }) => type.endsWith('.dataTable'));
	if (tableNodes.length > 0) await addDataTable(client, tableNodes);
	return workflow;
}
