// npm start: simulators and a real n8n on loopback, and a sample campaign through each vendor.
import { parseArgs } from 'node:util';
import type { INodeCredentials } from 'n8n-workflow';
import { PROVIDERS } from '../nodes/providers/registry';
import type { SendResult } from '../nodes/sms/result';
import { itemsOf, LOGIN } from '../launcher/client';
import type { N8nClient } from '../launcher/client';
import { EXAMPLES, loadExample } from '../launcher/examples';
import { installN8n } from '../launcher/install';
import { packedNodes } from '../launcher/packaging';
import { freePort, runCommand } from '../launcher/processes';
import { N8nServer } from '../launcher/server';
import { builtIn, chain, triggerNode, urlOf, webhookNode } from '../launcher/workflows';
import { startSandbox } from '../simulators';
import type { Sandbox, Simulator } from '../simulators';
import { printTable } from '../scripts/table';
import { CAMPAIGNS, campaignWorkflow } from './campaigns';
import type { Campaign } from './campaigns';
import { nameReceiver } from './receivers';

/** n8n's own default and its task runner's are left free for the user's real n8n. */
const DEFAULT_PORT = 5680;
const PORTS_NEEDED = 7;

interface Account {
	name: string;
	simulator: Simulator;
	credentials: INodeCredentials;
	callbackUrl: string;
	eventsWorkflow: string;
}

async function openAccounts(client: N8nClient, sandbox: Sandbox): Promise<Record<string, Account>> {
	const accounts: Record<string, Account> = {};
	for (const { id, name, credentialType } of PROVIDERS) {
		const simulator = sandbox.simulators[id as keyof Sandbox['simulators']];
		const credentials = await client.addCredential(
			credentialType,
			simulator.credentials,
			`${name} simulator`,
		);
		const trigger = triggerNode({ provider: id }, credentials);
		const eventsWorkflow = await client.activate(chain(`Events from ${name}`, [trigger]));
		const callbackUrl = urlOf(client.url, trigger);
		if (!(await simulator.registerCallback(callbackUrl)))
			throw new Error(`The trigger failed ${name}'s URL check.`);
		accounts[id] = { name, simulator, credentials, callbackUrl, eventsWorkflow };
	}
	return accounts;
}

async function runCampaign(
	client: N8nClient,
	campaign: Campaign,
	account: Account,
): Promise<{ rows: string[][]; right: boolean }> {
	const start = webhookNode();
	const workflow = await client.activate(
		campaignWorkflow(campaign, { ...account, name: `Sample run through ${account.name}`, start }),
	);
	await fetch(urlOf(client.url, start), { method: 'POST' });
	const [execution] = await client.finished(workflow, 1);
	if (execution.error)
		throw new Error(`The ${account.name} campaign failed: ${execution.error.message}`);
	await account.simulator.callbacksSettled();
	const events = (await client.finished(account.eventsWorkflow, 1)).flatMap((run) =>
		itemsOf(run, 'SMS Dispatch Trigger'),
	);

	const verdicts: string[] = [];
	let textsArrived = true;
	const rows = itemsOf(execution, 'SMS Dispatch').map((item) => {
		const sms = item.sms as SendResult;
		const delivery = events.find((event) => event.final && event.messageId === sms.messageId)
			?.status as string | undefined;
		verdicts.push(`${sms.status} ${sms.reason ?? delivery}`);
		if (sms.status === 'accepted')
			textsArrived &&= account.simulator.messages.some(
				({ to, text }) => to === sms.to && text === sms.text,
			);
		return [
			account.name,
			String(item.Phone),
			sms.text ?? '',
			sms.reason ? `${sms.status}: ${sms.reason}` : sms.status,
			delivery ?? '',
		];
	});
	return { rows, right: textsArrived && verdicts.join() === campaign.expected.join() };
}

function printKeys(accounts: Account[]): void {
	console.log('\nEach simulator has a credential in n8n already. To make your own:\n');
	printTable(
		['Provider', 'Field', 'Value'],
		accounts.flatMap(({ name, simulator }) =>
			Object.entries(simulator.credentials).map((field) => [name, ...field]),
		),
	);
}

async function checkPorts(first: number): Promise<void> {
	if (!(first >= 1024 && first <= 65_000))
		throw new Error('--port takes a number from 1024 to 65000.');
	for (let port = first; port < first + PORTS_NEEDED; port++) {
		await freePort(port).catch((error: Error) =>
			Promise.reject(
				new Error(
					`${error.message} Stop that program, or choose other ports: npm start -- --port ${first + 100}`,
				),
			),
		);
	}
}

runCommand(async () => {
	const { values } = parseArgs({
		options: { once: { type: 'boolean' }, port: { type: 'string' } },
	});
	const port = Number(values.port ?? DEFAULT_PORT);
	await checkPorts(port);
	const installation = await installN8n();
	console.log('Packing the package...');
	const nodesFolder = await packedNodes();
	console.log(`Starting the simulators and n8n ${installation.version}...`);
	const { client } = await N8nServer.start({ installation, nodesFolder, port });
	const sandbox = await startSandbox({
		firstPort: port + 1,
		nameReceiver: (url) => nameReceiver(client, url),
	});
	const accounts = await openAccounts(client, sandbox);

	const results = [];
	for (const campaign of CAMPAIGNS)
		results.push(await runCampaign(client, campaign, accounts[campaign.provider]));
	console.log();
	printTable(
		['Provider', 'Cell', 'Text', 'Verdict', 'Delivery'],
		results.flatMap(({ rows }) => rows),
	);
	const right = results.every((result) => result.right);
	console.log(
		right
			? '\nEvery row has its expected result. Some rows are wrong on purpose.'
			: '\nThese are not the expected results.',
	);
	if (values.once) return right ? 0 : 1;

	const credentials: INodeCredentials = Object.assign(
		{},
		...Object.values(accounts).map((account) => account.credentials),
	);
	for (const campaign of CAMPAIGNS) {
		const account = accounts[campaign.provider];
		const start = builtIn('Execute', 'manualTrigger', 1);
		await client.addWorkflow(
			campaignWorkflow(campaign, {
				...account,
				name: `Try it: send through ${account.name}`,
				start,
			}),
		);
	}
	for (const file of EXAMPLES)
		await client.addWorkflow(await loadExample(client, file, credentials));
	printKeys(Object.values(accounts));
	console.log(
		`\nEditor:  ${client.url}\nLogin:   ${LOGIN.email}  ${LOGIN.password}\nPhones:  ${sandbox.pageUrl}`,
	);
	console.log('\nCtrl-C stops everything, and discards this n8n with your changes in it.');
	return await new Promise<number>(() => {});
});
