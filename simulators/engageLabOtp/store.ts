import { REVIEW } from '../engageLab/api';
import type { Tracked } from '../engageLab/rows';

export const BRAND = 'Acme';
export const CODE_LENGTH = 6;
export const CODE_TTL_MINUTES = 5;

export interface Template {
	description: string;
	purpose: 'authentication' | 'utility';
	/** Null for the vendor's stock wording, which the API never shows. */
	customText: string | null;
	status: number;
	auditRemark: string;
}

export interface IssuedCode {
	code: string;
	expiresAt: number;
	isUsed: boolean;
	tracked: Tracked;
}

function approved(
	description: string,
	purpose: Template['purpose'],
	customText: string | null,
): Template {
	return { description, purpose, customText, status: REVIEW.approved, auditRemark: '' };
}

/** One application's data, as seeded. */
export class Store {
	readonly templates = new Map<string, Template>([
		[
			'login_code',
			approved(
				'Login code',
				'authentication',
				'Your {{brand_name}} code is {{code}}. It lasts {{ttl}} minutes.',
			),
		],
		['stock_code', approved('Stock code', 'authentication', null)],
		[
			'balance_notice',
			approved('Balance notice', 'utility', 'Hello {{name}}. You owe {{balance}}.'),
		],
		[
			'in_review',
			{
				...approved('Sign-up code', 'authentication', 'Sign up with {{code}}.'),
				status: REVIEW.pending,
			},
		],
	]);
	/** The codes that the vendor made, by message id. Only those can be verified. */
	readonly verifiable = new Map<string, IssuedCode>();
	/** The latest code of any origin, by template and number. */
	readonly latestCodes = new Map<string, IssuedCode>();
}
