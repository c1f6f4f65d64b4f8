// The guards that are on by default where a visitor or an AI agent chooses what is sent.
import { memoize } from 'es-toolkit';
import { TO } from '../../editor/send/inputs';
import type { Order } from '../../editor/send/requests';
import type { SendOperation } from '../../providers/common/contract';
import type { NumberRules } from '../../sms/phone/number';
import type { Run } from './run';

/** Room for a long conversation, and not for a model that is stuck in a loop. */
const AGENT_MESSAGES_PER_NUMBER = 20;
const AGENT_SEGMENTS_PER_CALL = 30;

/** Fraudsters earn from texts to costly numbers abroad. */
function inDefaultCountry(order: Order): Order {
	const atHome = memoize((rules: NumberRules): NumberRules => {
		const { defaultCountry, allowedCountries } = rules;
		if (defaultCountry === null || allowedCountries.size > 0) return rules;
		return { ...rules, allowedCountries: new Set([defaultCountry]) };
	});
	const requests = order.requests.map((row) =>
		'to' in row ? { ...row, numberRules: atHome(row.numberRules) } : row,
	);
	return { ...order, requests };
}

function withAgentLimits({ policy, logRules, ...order }: Order, isCode: boolean): Order {
	// One-time codes have a lower limit of their own, which any number here would replace.
	const usual = isCode ? null : AGENT_MESSAGES_PER_NUMBER;
	const maxPerNumberPerDay = logRules?.maxPerNumberPerDay ?? usual;
	return {
		...order,
		policy: { ...policy, maxTotalSegments: policy.maxTotalSegments ?? AGENT_SEGMENTS_PER_CALL },
		logRules: logRules && { ...logRules, maxPerNumberPerDay },
	};
}

export function withOpenGuards(order: Order, run: Run, { resource }: SendOperation): Order {
	if (run.table.parameters.inner(TO).isFixed) return order;
	const isCode = resource === 'verificationCode';
	if (run.isAgentTool) return withAgentLimits(inDefaultCountry(order), isCode);
	return isCode ? inDefaultCountry(order) : order;
}
