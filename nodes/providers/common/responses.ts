// Turns a vendor's HTTP responses into faults and outcomes.
import { fieldsOf, lookUp, numberOf, textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import type { FaultTraits } from '../../core/fault';
import type { Reason } from '../../core/reasons';
import type { HttpMethod, HttpRequest, HttpResponse, Message, Outcome, Outcomes } from './contract';
import { parseJson } from './documents';

/** What a vendor's error code means: the reason, a sentence for the user, and how to treat it. */
export type CodeRule = readonly [Reason, string, FaultTraits?];
export type CodeTable = Readonly<Record<string, CodeRule>>;

/** What a proxy answers when it will not, or cannot, pass a request on. */
const PROXY_STATUSES = [403, 502, 503, 504];

export function internalError(vendor: string): CodeRule {
	return ['provider_error', `${vendor} reported a fault on its side.`, { uncertain: true }];
}

/** Any of these statuses can come from a gateway after the provider has taken the request. */
export function leavesDoubt(status: number): boolean {
	return status >= 500 || status === 408 || status === 499;
}

export function throttleRule(vendor: string): CodeRule {
	return [
		'rate_limited',
		`${vendor} is limiting this account's requests. Lower 'Requests per Second' or 'Concurrency', and run these rows again.`,
		{ retryable: true, runWide: true },
	];
}

/** `message` is the vendor's own wording, which is quoted if the table lacks the code. */
export function codeFault(
	vendor: string,
	table: CodeTable,
	{ code, message = null, status = 200 }: { code: string; message?: unknown; status?: number },
): Fault {
	const said = textOf(message) === null ? '' : `: ${textOf(message)}`;
	const unlisted = `${vendor} answered with code ${code}${said}. Ask ${vendor} what this code means.`;
	const fallback: CodeRule = status === 429 ? throttleRule(vendor) : ['provider_error', unlisted];
	const [reason, detail, traits] = lookUp(table, code) ?? fallback;
	const doubt = leavesDoubt(status) ? { uncertain: true, retryable: false } : {};
	return new Fault(reason, detail, { ...traits, ...doubt, providerCode: code });
}

/** For a vendor whose codes do not tell a refusal from a delay, so that an unlisted one may be either. */
export function codeFaultOrDoubt(
	vendor: string,
	table: CodeTable,
	{ code, message }: { code: string; message?: unknown },
): Fault {
	const fault = codeFault(vendor, table, { code, message });
	if (lookUp(table, code)) return fault;
	return new Fault(fault.reason, fault.message, { uncertain: true, providerCode: code });
}

/** For a response whose body is neither the vendor's success nor one of its errors. */
export function unreadableResponse(vendor: string, status = 200): Fault {
	if (status === 429) return new Fault(...throttleRule(vendor));
	const orProxy = PROXY_STATUSES.includes(status)
		? ' If n8n reaches the internet through a proxy, the proxy may be the cause.'
		: '';
	if (status < 400 || leavesDoubt(status)) {
		return new Fault(
			'provider_error',
			`${vendor} gave an answer that cannot be read (HTTP ${status}). If this keeps happening, check 'Base URL' in the credential.${orProxy}`,
			{ uncertain: true },
		);
	}
	if (status === 401 || status === 403) {
		return new Fault(
			'auth_failed',
			`${vendor} refused access (HTTP ${status}). Check the keys and 'Base URL' in the credential.${orProxy}`,
		);
	}
	return new Fault(
		'provider_error',
		`${vendor} refused the request (HTTP ${status}). ${status === 413 ? "Lower 'Batch Size'." : "Check 'Base URL' in the credential."}`,
	);
}

/** A field that every successful response has. */
export function expectText(vendor: string, value: unknown): string {
	const text = textOf(value);
	if (text === null) throw unreadableResponse(vendor);
	return text;
}

export function expectNumber(vendor: string, value: unknown): number {
	const number = numberOf(value);
	if (number === null) throw unreadableResponse(vendor);
	return number;
}

/** For `catch`, after a read that the caller can do without. A refusal, as of the keys, still throws. */
export function nullIfUnread(error: unknown): null {
	if (error instanceof Fault && error.status === 'unknown') return null;
	throw error;
}

export function leftOutOfResponse(vendor: string): Fault {
	return new Fault('no_reply', `${vendor}'s answer left this recipient out.`, { uncertain: true });
}

export function outcomesOf<M extends Message>(
	batch: readonly M[],
	outcomeOf: (message: M, index: number) => Outcome,
): Outcomes {
	return new Map(batch.map((message, index) => [message, outcomeOf(message, index)]));
}

/** For a vendor that answers for each part of a long text. Some parts alone are not "not sent". */
export function outcomeOfParts(vendor: string, parts: readonly Outcome[]): Outcome {
	if (parts.length === 0) return { fault: leftOutOfResponse(vendor) };
	const faults = parts.flatMap(({ fault }) => fault ?? []);
	const isRefused = faults.filter(({ status }) => status !== 'unknown').length === parts.length;
	if (faults.length === 0 || isRefused || parts.length === 1) return parts[0];
	const [{ reason, message, runWide, providerCode }] = faults;
	const detail = `${vendor} confirmed ${parts.length - faults.length} of the text's ${parts.length} parts. ${message}`;
	return { fault: new Fault(reason, detail, { uncertain: true, runWide, providerCode }) };
}

/** Empty unless the body is a JSON object. */
export function jsonOf({ body }: HttpResponse): Fields {
	return fieldsOf(parseJson(body).value);
}

export function formRequest(path: string, form: Record<string, string>): HttpRequest {
	const headers = {
		Accept: 'application/json',
		'Content-Type': 'application/x-www-form-urlencoded',
	};
	return { method: 'POST', path, headers, body: new URLSearchParams(form).toString() };
}

export function jsonRequest(method: HttpMethod, path: string, body?: unknown): HttpRequest {
	const headers = { Accept: 'application/json', 'Content-Type': 'application/json' };
	return { method, path, headers, body: body === undefined ? undefined : JSON.stringify(body) };
}

/** An ID from a sheet must not be able to point the request at another endpoint. */
export function pathSegment(id: string): string {
	if (/^\.+$/.test(id))
		throw new Fault('invalid_value', `"${id}" is not an ID. Check the column that it came from.`);
	return encodeURIComponent(id);
}
