// https://www.engagelab.com/docs/sms/api/authentication
import { fieldsOf, isFields, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { parseJson } from '../common/documents';
import { codeFault, jsonRequest, unreadableReply } from '../common/replies';
import type { CodeRule, CodeTable } from '../common/replies';
import type { Api, HttpRequest, HttpResponse } from '../types';
import { ERRORS, GENERAL_CODES, VENDOR, WORDED_ERRORS } from './codes';

function generalRule(code: string, message: string): CodeRule {
	const worded = WORDED_ERRORS.find(([words]) => words.test(message))?.[1];
	return (
		worded ??
		ERRORS[code] ?? [
			'provider_error',
			`EngageLab refused the request: ${message}. Correct that, and try again.`,
		]
	);
}

/** A refusal can arrive as HTTP 200, so the body's code is read first. */
export function readReply(response: HttpResponse, errors: CodeTable = ERRORS): unknown {
	const { value, problem } = parseJson(response.body);
	const [code, message] = [textOf(fieldsOf(value).code), textOf(fieldsOf(value).message)];
	if (code !== null && code !== '0') {
		const isGeneral =
			GENERAL_CODES.includes(code) && errors[code] === ERRORS[code] && response.status !== 429;
		const table = isGeneral ? { [code]: generalRule(code, message ?? `code ${code}`) } : errors;
		throw codeFault(table, { vendor: VENDOR, code, message, httpStatus: response.status });
	}
	if (response.status !== 200 || problem) throw unreadableReply(VENDOR, response);
	return value;
}

export function call(
	api: Api,
	method: HttpRequest['method'],
	path: string,
	body?: unknown,
): Promise<Fields> {
	return api.exchange(jsonRequest(method, `/v1/${path}`, body), (response) => {
		const reply = readReply(response);
		if (isFields(reply)) return reply;
		throw unreadableReply(VENDOR, response);
	});
}

export function list(api: Api, path: string): Promise<Fields[]> {
	return api.exchange(jsonRequest('GET', `/v1/${path}`), (response) => {
		const reply = readReply(response) ?? [];
		if (Array.isArray(reply)) return reply.filter(isFields);
		throw unreadableReply(VENDOR, response);
	});
}
