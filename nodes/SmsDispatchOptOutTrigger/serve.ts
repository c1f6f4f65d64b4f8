import { Mutex } from 'es-toolkit';
import type { IDataObject, IWebhookFunctions, IWebhookResponseData } from 'n8n-workflow';
import { messageOf } from '../core/fault';
import { warnInLog } from '../n8n/account';
import { readTriggerRules } from '../n8n/triggerSettings';
import { optOutByLink } from '../receive/links';
import type { SmsEvent } from '../sms/events';
import { findLink, TOKEN } from '../store/links';
import { show } from './pages';
import type { Page } from './words';

const MAX_WAITING = 200;

/** The page is public. Its requests use the log one at a time, so that a flood cannot hold up a send. */
const turn = new Mutex();
let waiting = 0;

interface Visit {
	page: Page;
	events?: SmsEvent[];
}

async function visit(context: IWebhookFunctions, token: string): Promise<Visit> {
	const rules = await readTriggerRules(context, 'link', { reuseCredential: true });
	const log = await rules.openLog();
	const link = await log.read((tx) => findLink(tx, token));
	if (!link) return { page: 'unknown' };
	// Machines open links, to preview or scan them.
	if (context.getRequestObject().method !== 'POST') return { page: 'ask' };
	return { page: 'done', events: await optOutByLink(log, link) };
}

async function visitInTurn(context: IWebhookFunctions, token: string): Promise<Visit> {
	if (waiting >= MAX_WAITING) return { page: 'busy' };
	waiting++;
	await turn.acquire();
	try {
		return await visit(context, token);
	} catch (error) {
		warnInLog(context)(messageOf(error));
		return { page: 'busy' };
	} finally {
		waiting--;
		turn.release();
	}
}

export async function serve(context: IWebhookFunctions): Promise<IWebhookResponseData> {
	const { url, headers } = context.getRequestObject();
	// What follows the token is ignored: apps add to a link, and some take in the full stop after it.
	const [, query = ''] = url.split('?');
	const token = TOKEN.exec(query)?.[0];
	const { page, events = [] }: Visit = token
		? await visitInTurn(context, token)
		: { page: 'unknown' };
	show(context.getResponseObject(), page, headers['accept-language']);
	// The worker starts a published workflow, so that no crash can lose the event.
	if (context.getMode() !== 'manual' || events.length === 0) return { noWebhookResponse: true };
	const items = events.map((event) => ({ json: event as IDataObject }));
	return { noWebhookResponse: true, workflowData: [items] };
}
