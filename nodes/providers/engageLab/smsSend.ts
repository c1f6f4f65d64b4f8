// https://www.engagelab.com/docs/sms/api/
import { fieldsOf, numberOf, textOf } from '../../sms/data';
import type { Fields } from '../../sms/data';
import { Fault } from '../../sms/fault';
import { remember } from '../../sms/remember';
import { standardCost } from '../../sms/text/segments';
import {
	cutTemplate,
	fillTemplate,
	requireApproval,
	variablesInput,
} from '../common/approvedTemplate';
import type { ApprovedTemplate } from '../common/approvedTemplate';
import { requiredText } from '../common/inputs';
import { sendOperation } from '../common/operations';
import { expectText, outcomesOf, unreadableReply } from '../common/replies';
import type { Api, Message, Outcome, Outcomes, Sender } from '../types';
import { call } from './api';
import { ASSUMPTIONS } from './assumptions';
import { VENDOR } from './codes';
import { smsTemplates } from './templates';

const MINUTE_MS = 60_000;
const SIGNATURE_ESTIMATE =
	"The count is an estimate, since EngageLab adds the template's signature to this text.";

interface Payload {
	id: string;
	params: Record<string, string>;
}

async function readTemplate(
	api: Api,
	id: string,
): Promise<ApprovedTemplate & { signature: string }> {
	const template = await smsTemplates.get(api, id);
	requireApproval(id, template.reviewStatus, VENDOR);
	const { sign_name: name, sign_position: position } = fieldsOf(template.raw);
	const signature =
		typeof name === 'string' && name !== '' && position !== 0
			? ASSUMPTIONS.signatureFrame.frame(name)
			: '';
	return { ...cutTemplate(expectText(VENDOR, template.text), smsTemplates.variable), signature };
}

/** The reply counts recipients and never names them, so a partial success settles no row. */
function readOutcome(reply: Fields, recipients: number): Outcome {
	const accepted = numberOf(reply.accepted_count);
	const batchId = textOf(reply.plan_id);
	if (accepted === null) throw unreadableReply(VENDOR);
	if (accepted === 0) {
		return {
			batchId,
			fault: new Fault(
				'provider_error',
				'EngageLab did not accept this recipient, and gave no cause. Check the number.',
			),
		};
	}
	const scheduleId = textOf(fieldsOf(reply.schedule_info).task_id);
	if (accepted >= recipients)
		return { batchId, scheduleId, messageId: recipients === 1 ? textOf(reply.message_id) : null };
	const detail = `EngageLab accepted ${accepted} of ${recipients} recipients, and does not say which. A 'Batch Size' of 1 gives each row its own answer.`;
	return { batchId, scheduleId, fault: new Fault('provider_error', detail, { uncertain: true }) };
}

async function sendBatch(api: Api, batch: ReadonlyArray<Message<Payload>>): Promise<Outcomes> {
	const [{ draft, sendAtMs, reference }] = batch;
	const reply = await call(api, 'POST', 'messages', {
		to: batch.map(({ to }) => to),
		template: draft.payload,
		schedule_time: sendAtMs === null ? undefined : sendAtMs / 1000,
		custom_args: reference === null ? undefined : { reference },
	});
	const outcome = readOutcome(reply, batch.length);
	return outcomesOf(batch, () => outcome);
}

export const sendSmsTemplate = sendOperation({
	resource: 'message',
	operation: 'sendTemplate',
	inputs: { id: requiredText(smsTemplates.field), variables: variablesInput },
	// Only a request with one recipient returns a message id.
	batchSize: { initial: 1, max: ASSUMPTIONS.batchLimit.recipients },
	concurrency: 10,
	schedule: { stepMs: 1000, minLeadMs: 3 * MINUTE_MS, maxLeadMs: 30 * 24 * 60 * MINUTE_MS },
	billsGsm: true,
	composer(api, rules) {
		const templates = remember((id: string) => readTemplate(api, id));
		return {
			async compose({ id, variables }) {
				const template = await templates(id);
				const { text, variables: params } = fillTemplate(template, variables, rules);
				const payload: Payload = { id, params };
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
