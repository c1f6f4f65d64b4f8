import { readFile } from 'node:fs/promises';
import type { IncomingMessage, RequestListener } from 'node:http';
import { join } from 'node:path';
import { jsonReply, readBody, writeReply } from '../core/http';
import type { Reply } from '../core/http';
import { isText, parseJsonObject } from '../core/values';
import type { Fields } from '../core/values';
import type { Vendor } from '../core/vendor';

type Vendors = Record<string, Vendor>;

const SHOWN_MESSAGES = 300;
const POLICY =
	"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
const FILES = new Map([
	['GET /', { name: 'index.html', type: 'text/html' }],
	['GET /page.js', { name: 'page.js', type: 'text/javascript' }],
	['GET /page.css', { name: 'page.css', type: 'text/css' }],
]);

export function pageHandler(vendors: Vendors): RequestListener {
	return (request, response) => {
		response.setHeader('Content-Security-Policy', POLICY);
		response.setHeader('X-Content-Type-Options', 'nosniff');
		response.setHeader('Cache-Control', 'no-store');
		void answer(vendors, request)
			.catch((error: unknown) => jsonReply({ error: String(error) }, 500))
			.then((reply) => writeReply(response, reply));
	};
}

async function answer(vendors: Vendors, request: IncomingMessage): Promise<Reply> {
	// Any site that is open in the same browser can post to a loopback port.
	const { origin, host } = request.headers;
	if (origin !== undefined && origin.replace(/^https?:\/\//, '') !== host) {
		return jsonReply({ error: 'Requests from other sites are refused.' }, 403);
	}
	const target = `${request.method} ${request.url?.split('?', 1)[0]}`;
	const file = FILES.get(target);
	if (file) {
		const body = await readFile(join(__dirname, 'static', file.name), 'utf8');
		return { status: 200, contentType: `${file.type}; charset=utf-8`, body };
	}
	switch (target) {
		case 'GET /api/state':
			return describeEach(vendors, state);
		case 'GET /api/received':
			return describeEach(vendors, received);
		case 'POST /api/reset':
			Object.values(vendors).forEach(resetKeepingSetup);
			return jsonReply({});
		case 'POST /api/fire':
			return await fire(vendors, parseJsonObject((await readBody(request)) ?? '') ?? {});
		default:
			return jsonReply({ error: 'Not found.' }, 404);
	}
}

function describeEach(vendors: Vendors, describe: (vendor: Vendor) => Fields): Reply {
	return jsonReply(
		Object.fromEntries(
			Object.entries(vendors).map(([provider, vendor]) => [provider, describe(vendor)]),
		),
	);
}

function state({ eventKinds, replyKind, messages }: Vendor): Fields {
	return {
		eventKinds,
		replyKind,
		total: messages.length,
		messages: messages.slice(-SHOWN_MESSAGES).reverse(),
	};
}

function received({ messages, requests }: Vendor): Fields {
	return {
		phones: messages.map(({ to, text }) => [to, text]),
		sendRequests: requests.filter(({ isSend }) => isSend).length,
	};
}

/** A caller in another process has no way to switch the magic numbers off again. */
function resetKeepingSetup(vendor: Vendor): void {
	const { magicNumbers } = vendor;
	vendor.reset();
	vendor.magicNumbers = magicNumbers;
}

async function fire(vendors: Vendors, { provider, kind, to, text }: Fields): Promise<Reply> {
	const vendor = isText(provider) && Object.hasOwn(vendors, provider) ? vendors[provider] : null;
	if (vendor === null || !isText(kind) || !vendor.eventKinds.includes(kind)) {
		return jsonReply({ error: 'Unknown provider or kind of event.' }, 400);
	}
	const attemptsBefore = vendor.callbackLog.length;
	const status = await vendor.fire(kind, {
		to: isText(to) ? to : undefined,
		text: isText(text) ? text : undefined,
	});
	return jsonReply({ status, attempted: vendor.callbackLog.length > attemptsBefore });
}
