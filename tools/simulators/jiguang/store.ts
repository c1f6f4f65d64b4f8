import type { Fields } from '../core/values';
import type { Message } from '../types';

export const TEMPLATE_TYPE = { code: 1, notification: 2, marketing: 3 } as const;
export const REVIEW = { pending: 0, approved: 1, rejected: 2 } as const;
export const DEFAULT_SIGN_ID = 1;

export interface Template {
	template: string;
	type: number;
	ttl: number;
	remark: string;
	status: number;
}

export interface Signature {
	sign: string;
	status: number;
}

export interface Code {
	code: string;
	expiresAt: number;
	isUsed: boolean;
}

export interface Schedule {
	isBatch: boolean;
	sendTime: string;
	templateId: number;
	recipients: Array<{ message: Message; values: unknown }>;
	isWaiting: boolean;
	callOff: () => void;
}

export interface PullQueue {
	records: Array<{ storedAt: number; data: Fields }>;
	lastPulledAt: number;
}

function template(text: string, type: number, status: number): Template {
	return { template: text, type, ttl: type === TEMPLATE_TYPE.code ? 300 : 0, remark: '', status };
}

/** One app's data, as seeded. */
export class Store {
	readonly signatures = new Map<number, Signature>([
		[DEFAULT_SIGN_ID, { sign: '极光商店', status: REVIEW.approved }],
		[2, { sign: 'Acme', status: REVIEW.approved }],
		[3, { sign: '未通过', status: REVIEW.rejected }],
	]);
	readonly templates = new Map<number, Template>([
		[1, template('您的验证码是{{code}}，5分钟内有效。', TEMPLATE_TYPE.code, REVIEW.approved)],
		[
			2001,
			template(
				'{{name}}您好，您的余额为{{balance}}元。',
				TEMPLATE_TYPE.notification,
				REVIEW.approved,
			),
		],
		[2000, template('{{name}}，货已到店。', TEMPLATE_TYPE.notification, REVIEW.approved)],
		[2002, template('{{name}}，新品到店。', TEMPLATE_TYPE.marketing, REVIEW.approved)],
		[2003, template('{{name}}，您的订单已发货。', TEMPLATE_TYPE.notification, REVIEW.pending)],
		[2004, template('{{name}}，恭喜中奖。', TEMPLATE_TYPE.notification, REVIEW.rejected)],
		[2005, template('本店明日照常营业。', TEMPLATE_TYPE.notification, REVIEW.approved)],
	]);
	nextTemplateId = 3001;
	nextSignatureId = 4;
	readonly codes = new Map<string, Code>();
	readonly lastVoiceCallAt = new Map<string, number>();
	readonly schedules = new Map<string, Schedule>();
	readonly reports: PullQueue = { records: [], lastPulledAt: -Infinity };
	readonly replies: PullQueue = { records: [], lastPulledAt: -Infinity };
}
