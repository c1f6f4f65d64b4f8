// Verify with a limit on tries, which the log counts one by one across all workers.
import { countAttempt, enteredCode, useCode } from '../../send/codes';
import { afterVerifying, NOT_CHECKED } from '../../send/visitors';
import { latestCodeTo } from '../../store/codes';
import type { Log } from '../../store/log';
import type { Fields } from '../../core/data';
import { Fault } from '../../core/fault';
import { countryInput, numbersFilter } from '../../editor/logInputs';
import { numberField } from '../../fields/fields';
import { boundedNumber, input, optionalText } from '../../fields/inputs';
import { verifyOperation } from '../../providers/common/verification';
import type { AccountProvider, RowOperation, RowResult } from '../../providers/common/contract';
import type { AccountOperation } from './kinds';
import { query } from './query';

const maxAttempts = boundedNumber(
	numberField(
		{
			displayName: 'Max Attempts',
			name: 'maxAttempts',
			default: 5,
			description: 'After this many tries, not even the right code passes',
		},
		1,
	),
);

const to = input(
	{
		...numbersFilter.field,
		description:
			"The phone that got the code. Its latest code is checked. Fill in this or 'Message ID'.",
	},
	(value): string | undefined => {
		const numbers = numbersFilter.read(value);
		if (value.isSet === value.neighbour('messageId').isSet)
			throw new Fault('invalid_setting', "Fill in either 'Phone Number' or 'Message ID'.");
		if (numbers && numbers.length > 1)
			throw new Fault('invalid_number', "'Phone Number' holds several numbers. Give only one.");
		return numbers?.[0];
	},
);

const NO_CODE: RowResult = {
	reason: 'not_found',
	detail: 'No code was sent to this number through this credential. Send one first.',
};

/** Counts the try, and then has `check` judge the code. */
async function tryCode(
	log: Log,
	values: Fields,
	check: (values: Fields) => Promise<RowResult>,
): Promise<RowResult> {
	const messageId =
		(values.messageId as string | undefined) ??
		(await log.read((tx) => latestCodeTo(tx, String(values.to))));
	if (messageId === null) return { ...NO_CODE, attemptsLeft: 0 };
	const max = Number(values.maxAttempts);
	const { refusal, attemptsLeft } = await log.write((tx) => countAttempt(tx, messageId, max));
	if (refusal) return { reason: refusal.reason, detail: refusal.message, messageId, attemptsLeft };
	const code = await log.read((tx) => enteredCode(tx, messageId, String(values.code)));
	const result = await check({ ...values, messageId, code });
	// After any refusal but a wrong guess, no further try can pass.
	const isOver = result.reason && result.reason !== 'wrong_code';
	return { ...result, attemptsLeft: isOver ? 0 : attemptsLeft };
}

/** `ofVendor` is missing where the node makes the codes itself. */
export function limitedVerify(
	provider: AccountProvider,
	ofVendor?: RowOperation,
): AccountOperation {
	// The inputs and the answer are the same whoever checks.
	const base = ofVendor ?? verifyOperation(async () => false);
	const { resource, operation } = base;
	const messageId = optionalText({ ...base.inputs.messageId.field, required: false });
	const declared = {
		inputs: { to, ...base.inputs, messageId, country: countryInput(provider) },
		options: { maxAttempts },
		blank: { ...base.blank, attemptsLeft: null, visitorMessage: NOT_CHECKED },
	};
	return {
		kind: 'account',
		...{ resource, operation, ...declared },
		async run(run) {
			const log = await run.openLog(provider);
			const ownCheck = verifyOperation((_, id, code) => log.write((tx) => useCode(tx, id, code)));
			const check = ofVendor ?? ownCheck;
			return await query(run, provider, {
				...check,
				...declared,
				async run(api, values, file) {
					const result = await tryCode(log, values, (given) => check.run(api, given, file));
					const visitorMessage = afterVerifying(result.reason, Number(result.attemptsLeft));
					return { ...result, visitorMessage };
				},
			});
		},
	};
}
