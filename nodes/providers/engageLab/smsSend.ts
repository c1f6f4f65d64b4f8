// https://www.engagelab.com/docs/sms/api/
import { memoize } from 'es-toolkit';
import { fieldsOf, lookUp, numberOf, textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import { standardCost } from '../../sms/text/segments';
import { textField } from '../../fields/fields';
import { filledText } from '../../fields/inputs';
import { namedValues } from '../../fields/namedValues';
import {
	cutTemplate,
	fillTemplate,
	requireApproval,
	templateVariables,
} from '../common/approvedTemplate';
import type { ApprovedTemplate } from '../common/approvedTemplate';
import type { Api, Message, Outcome, Outcomes, Sender } from '../common/contract';
import { sendOperation } from '../common/operations';
import { expectText, outcomesOf, unreadableResponse } from '../common/responses';
import { call } from './api';
import { REVIEW_STATUSES, SIGNATURE_UNAPPROVED, VENDOR } from './errorCodes';
import { SMS_VARIABLE, smsTemplates } from './smsTemplates';

const MINUTE_MS = 60_000;
/** Unconfirmed: EngageLab publishes no limit. */
const MAX_RECIPIENTS = 1000;
const SINGLE_BRACES = /(?<!\{)\{\s*(?:[\p{L}_][\p{L}\d_.-]*|\d+)\s*\}/u;
const SIGNATURE_ESTIMATE =
	"The count is an estimate, since EngageLab adds the template's signature to this text.";

interface Payload {
	template: { id: string; params: Record<string, string> };
	planName: string;
	customArgs: Readonly<Record<string, string>>;
}

interface SmsTemplate extends ApprovedTemplate {
	signature: string;
	caveat: string | undefined;
	holdsCode: boolean;
}

const options = {
	planName: filledText(
		textField({
			displayName: 'Plan Name',
			name: 'planName',
			description: 'The name under which the EngageLab console lists this send',
			example: 'Fee reminders',
		}),
	),
	customArgs: namedValues(
		{
			displayName: 'Custom Arguments',
			name: 'customArgs',
			placeholder: 'Add argument',
			description: "Data of your own, which comes back in the message's delivery events",
		},
		{ entry: 'Argument', name: 'Its name in the events', example: 'order', value: '{$order}' },
	),
};

function singleBraceCaveat(text: string): string | undefined {
	const single = SINGLE_BRACES.exec(text)?.[0];
	return (
		single &&
		`It is uncertain whether EngageLab fills ${single}, since it documents only double braces: the phone may show the braces instead of the value. Write {${single}} in the template to be sure.`
	);
}

async function readTemplate(api: Api, id: string): Promise<SmsTemplate> {
	const template = await smsTemplates.get(api, id);
	requireApproval(id, template.reviewStatus, VENDOR);
	const { sign_name: name, sign_position: position, sign_status: status } = fieldsOf(template.raw);
	const isSigned = typeof name === 'string' && name !== '' && position !== 0;
	if (isSigned && (lookUp(REVIEW_STATUSES, status) ?? 'approved') !== 'approved')
		throw new Fault(...SIGNATURE_UNAPPROVED);
	const text = expectText(VENDOR, template.text);
	const caveat = singleBraceCaveat(text);
	if (caveat) api.warn(caveat);
	return {
		...cutTemplate(text, SMS_VARIABLE),
		// Only for the cost. How EngageLab frames the name is unconfirmed.
		signature: isSigned ? `[${name}] ` : '',
		caveat,
		holdsCode: template.type === 'authentication' || template.type === 'otp',
	};
}

/** The response counts recipients and never names them, so a partial success makes all `unknown`. */
function readOutcome(response: Fields, recipients: number): Outcome {
	const accepted = numberOf(response.accepted_count);
	const batchId = textOf(response.plan_id);
	if (accepted === null) throw unreadableResponse(VENDOR);
	if (accepted === 0) {
		const said = textOf(response.message);
		const cause = said === null ? 'gave no cause. Check the number.' : `says: "${said}"`;
		const detail = `EngageLab did not accept this recipient, and ${cause}`;
		return { batchId, fault: new Fault('provider_error', detail) };
	}
	const scheduleId = textOf(fieldsOf(response.schedule_info).task_id);
	if (accepted >= recipients)
		return {
			batchId,
			scheduleId,
			messageId: recipients === 1 ? textOf(response.message_id) : null,
		};
	const detail = `EngageLab accepted ${accepted} of ${recipients} recipients, and does not say which. A 'Batch Size' of 1 gives each row its own answer.`;
	return { batchId, scheduleId, fault: new Fault('provider_error', detail, { uncertain: true }) };
}

async function sendBatch(api: Api, batch: ReadonlyArray<Message<Payload>>): Promise<Outcomes> {
	const [{ draft, sendAtMs, reference }] = batch;
	const { template, planName, customArgs } = draft.payload;
	const args = reference === null ? customArgs : { ...customArgs, reference };
	const response = await call(api, 'POST', 'messages', {
		to: batch.map(({ to }) => to),
		template,
		plan_name: planName || undefined,
		schedule_time: sendAtMs === null ? undefined : sendAtMs / 1000,
		custom_args: Object.keys(args).length > 0 ? args : undefined,
	});
	const outcome = readOutcome(response, batch.length);
	return outcomesOf(batch, () => outcome);
}

export const sendSmsTemplate = sendOperation({
	resource: 'message',
	operation: 'sendTemplate',
	inputs: { id: smsTemplates.resource.id, ...templateVariables },
	options,
	// Only a request with one recipient returns a message ID.
	batchSize: { initial: 1, max: MAX_RECIPIENTS },
	concurrency: 10,
	schedule: { stepMs: 1000, minLeadMs: 3 * MINUTE_MS, maxLeadMs: 30 * 24 * 60 * MINUTE_MS },
	billsGsm: true,
	composer(api, rules) {
		const templates = memoize((id: string) => readTemplate(api, id));
		return {
			async compose({ id, variables, planName, customArgs }) {
				const template = await templates(id);
				const { text, variables: params } = fillTemplate(template, variables, rules);
				const payload: Payload = { template: { id, params }, planName, customArgs };
				const cost = {
					...standardCost(template.signature + text),
					estimate: template.signature ? SIGNATURE_ESTIMATE : null,
				};
				return {
					text,
					cost,
					fingerprint: text,
					batchKey: JSON.stringify(payload),
					approvalKey: id,
					caveat: template.caveat,
					holdsCode: template.holdsCode,
					payload,
				};
			},
		};
	},
	sender: (api): Sender<Payload> => ({
		referencePerRequest: true,
		send: (batch) => sendBatch(api, batch),
	}),
});
