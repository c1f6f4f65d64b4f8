// The guards that are on by default where a visitor or an AI agent chooses what is sent.
import { memoize } from 'es-toolkit';
import { Fault } from '../../core/fault';
import { TO } from '../../editor/send/inputs';
import type { Order } from '../../editor/send/requests';
import type { SendOperation } from '../../providers/common/contract';
import type { RowRequest } from '../../send/types';
import type { NumberRules } from '../../sms/phone/number';
import { hash } from '../../store/schema/keys';
import type { Run } from './run';

/** Room for a long conversation, and not for a model that is stuck in a loop. */
const AGENT_MESSAGES_PER_NUMBER = 20;
const AGENT_SEGMENTS_PER_CALL = 30;

function withRows(order: Order, change: (row: RowRequest) => Partial<RowRequest>): Order {
	const requests = order.requests.map((row) => ('to' in row ? { ...row, ...change(row) } : row));
	return { ...order, requests };
}

/** Fraudsters earn from texts to costly numbers abroad. */
function inDefaultCountry(order: Order): Order {
	const atHome = memoize((rules: NumberRules): NumberRules => {
		const { defaultCountry, allowedCountries } = rules;
		if (defaultCountry === null || allowedCountries.size > 0) return rules;
		return { ...rules, allowedCountries: new Set([defaultCountry]) };
	});
	return withRows(order, ({ numberRules }) => ({ numberRules: atHome(numberRules) }));
}

function withAgentLimits({ policy, logRules, ...order }: Order): Order {
	const maxPerNumberPerDay = logRules?.maxPerNumberPerDay ?? AGENT_MESSAGES_PER_NUMBER;
	return {
		...order,
		policy: { ...policy, maxTotalSegments: policy.maxTotalSegments ?? AGENT_SEGMENTS_PER_CALL },
		logRules: logRules && { ...logRules, maxPerNumberPerDay },
	};
}

/** A key that never changes would let an agent text each person only once. */
function withKeyPerText(order: Order): Order {
	return withRows(order, ({ sendOnceKey, values }) =>
		values instanceof Fault ? {} : { sendOnceKey: `${sendOnceKey} ${hash(values)}` },
	);
}

export function withOpenGuards(given: Order, run: Run, { resource }: SendOperation): Order {
	if (!run.isAgentTool && resource !== 'verificationCode') return given;
	const { parameters } = run.table;
	const key = parameters.inner('options').inner('sendOnceKey');
	const isToOpen = !parameters.inner(TO).isTyped;
	let order = given;
	if (isToOpen) order = inDefaultCountry(order);
	if (run.isAgentTool && isToOpen) order = withAgentLimits(order);
	if (run.isAgentTool && key.isSet && key.isTyped) order = withKeyPerText(order);
	return order;
}
