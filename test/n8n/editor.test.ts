import type { Page } from 'playwright-core';
import { variableField } from '../../nodes/fields/templatePanel';
import { EXAMPLES } from '../../tools/launcher/examples';
import { chosenLine } from '../../tools/launcher/install';
import { waitFor } from '../../tools/launcher/processes';
import { builtIn, chain, triggerNode, urlOf } from '../../tools/launcher/workflows';
import { describeInBrowser } from '../support/browser';
import {
	addAction,
	canvasWithRows,
	choose,
	closeNode,
	drag,
	executeStep,
	findNode,
	openOptions,
	openWorkflow,
	parameter,
	typedIn,
} from '../support/editor';
import { changedCredential, credentialFor, n8n, smsNode, useOwnN8n } from '../support/n8n';
import { inHours, rowsFor, sendThrough } from '../support/samples';
import { phones, sandbox } from '../support/sandbox';
import { postCallback } from '../support/trigger';

async function createCredential(page: Page) {
	const vendor = sandbox.simulators.smsOnlineGh;
	const field = (name: string) => typedIn(parameter(page, name));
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
}

/** A saved workflow in which nothing has run yet. */
async function savedSend(parameters: { provider: string }, row: object) {
	const credentials = await changedCredential(parameters.provider, {});
	const rows = builtIn('Rows', 'set', 3.4, { mode: 'raw', jsonOutput: JSON.stringify(row) });
	const nodes = [builtIn('Start', 'manualTrigger', 1), rows, smsNode(parameters, { credentials })];
	return await n8n.client.addWorkflow(chain('Saved', nodes));
}

function openSend(page: Page) {
	return page.getByTestId('canvas-node').filter({ hasText: 'SMS Dispatch' }).dblclick();
}

describeInBrowser('a new user', () => {
	useOwnN8n({ N8N_DISABLE_UI: 'false' });

	test('goes from an empty canvas to a delivered text by dragging columns', async () => {
		const vendor = sandbox.simulators.smsOnlineGh;
		await n8n.client.rest('DELETE', `credentials/${n8n.credentials.smsOnlineGhApi.id}`);
		const page = await canvasWithRows([
			{ phone: '024 555 0101', name: 'Esi' },
			{ phone: '245550102', name: 'Kɔfi' },
			{ phone: '<b>none</b>', name: 'Yaw' },
		]);
		for (const words of ['SMS', 'OTP', 'text message', 'SMSOnlineGH', 'Jiguang', 'EngageLab']) {
			await findNode(page, words);
			await page.getByTestId('node-creator-search-bar').fill('qqqq');
			await page.getByText('SMS Dispatch', { exact: true }).waitFor({ state: 'hidden' });
		}
		await addAction(page, 'Send a personalised SMS');
		await createCredential(page);

		await drag(page, 'phone', parameter(page, 'to'));
		await page.getByTestId('resource-locator-sender').getByTestId('rlc-input').click();
		await page
			.getByTestId('rlc-item')
			.filter({ hasText: /^\s*ACME/ })
			.click();
		await typedIn(parameter(page, 'text')).fill('Hello');
		await typedIn(parameter(page, 'text')).blur();
		await drag(page, 'name', parameter(page, 'text'));
		await page.getByText('Executing this sends real texts').waitFor();

		const dryRun = parameter(page, 'dryRun').locator('.el-switch');
		await dryRun.click();
		await executeStep(page, 'Hello Esi');
		await page.getByText("'Dry Run' is on").waitFor();
		expect(phones(vendor)).toEqual([]);

		await dryRun.click();
		const output = await executeStep(page, '2 accepted, 1 failed. 2 segments in all.');
		expect(await output.textContent()).toContain('"<b>none</b>" is not a phone number');
		await vendor.callbacksSettled();
		expect(vendor.messages).toMatchObject([
			{ to: '+233245550101', text: 'Hello Esi', state: 'delivered' },
			{ to: '+233245550102', text: 'Hello Kɔfi', state: 'delivered' },
		]);
	});

	test("maps a template, and keeps none of one provider's choices for another", async () => {
		const vendor = sandbox.simulators.jiguang;
		vendor.store.templates.get(2001)!.template = '<b>{{name}}</b>: {{balance}}';
		const page = await canvasWithRows([{ phone: '13800138000', pupil: 'Li', balance: '4.50' }]);
		await addAction(page, 'Send an SMS from a template');
		const template = page.getByTestId('resource-locator-templateId').locator('input').last();
		await drag(page, 'phone', parameter(page, 'to'));
		await template.fill('2001');
		await page.getByText('“<b>{{name}}</b>: {{balance}}”').waitFor();
		await parameter(page, '{{balance}}').waitFor();
		await drag(page, 'pupil', parameter(page, '{{name}}'));
		await executeStep(page, '1 accepted');
		expect(vendor.messages[0].text).toMatch(/<b>Li<\/b>: 4\.50$/);

		await choose(page, 'provider', 'EngageLab SMS');
		await page.getByText('Choose a template to see its text').waitFor();
		expect(await template.inputValue()).toBe('');

		const expectOperation = async (label: string) => {
			const shown = parameter(page, 'operation').locator('input');
			await waitFor(`the operation ${label}`, async () => (await shown.inputValue()) === label);
			expect(await shown.count()).toBe(1);
		};
		await choose(page, 'provider', 'SMSOnlineGH');
		await expectOperation('Send');
		await choose(page, 'operation', 'Send Personalised');
		await choose(page, 'provider', 'Jiguang');
		await expectOperation('Send Template');
		await choose(page, 'operation', 'Get Replies');
		await choose(page, 'provider', 'SMSOnlineGH');
		await expectOperation('Send');
		await choose(page, 'operation', 'Send Personalised');
		await choose(page, 'resource', 'Account');
		await expectOperation('Get Balance');
		await choose(page, 'provider', 'EngageLab SMS');
		await choose(page, 'resource', 'Message(?! Log)');
		await choose(page, 'operation', 'Send Template');
		await choose(page, 'resource', 'Scheduled Message');
		await expectOperation('Get');
	});

	test('sees and sends the chosen template, before the earlier nodes have run', async () => {
		const vendor = sandbox.simulators.jiguang;
		// As saved before the mapper named its template. The expressions have no data yet.
		const templateVariables = {
			mappingMode: 'defineBelow',
			value: { '{{name}}': '={{ $json.pupil }}' },
			schema: ['name', 'balance'].map(variableField),
		};
		const parameters = sendThrough(
			'jiguang',
			{ reference: '={{ $json.pupil }}' },
			{ to: '={{ $json.phone }}', templateVariables },
		);
		const row = { ...rowsFor('jiguang', 1)[0], pupil: 'Li' };
		const page = await openWorkflow(await savedSend(parameters, row));
		const template = page.getByTestId('resource-locator-templateId').locator('input').last();
		const expectPanel = async (id: number, balance: 'visible' | 'hidden') => {
			await page.getByText(`Template ${id} reads`).waitFor();
			await parameter(page, '{{balance}}').waitFor({ state: balance });
		};
		await openSend(page);
		await expectPanel(2001, 'visible');
		await closeNode(page);
		await openSend(page);
		await expectPanel(2001, 'visible');
		await parameter(page, '{{name}}').getByText('$json.pupil').waitFor();

		await template.fill('2005');
		await expectPanel(2005, 'hidden');
		await template.fill('2001');
		await expectPanel(2001, 'visible');
		await template.fill('2005');
		await expectPanel(2005, 'hidden');
		await executeStep(page, '1 accepted');
		expect(vendor.messages[0].text).toContain(vendor.store.templates.get(2005)!.template);
	});

	test('is offered at most 20 options, finds the others, and lifts no guard by adding one', async () => {
		const id = await savedSend(sendThrough('engageLabSms'), rowsFor('engageLabSms', 1)[0]);
		const page = await openWorkflow(id);
		const add = async (name: string) => {
			await openOptions(page);
			await page.getByRole('option', { name }).waitFor();
			const offered = await page.getByRole('option').count();
			await page.getByRole('option', { name }).click();
			return offered;
		};
		const isOn = async (name: string) =>
			(await parameter(page, name).locator('[role=switch]').getAttribute('aria-checked')) ===
			'true';
		await openSend(page);
		expect(await add('Show More Options')).toBeLessThanOrEqual(20);
		for (const name of ['Ignore Opt-Outs', 'Use Message Log', 'Custom Arguments']) await add(name);
		expect([await isOn('ignoreOptOuts'), await isOn('useLog')]).toEqual([false, true]);
		await page.getByText('Message: Custom Arguments').first().waitFor();
	});

	test('is offered Held By after Send At, keeps both, and sees the preview first', async () => {
		const parameters = sendThrough('smsOnlineGh', {}, { dryRun: true });
		const id = await savedSend(parameters, rowsFor('smsOnlineGh', 1)[0]);
		const page = await openWorkflow(id);
		const option = (name: string) => page.getByRole('option', { name });
		await openSend(page);
		await openOptions(page);
		await option('Timing: Send At').waitFor();
		expect(await option('Timing: Held By').count()).toBe(0);
		await option('Timing: Send At').click();
		const sendAt = inHours(24);
		await typedIn(parameter(page, 'sendAt')).fill(sendAt);
		await typedIn(parameter(page, 'sendAt')).blur();
		await openOptions(page);
		await option('Timing: Held By').click();
		await parameter(page, 'heldBy').waitFor();
		await closeNode(page);
		await page.keyboard.press('Control+s');
		await waitFor('the options to be saved', async () =>
			JSON.stringify(await n8n.client.rest('GET', `workflows/${id}`)).includes('heldBy'),
		);

		await page.reload();
		await openSend(page);
		await parameter(page, 'heldBy').waitFor();
		expect(await typedIn(parameter(page, 'sendAt')).inputValue()).toBe(sendAt);
		const output = await executeStep(page, 'Hello N1');
		await output.getByText('Table', { exact: true }).click();
		expect(await output.locator('th').first().innerText()).toMatch(/^sms/);
	});

	test.each([
		[1.1, 2],
		[2, 6],
	])(
		'sees trigger %d, split with two events chosen, with %d outputs',
		async (typeVersion, outputs) => {
			const parameters = {
				provider: 'engageLabSms',
				events: ['reply', 'alert'],
				options: { splitOutputs: true },
			};
			const trigger = { ...triggerNode(parameters, credentialFor('engageLabSms')), typeVersion };
			const page = await openWorkflow(await n8n.client.addWorkflow(chain('Events', [trigger])));
			const handles = page.getByTestId('canvas-node-output-handle');
			await handles.first().waitFor();
			expect(await handles.count()).toBe(outputs);
			await page.getByTestId('canvas-node').filter({ hasText: trigger.name }).dblclick();
			await page.getByTestId('parameter-input-events').waitFor();
			expect(await page.getByText('written to the message log').count()).toBe(1);
		},
	);

	test('is told how to test a trigger and why its callback was refused, and imports an example', async () => {
		const credentials = await changedCredential('jiguang', { masterSecret: 'wrong' });
		const trigger = triggerNode({ provider: 'jiguang' }, credentials);
		const id = await n8n.client.addWorkflow(chain('Listen', [trigger, builtIn('Next', 'noOp', 1)]));
		const page = await openWorkflow(id);
		await page.getByTestId('canvas-node').filter({ hasText: trigger.name }).dblclick();
		const listening = page.waitForResponse(/workflows\/\w+\/run/);
		await page.getByTestId('trigger-execute-button').click();
		await listening;
		await page.getByTestId('output-panel').getByText('give the provider the Test URL').waitFor();

		const vendor = sandbox.simulators.jiguang;
		const testUrl = urlOf(n8n.client.url, trigger).replace('/webhook/', '/webhook-test/');
		const answer = await postCallback(testUrl, vendor.buildCallback(vendor.eventKinds[0]));
		await page.getByText('was refused. The signature is missing or wrong.').first().waitFor();
		const [{ runData }] = await n8n.client.finished(id, 1);
		expect([answer.status, runData.Next]).toEqual([401, undefined]);

		await page.keyboard.press('Escape');
		await page.getByTestId('workflow-import-input').setInputFiles(EXAMPLES[2]);
		await page
			.getByTestId('canvas-node')
			.filter({ hasText: 'Reports and replies' })
			.last()
			.dblclick();
		await page.getByTestId('node-parameters').getByText('Webhook URLs', { exact: true }).click();
		expect(await page.getByTestId('node-parameters').textContent()).toMatch(
			/webhook-test\/[\da-f-]{36}\/webhook/,
		);
	});
});
