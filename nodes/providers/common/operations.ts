import type { Fields } from '../../sms/data';
import type { Api, Choice, ListOperation, Resource, RowOperation } from '../types';

/** Keeps `read` and `run` agreed on their input while the operation sits in a mixed list. */
export function rowOperation<Input>(operation: Omit<RowOperation<Input>, 'kind'>): RowOperation {
	return { kind: 'row', ...operation };
}

export function listOperation(
	resource: Resource,
	run: (api: Api) => Promise<Fields[]>,
): ListOperation {
	return { kind: 'list', resource, operation: 'getAll', fields: [], read: () => null, run };
}

export type Balance = {
	amount: number;
	/** `credits`, `messages` or a currency code; null where the provider does not say. */
	unit: string | null;
	raw: unknown;
};

export function balanceOperation(readBalance: (api: Api) => Promise<Balance>): RowOperation {
	return rowOperation({
		resource: 'account',
		operation: 'getBalance',
		fields: [],
		blank: { amount: null, unit: null, raw: null },
		read: () => null,
		async run(api) {
			const balance = await readBalance(api);
			return {
				detail: `The balance is ${[balance.amount, balance.unit].join(' ').trim()}.`,
				...balance,
			};
		},
	});
}

/** One shape for every provider's templates and signatures. */
export type Template = {
	templateId: string | null;
	name: string | null;
	text: string | null;
	type: string | null;
	variables: string[] | null;
	reviewStatus: Choice['reviewStatus'];
	reviewNote: string | null;
	raw: unknown;
};

export type SenderSignature = Pick<Template, 'name' | 'reviewStatus' | 'reviewNote' | 'raw'> & {
	signatureId: string | null;
};

export const BLANK_SIGNATURE: SenderSignature = {
	signatureId: null,
	name: null,
	reviewStatus: null,
	reviewNote: null,
	raw: null,
};

export const BLANK_TEMPLATE: Template = {
	templateId: null,
	name: null,
	text: null,
	type: null,
	variables: null,
	reviewStatus: null,
	reviewNote: null,
	raw: null,
};

export const BLANK_SCHEDULE = { scheduleId: null, sendAt: null, recipients: null };

export function choiceOf(entry: Template | SenderSignature): Choice {
	const value = ('templateId' in entry ? entry.templateId : entry.signatureId) ?? '';
	return { name: entry.name ?? value, value, reviewStatus: entry.reviewStatus };
}

const ID_FIELDS = {
	template: ['templateId', 'Template', BLANK_TEMPLATE],
	signature: ['signatureId', 'Signature', BLANK_SIGNATURE],
	scheduledMessage: ['scheduleId', 'Schedule ID', BLANK_SCHEDULE],
} as const;

interface ByIdSpec extends Pick<RowOperation, 'operation' | 'fields'> {
	resource: keyof typeof ID_FIELDS;
	detail: string;
	run(api: Api, id: string): Promise<unknown>;
}

/** An operation whose only input is the id of a template, a signature or a schedule. */
export function byIdOperation({ run, detail, ...spec }: ByIdSpec): RowOperation {
	const [idField, label, blank] = ID_FIELDS[spec.resource];
	const isRead = spec.operation === 'get';
	return rowOperation({
		...spec,
		blank: isRead ? blank : { [idField]: null },
		writes: isRead ? undefined : true,
		read: (row) => row.required(idField, label),
		async run(api, id) {
			const found = await run(api, id);
			return { detail, ...(isRead && (found as Fields)), [idField]: id };
		},
	});
}
