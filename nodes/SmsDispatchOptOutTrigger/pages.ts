// What a person sees. No page holds anything from the request or the log.
import type { ServerResponse } from 'node:http';
import { WORDS } from './words';
import type { Page } from './words';

const HTTP_STATUS: Record<Page, number> = { ask: 200, done: 200, unknown: 404, busy: 503 };

const STYLE = [
	':root{color-scheme:light dark}',
	'body{font:1.125rem/1.5 system-ui,sans-serif;max-width:26rem;margin:0 auto;padding:2.5rem 1.25rem}',
	'h1{font-size:1.5rem;line-height:1.25}',
	'button{font:inherit;font-weight:600;width:100%;margin-top:1rem;padding:.875rem;border:0;border-radius:.5rem;color:#fff;background:#1a56c4;cursor:pointer}',
].join('');

/** Whoever has the address can opt the person out, so no cache, search engine or other site may get it. */
const HEADERS = {
	'Content-Type': 'text/html; charset=utf-8',
	'Cache-Control': 'no-store',
	'Referrer-Policy': 'no-referrer',
	'X-Robots-Tag': 'noindex',
	'X-Content-Type-Options': 'nosniff',
	'Content-Security-Policy':
		"default-src 'none'; style-src 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'",
};

/** Browsers list the languages in the order of the person's choice. */
function languageOf(acceptLanguage: string): string {
	const wanted = acceptLanguage.split(',').map((tag) => tag.trim().split(/[-;]/)[0].toLowerCase());
	return wanted.find((language) => Object.hasOwn(WORDS, language)) ?? 'en';
}

export function show(response: ServerResponse, page: Page, acceptLanguage = ''): void {
	const language = languageOf(acceptLanguage);
	const words = WORDS[language];
	const [title, text] = words[page];
	const form = page === 'ask' ? `<form method="post"><button>${words.button}</button></form>` : '';
	response.writeHead(HTTP_STATUS[page], HEADERS).end(`<!doctype html>
<html lang="${language}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<style>${STYLE}</style>
<main><h1>${title}</h1><p>${text}</p>${form}</main>
</html>`);
}
