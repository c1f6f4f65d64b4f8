// What a user does in n8n's editor, on both lines.
import type { Locator, Page } from 'playwright-core';
import { openPage } from './browser';
import { n8n } from './n8n';

export function openWorkflow(id: string) {
	return openPage(`${n8n.client.url}/workflow/${id}`, n8n.client);
}

/** From an empty canvas: a manual trigger, with these rows as its mock data. */
export async function canvasWithRows(rows: object[]) {
	const page = await openWorkflow('new');
	await page.getByTestId('canvas-plus-button').first().click();
	await page.getByText('Trigger manually').click();
	await page.getByTestId('canvas-node').first().dblclick();
	await page.getByTestId('ndv-edit-pinned-data').click();
	const output = page.getByTestId('output-panel');
	await output.locator('.cm-content').fill(JSON.stringify(rows));
	await output.getByRole('button', { name: 'Save' }).click();
	await page.keyboard.press('Escape');
	await page.getByTestId('canvas-handle-plus').last().click();
	return page;
}

export async function findNode(page: Page, words = 'SMS Dispatch') {
	await page.getByTestId('node-creator-search-bar').fill(words);
	const entry = page.getByText('SMS Dispatch', { exact: true });
	await entry.waitFor();
	return entry;
}

export async function addAction(page: Page, action: string) {
	await (await findNode(page)).click();
	await page.getByText(action, { exact: true }).click();
}

export function parameter(page: Page, name: string) {
	return page.getByTestId(`parameter-input-${name}`);
}

export function typedIn(field: Locator) {
	return field.locator('input, textarea').first();
}

export async function choose(page: Page, name: string, label: string) {
	await parameter(page, name).click();
	await page.getByRole('option', { name: new RegExp(`^\\s*${label}`) }).click();
}

export function openOptions(page: Page) {
	const onLine2 = page.getByTestId('collection-parameter-add');
	return onLine2.or(page.getByPlaceholder('Add option')).first().click();
}

export function closeNode(page: Page) {
	return page.getByTestId('ndv-close-button').or(page.getByTestId('back-to-canvas')).click();
}

/** Drops the column at the end of the field. */
export async function drag(page: Page, column: string, field: Locator) {
	await field.scrollIntoViewIfNeeded();
	await page
		.getByTestId('ndv-input-panel')
		.locator('[data-target=mappable]')
		.filter({ hasText: column })
		.first()
		.hover();
	await page.mouse.down();
	const { x, y, width, height } = (await field.boundingBox())!;
	await page.mouse.move(x + width - 60, y + Math.min(height / 2, 16), { steps: 8 });
	await page.mouse.up();
	await field.getByText(`$json.${column}`).waitFor();
	// The expression's preview covers the next field.
	await page.getByText('Parameters', { exact: true }).click();
}

export async function executeStep(page: Page, expected: string) {
	await page.getByTestId('node-execute-button').first().click();
	const output = page.getByTestId('output-panel');
	await output.getByText(expected).first().waitFor();
	return output;
}
