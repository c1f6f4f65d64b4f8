import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { INode, INodeCredentials } from 'n8n-workflow';
import { findProvider } from '../../nodes/providers/registry';
import { fieldsOf } from '../../nodes/core/data';
import { NUMBERS } from '../simulators/twilio/account';
import type { N8nClient } from './client';
import { addDataTable } from './exampleTables';
import { PACKAGE_NAME, ROOT } from './packaging';
import { MODEL_CREDENTIAL, relayQuestion, startScriptedModel } from './scriptedModel';
import { locator } from './workflows';
import type { Workflow } from './workflows';

const FOLDER = join(ROOT, 'examples');
const SIMULATOR_TEMPLATES: Record<string, string> = {
	engageLabSms: '2001000000000000011',
	engageLabOtp: 'login_code',
};
const HAS_WEBHOOK = /\.(?:form|formTrigger|webhook|smsDispatch(?:Tool|Trigger)?)$/;

export const STAFF_LOGIN = { user: 'staff', password: 'demo' };

export const EXAMPLES = readdirSync(FOLDER)
	.sort()
	.map((file) => join(FOLDER, file));

/** A workflow that takes replies sends from a number, because nobody can reply to a sender name. */
function senderFor(nodes: INode[]): string {
	const takesReplies = nodes.some(
		({ type, parameters }) => type.endsWith('Trigger') || parameters.operation === 'sendAndWait',
	);
	return takesReplies ? NUMBERS[0].number : 'ACME';
}

function chooseAccounts(nodes: INode[], credentials: INodeCredentials): void {
	for (const node of nodes) {
		const { parameters } = node;
		const type = findProvider(parameters.provider)?.credentialType;
		if (type) node.credentials = { [type]: credentials[type] };
		if (parameters.sender) parameters.sender = locator(senderFor(nodes));
		if (parameters.templateId)
			parameters.templateId = locator(SIMULATOR_TEMPLATES[String(parameters.provider)]);
	}
}

async function modelCredential(
	client: N8nClient,
	{ [MODEL_CREDENTIAL]: given }: INodeCredentials,
): Promise<INodeCredentials> {
	if (given) return { [MODEL_CREDENTIAL]: given };
	const { credentials } = await startScriptedModel(relayQuestion);
	return await client.addCredential(MODEL_CREDENTIAL, credentials, 'Scripted stand-in model');
}

/**
 * Reads an example and does what its sticky note asks of a user, for the simulators.
 * An agent gets a scripted model, unless `credentials` has one.
 */
export async function loadExample(
	client: N8nClient,
	path: string,
	credentials: INodeCredentials,
): Promise<Workflow> {
	const workflow = JSON.parse(readFileSync(path, 'utf8')) as Workflow;
	const { nodes } = workflow;
	chooseAccounts(
		nodes.filter(({ type }) => type.startsWith(PACKAGE_NAME)),
		credentials,
	);
	// Examples come without webhook ids, which would make their URLs public. The editor adds them too.
	for (const node of nodes) if (HAS_WEBHOOK.test(node.type)) node.webhookId = randomUUID();
	const model = nodes.find(({ type }) => type.endsWith('.lmChatOpenAi'));
	if (model) model.credentials = await modelCredential(client, credentials);
	const staffPage = nodes.find(({ parameters }) => parameters.authentication === 'basicAuth');
	if (staffPage)
		staffPage.credentials = await client.addCredential('httpBasicAuth', STAFF_LOGIN, 'Staff');
	if (nodes.some(({ type }) => type.endsWith('.scheduleTrigger')))
		workflow.settings = { ...workflow.settings, timezone: 'America/New_York' };
	const tableNodes = nodes.filter(({ type }) => type.endsWith('.dataTable'));
	if (tableNodes.length > 0) {
		const id = await addDataTable(client, tableNodes);
		for (const { parameters } of tableNodes) fieldsOf(parameters.dataTableId).value = id;
	}
	return workflow;
}
