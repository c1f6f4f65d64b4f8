import type { IncomingMessage } from 'node:http';

/** What follows n8n's own address in a trigger's URL: the endpoint, the trigger's id and its path. */
const TRIGGER_PATH = /(?:\/[^/]*){3}$/;

/** Each proxy adds its own entry, and the first is the caller's. */
function firstEntry(header: string | string[] | undefined): string {
	return String(header ?? '')
		.split(',', 1)[0]
		.trim();
}

/**
 * The addresses that the provider may have called, which a proxy hides from n8n. Anyone can write
 * the headers, so they give only the start of an address: it always ends in this trigger's own path.
 */
export function calledUrls(
	{ headers, url = '', originalUrl: target = url }: IncomingMessage & { originalUrl?: string },
	publicUrl: string | undefined,
): string[] {
	const prefix = firstEntry(headers['x-forwarded-prefix']).replace(/\/$/, '');
	const starts = [headers['x-forwarded-host'], headers.host]
		.map(firstEntry)
		.filter(Boolean)
		.flatMap((host) => [`https://${host}${prefix}`, `http://${host}${prefix}`])
		.filter((start) => !/[?#]/.test(start));
	if (publicUrl) starts.unshift(publicUrl.replace(TRIGGER_PATH, ''));
	return starts.map((start) => start + target);
}
