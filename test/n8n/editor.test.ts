import type { Page } from 'playwright-core';
import { EXAMPLES } from '../../launcher/examples';
import { chosenLine } from '../../launcher/install';
import { waitFor } from '../../launcher/processes';
import { builtIn, chain } from '../../launcher/workflows';
import { describeInBrowser, openPage } from '../support/browser';
import { n8n, useN8n } from '../support/n8n';
import { phones, sandbox } from '../support/sandbox';

const ROWS = [
	{ phone: '024 555 0101', name: 'Esi', balance: '450.00' },
	{ phone: '245550102', name: 'Kɔfi', balance: '12.50' },
	{ phone: '2.33246E+11', name: 'Yaw', balance: '8.00' },
];

async function openSheetWorkflow() {
	const sheet = builtIn('Sheet', 'set', 3.4, {
		mode: 'raw',
		jsonOutput: JSON.stringify({ rows: ROWS }),
		options: {},
	});
	const rows = builtIn('Customers', 'splitOut', 1, { fieldToSplitOut: 'rows', options: {} });
	const id = await n8n.client.addWorkflow(
		chain('First message', [builtIn('Execute', 'manualTrigger', 1), sheet, rows]),
	);
	return await openPage(`${n8n.client.url}/workflow/${id}`);
}

async function addNode(page: Page, action: string) {
	await page.getByTestId('canvas-handle-plus').last().click();
	await page.getByTestId('node-creator-search-bar').fill('SMS Dispatch');
	await page.getByText('SMS Dispatch', { exact: true }).click();
	await page.getByText(action).click();
}

describeInBrowser('a new user', () => {
	useN8n();

	test('finds the node by what it does, or by a vendor', async () => {
		const page = await openSheetWorkflow();
		await page.getByTestId('canvas-handle-plus').last().click();
		for (const words of ['SMS', 'OTP', 'text message', 'SMSOnlineGH', 'Jiguang', 'EngageLab']) {
			await page.getByTestId('node-creator-search-bar').fill('qqqq');
			await page.getByText('SMS Dispatch', { exact: true }).waitFor({ state: 'hidden' });
			await page.getByTestId('node-creator-search-bar').fill(words);
			expect(await page.getByText('SMS Dispatch', { exact: true }).textContent()).toBe(
				'SMS Dispatch',
			);
		}
	});

	test('adds the node, makes and tests a credential, types a text, executes, and sees the results', async () => {
		const vendor = sandbox.simulators.smsOnlineGh;
		await n8n.client.rest('DELETE', `credentials/${n8n.credentials.smsOnlineGhApi.id}`);
		const page = await openSheetWorkflow();
		const field = (name: string) =>
			page.getByTestId(`parameter-input-${name}`).locator('input, textarea').first();
		await addNode(page, 'Send a personalised SMS');

		const setUp = page.getByRole('button', { name: /Set up credential|Connect to/i });
		await setUp.or(page.getByTestId('node-credentials-select')).first().waitFor();
		if (await setUp.isVisible()) await setUp.click();
		else {
			await page.getByTestId('node-credentials-select').click();
			await page.getByText('Create new credential').click();
		}
		await field('apiKey').fill(vendor.credentials.apiKey);
		await field('baseUrl').fill(vendor.url);
		const tested = page.waitForResponse(/credentials\/test/);
		await page.getByTestId('credential-save-button').click();
		expect(await (await tested).json()).toMatchObject({ data: { status: 'OK' } });
		// n8n 2 closes the dialog by itself.
		if (chosenLine() === 1)
			await page
				.getByTestId('editCredential-modal')
				.getByRole('button', { name: /close/i })
				.first()
				.click();
		await page.getByTestId('editCredential-modal').waitFor({ state: 'hidden' });

		await field('to').fill('{$phone}');
		await page.getByTestId('resource-locator-sender').getByTestId('rlc-input').click();
		await page
			.getByTestId('rlc-item')
			.filter({ hasText: /^\s*ACME/ })
			.click();
		await field('text').fill('Hello {$name}. You owe ${$balance}');
		await field('text').blur();
		await page.getByTestId('node-execute-button').first().click();

		const output = page.getByTestId('output-panel');
		await output.getByText('2 accepted, 1 failed. 2 segments in all.').waitFor();
		await output.getByText('has lost digits').waitFor();
		expect(await output.textContent()).toMatch(/Hello Esi\. You owe \$450\.00.*has lost digits/s);
		expect(phones(vendor)).toEqual([
			'+233245550101 Hello Esi. You owe $450.00',
			'+233245550102 Hello Kɔfi. You owe $12.50',
		]);
	});

	test('always has an operation that exists after changing the provider or the resource', async () => {
		const page = await openSheetWorkflow();
		const choose = async (name: string, label: string) => {
			await page.getByTestId(`parameter-input-${name}`).click();
			await page.getByRole('option', { name: new RegExp(`^\\s*${label}`) }).click();
		};
		const expectOperation = async (label: string) => {
			const shown = page.getByTestId('parameter-input-operation').locator('input');
			await waitFor(
				`the operation ${label}`,
				async () => (await shown.inputValue()) === label,
				10_000,
			);
			expect(await shown.count()).toBe(1);
		};
		await addNode(page, 'Send a personalised SMS');
		await choose('provider', 'Jiguang');
		await expectOperation('Send Template');
		await choose('operation', 'Get Replies');
		await choose('provider', 'SMSOnlineGH');
		await expectOperation('Send');
		await choose('operation', 'Send Personalised');
		await choose('resource', 'Account');
		await expectOperation('Get Balance');
		await choose('provider', 'EngageLab SMS');
		await choose('resource', 'Message(?! Log)');
		await choose('operation', 'Send Template');
		await choose('resource', 'Scheduled Message');
		await expectOperation('Get');
	});

	test('imports an example, whose trigger gets a URL of its own', async () => {
		const page = await openSheetWorkflow();
		await page.getByTestId('canvas-node').first().waitFor();
		await page.getByTestId('workflow-import-input').setInputFiles(EXAMPLES[2]);
		await page
			.getByTestId('canvas-node')
			.filter({ hasText: 'Reports and replies' })
			.last()
			.dblclick();
		await page.getByText('Webhook URLs', { exact: true }).click();
		expect(await page.getByTestId('node-parameters').textContent()).toMatch(
			/webhook-test\/[\da-f-]{36}\/webhook/,
		);
	});
});
