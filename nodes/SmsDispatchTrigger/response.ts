import type { ServerResponse } from 'node:http';
import type { IWebhookResponseData } from 'n8n-workflow';

/** Other callbacks wait for an answer, so one that n8n never gives must not hold them for good. */
const ANSWER_WAIT_MS = 120_000;

/** Written here, since n8n would serve a returned string as HTML. */
export function answer(
	response: ServerResponse,
	status: number,
	body: string | object,
): IWebhookResponseData {
	const isText = typeof body === 'string';
	response.writeHead(status, {
		'Content-Type': `${isText ? 'text/plain' : 'application/json'}; charset=utf-8`,
		'X-Content-Type-Options': 'nosniff',
	});
	response.end(isText ? body : JSON.stringify(body));
	return { noWebhookResponse: true };
}

/**
 * Whether the answer is a 200, which n8n gives once it has stored the execution. It watches `end`
 * itself, because a response has no event for that after the provider has hung up.
 */
export function acknowledgement(response: ServerResponse): Promise<boolean> {
	return new Promise((resolve) => {
		const limit = AbortSignal.timeout(ANSWER_WAIT_MS);
		limit.onabort = () => resolve(false);
		const end = response.end.bind(response) as (...args: unknown[]) => ServerResponse;
		response.end = (...args: unknown[]) => {
			limit.onabort = null;
			resolve(response.statusCode === 200);
			return end(...args);
		};
	});
}
