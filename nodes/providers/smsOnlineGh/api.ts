// https://dev.smsonlinegh.com/docs/v5/http/rest/getting_started/response.html
import { fieldsOf, isFields, listOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { parseJsonOrXml, toXml } from '../common/documents';
import type { XmlValue } from '../common/documents';
import { codeFault, unreadableReply } from '../common/replies';
import type { Api, Credentials, HttpResponse } from '../types';
import { HANDSHAKES, VENDOR } from './codes';

export const XML = 'application/xml';
export const JSON_TYPE = 'application/json';

export function authorization(credentials: Credentials): string {
	return `key ${credentials.apiKey ?? ''}`;
}

/** A refusal arrives as HTTP 200, and so does a wrong path, with no body at all. */
function readEnvelope(response: HttpResponse): Fields {
	const envelope = fieldsOf(parseJsonOrXml(response.body).value);
	const handshake = fieldsOf(envelope.handshake);
	const code = textOf(handshake.id)?.trim() ?? '';
	if (!/^\d+$/.test(code)) throw unreadableReply(VENDOR, response);
	if (code !== '0') {
		throw codeFault(HANDSHAKES, {
			vendor: VENDOR,
			code,
			message: textOf(handshake.label),
			httpStatus: response.status,
		});
	}
	// Success in the body under a failing status leaves the request's fate in doubt.
	if (response.status !== 200)
		throw unreadableReply(VENDOR, response.status < 500 ? undefined : response);
	return fieldsOf(envelope.data);
}

export interface Call {
	body?: string;
	headers?: Record<string, string>;
	/** Every call is a POST, so the method does not tell. */
	onlyReads?: true;
}

/** The reply's `data`. XML is the default, since only its shapes are known for every endpoint. */
export function call(
	api: Api,
	path: string,
	{ body, headers, onlyReads }: Call = {},
): Promise<Fields> {
	return api.exchange(
		{
			method: 'POST',
			path: `/v5/${path}`,
			body,
			onlyReads,
			headers: { Accept: XML, 'Content-Type': XML, ...headers },
		},
		readEnvelope,
	);
}

export function xmlRequest(request: XmlValue): string {
	return `<?xml version="1.0" encoding="UTF-8"?>${toXml('request', request)}`;
}

/** XML wraps a list's entries in a tag of their own; JSON does not. */
export function entriesOf(list: unknown, tag: string): unknown[] {
	return listOf(isFields(list) && tag in list ? list[tag] : typeof list === 'string' ? null : list);
}

export function statusCode(destination: Fields): string | null {
	return textOf(fieldsOf(destination.status).id)?.trim() ?? null;
}
