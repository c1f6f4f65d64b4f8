import { readFile } from 'node:fs/promises';
import type { IncomingMessage, RequestListener } from 'node:http';
import { join } from 'node:path';
import { jsonReply, readBody, writeReply } from '../core/http';
import type { Reply } from '../core/http';
import { TableVendor } from '../core/tableVendor';
import { isText, parseJsonObject } from '../core/values';
import type { Fields } from '../core/values';
import type { Vendor } from '../core/vendor';
import { fireEvent, sendReply, setCallbackUrl } from './callbacks';
import type { NameReceiver, Verdict } from './callbacks';

type Vendors = Record<string, Vendor>;

const SHOWN_MESSAGES = 1000;
const POLICY =
	"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const FILES = new Map([
	['GET /', { name: 'index.html', type: 'text/html' }],
	...['api.mjs', 'names.mjs', 'page.mjs', 'phones.mjs', 'providers.mjs'].map(
		(name) => [`GET /${name}`, { name, type: 'text/javascript' }] as const,
	),
	['GET /page.css', { name: 'page.css', type: 'text/css' }],
]);

export function pageHandler(vendors: Vendors, nameReceiver: NameReceiver): RequestListener {
	return (request, response) => {
		response.setHeader('Content-Security-Policy', POLICY);
		response.setHeader('X-Content-Type-Options', 'nosniff');
		response.setHeader('Cache-Control', 'no-store');
		void answer(vendors, request, nameReceiver)
			.catch((error: unknown) => jsonReply({ error: String(error) }, 500))
			.then((reply) => writeReply(response, reply));
	};
}

/** A line of script that gives the page the name and note in each plain vendor's table. */
function tableNames(vendors: Vendors): string {
	const names = Object.entries(vendors).flatMap(([id, vendor]) =>
		vendor instanceof TableVendor
			? [[id, { name: vendor.table.name, note: vendor.table.note }]]
			: [],
	);
	return `Object.assign(VENDORS, ${JSON.stringify(Object.fromEntries(names))});\n`;
}

async function answer(
	vendors: Vendors,
	request: IncomingMessage,
	nameReceiver: NameReceiver,
): Promise<Reply> {
	// Any site that is open in the same browser can post to a loopback port.
	const { origin, host } = request.headers;
	if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) {
		return jsonReply({ error: 'Requests from other sites are refused.' }, 403);
	}
	const target = `${request.method} ${request.url?.split('?', 1)[0]}`;
	const file = FILES.get(target);
	if (file) {
		const text = await readFile(join(__dirname, 'static', file.name), 'utf8');
		const body = file.name === 'names.mjs' ? text + tableNames(vendors) : text;
		return { status: 200, contentType: `${file.type}; charset=utf-8`, body };
	}
	switch (target) {
		case 'GET /api/state':
			return describeEach(vendors, state);
		case 'GET /api/received':
			return describeEach(vendors, received);
		case 'GET /api/sends':
			return describeEach(vendors, ({ requests }) => ({
				sends: requests.filter(({ isSend }) => isSend),
			}));
		case 'POST /api/reset':
			Object.values(vendors).forEach(resetKeepingSetup);
			return jsonReply({});
		case 'POST /api/fire':
			return await act(vendors, request, (vendor, event) => fireEvent(vendor, event, nameReceiver));
		case 'POST /api/reply':
			return await act(vendors, request, (vendor, reply) => sendReply(vendor, reply, nameReceiver));
		case 'POST /api/callback':
			return await act(vendors, request, (vendor, { url }) =>
				setCallbackUrl(vendor, isText(url) ? url.trim() : '', nameReceiver),
			);
		default:
			return jsonReply({ error: 'Not found.' }, 404);
	}
}

async function act(
	vendors: Vendors,
	request: IncomingMessage,
	action: (vendor: Vendor, fields: Fields) => Promise<Verdict>,
): Promise<Reply> {
	const fields = parseJsonObject((await readBody(request)) ?? '') ?? {};
	const { provider } = fields;
	if (!isText(provider) || !Object.hasOwn(vendors, provider))
		return jsonReply({ error: 'Unknown provider.' }, 400);
	return jsonReply(await action(vendors[provider], fields));
}

function describeEach(vendors: Vendors, describe: (vendor: Vendor) => Fields): Reply {
	return jsonReply(
		Object.fromEntries(
			Object.entries(vendors).map(([provider, vendor]) => [provider, describe(vendor)]),
		),
	);
}

function state(vendor: Vendor): Fields {
	const { eventKinds, replyKind, callbackUrl, messages, takenAt, typedReplies } = vendor;
	return {
		eventKinds,
		replyKind,
		callbackUrl,
		total: messages.length,
		replies: typedReplies.slice(-SHOWN_MESSAGES),
		messages: messages
			.slice(-SHOWN_MESSAGES)
			.reverse()
			.map((message) => ({ ...message, takenAt: takenAt.get(message) })),
	};
}

function received({ messages, requests }: Vendor): Fields {
	return {
		phones: messages.map(({ to, text }) => [to, text]),
		sendRequests: requests.filter(({ isSend }) => isSend).length,
	};
}

/** Keeps the magic numbers' switch, which a caller in another process could not set again. */
function resetKeepingSetup(vendor: Vendor): void {
	const { magicNumbers } = vendor;
	vendor.reset();
	vendor.magicNumbers = magicNumbers;
}
