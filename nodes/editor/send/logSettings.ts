// What a send asks of the message log.
import { MINUTE_MS } from '../../core/durations';
import type { LogRules } from '../../send/types';
import { numberField, textField, toggleField } from '../../fields/fields';
import { offeredIf } from '../../fields/inputs';
import type { Values } from '../../fields/inputs';
import type { SendOperation } from '../../providers/common/contract';
import { Fault } from '../../core/fault';
import { readChoices } from '../../sms/choices';
import { valueText } from '../../sms/text/values';
import type { Parameter } from '../read/parameter';
import { choiceSetting, flagSetting, limitSetting, numberSetting, setting } from '../read/settings';
import { sendOnceKey } from './inputs';

const settings = {
	repeatWindow: limitSetting(
		numberField(
			{
				displayName: 'Repeat Window (Minutes)',
				name: 'repeatWindow',
				default: 10,
				description:
					'For this long, the same text does not go to the same number again, from any workflow. 0 turns that off. Without this option it is 24 hours after a run by hand, a retry or a crash, and otherwise 10 minutes.',
			},
			0,
		),
	),
	resendSeconds: numberSetting(
		numberField(
			{
				displayName: 'Seconds Between Codes',
				name: 'resendSeconds',
				default: 30,
				description: 'For this long after a code, the same number gets no other',
			},
			0,
		),
	),
	maxCodesPerHour: numberSetting(
		numberField(
			{
				displayName: 'Max Codes per Hour',
				name: 'maxCodesPerHour',
				default: 300,
				description:
					'Rows are skipped once this account has sent this many codes in an hour. Without this option, the limit is 300.',
			},
			0,
		),
	),
	maxPerNumberPerDay: limitSetting(
		numberField(
			{
				displayName: 'Max Messages per Number per Day',
				name: 'maxPerNumberPerDay',
				default: 3,
				description:
					'A number that has had this many messages in 24 hours, from any workflow, is skipped. Without this option, the limit is 5 for one-time codes, 20 for an AI agent, and otherwise none.',
			},
			0,
		),
	),
	maxSegmentsPerDay: limitSetting(
		numberField(
			{
				displayName: 'Max Segments per Day',
				name: 'maxSegmentsPerDay',
				default: 10_000,
				description:
					'Rows are skipped once this account has sent this many billed parts in 24 hours',
			},
			0,
		),
	),
	overLimit: choiceSetting<'skip' | 'wait'>({
		displayName: 'When Over a Daily Limit',
		name: 'overLimit',
		type: 'options',
		default: 'skip',
		description: 'What happens to a message that would pass a limit for 24 hours',
		options: [
			{ name: 'Skip It', value: 'skip' },
			{
				name: 'Wait',
				value: 'wait',
				description:
					'It goes when the limit allows. This needs a published trigger for this account.',
			},
		],
	}),
	maxDelayMinutes: numberSetting(
		numberField(
			{
				displayName: 'Max Delay (Minutes)',
				name: 'maxDelayMinutes',
				default: 120,
				description:
					'After an outage, a message that n8n holds is not sent if it is later than this',
			},
			1,
		),
	),
	choices: setting(
		textField({
			displayName: 'Answer Choices',
			name: 'choices',
			description:
				'The answers that your text asks for, with commas between them. A reply then has its choice, and the log shows who has not answered.',
			example: 'Yes, No',
		}),
		(value) => (value === null ? [] : readChoices(valueText(value, 'An option'))),
	),
	ignoreOptOuts: flagSetting(
		toggleField(
			'Ignore Opt-Outs',
			'ignoreOptOuts',
			'Whether to send to people who replied STOP too. Only for a message that must go, such as the confirmation of their STOP.',
		),
	),
	keepContent: flagSetting({
		...toggleField(
			'Keep Texts and Rows',
			'keepContent',
			"Whether the message log keeps each text and its row's columns. Without them, nobody is texted twice all the same.",
		),
		default: true,
	}),
	useLog: flagSetting({
		...toggleField(
			'Use Message Log',
			'useLog',
			'Whether to record these messages, and to look up opt-outs and earlier messages. Off, people who replied STOP are texted.',
		),
		default: true,
	}),
};

export function logSettings({ resource, needsLog, asksOnePerson }: SendOperation): typeof settings {
	const isMessage = resource === 'message';
	return {
		...settings,
		repeatWindow: offeredIf(isMessage, settings.repeatWindow),
		resendSeconds: offeredIf(!isMessage, settings.resendSeconds),
		maxCodesPerHour: offeredIf(!isMessage, settings.maxCodesPerHour),
		overLimit: offeredIf(isMessage, settings.overLimit),
		maxDelayMinutes: offeredIf(isMessage, settings.maxDelayMinutes),
		choices: offeredIf(isMessage && !asksOnePerson, settings.choices),
		useLog: offeredIf(!needsLog, settings.useLog),
		ignoreOptOuts: offeredIf(isMessage, settings.ignoreOptOuts),
		keepContent: offeredIf(isMessage, settings.keepContent),
	};
}

/** These options need the log. Without it they would do nothing, while the author relies on them. */
export function refuseWithoutLog(values: Values<typeof settings>, options: Parameter): void {
	const needy = [
		sendOnceKey,
		settings.maxPerNumberPerDay,
		settings.maxSegmentsPerDay,
		settings.maxCodesPerHour,
		...(values.choices.length > 0 ? [settings.choices] : []),
		...(values.repeatWindow ? [settings.repeatWindow] : []),
		...(values.resendSeconds > 0 ? [settings.resendSeconds] : []),
	].find(({ field }) => options.inner(field.name).isSet);
	if (!needy) return;
	throw new Fault(
		'run_stopped',
		`Nothing was sent, because '${needy.field.displayName}' needs the message log. Turn 'Use Message Log' on, or remove that option.`,
	);
}

export function logRulesOf(
	{ repeatWindow, resendSeconds, ignoreOptOuts, keepContent, ...limits }: Values<typeof settings>,
	{ isCode, allowDuplicates }: { isCode: boolean; allowDuplicates: boolean },
): LogRules {
	const messageWindowMs = allowDuplicates ? 0 : repeatWindow && repeatWindow * MINUTE_MS;
	return {
		repeatWindowMs: isCode ? resendSeconds * 1000 : messageWindowMs,
		maxPerNumberPerDay: limits.maxPerNumberPerDay,
		maxSegmentsPerDay: limits.maxSegmentsPerDay,
		maxCodesPerHour: isCode ? limits.maxCodesPerHour : null,
		waitsOverLimit: limits.overLimit === 'wait',
		maxDelayMs: limits.maxDelayMinutes * MINUTE_MS,
		// A person who asks for a one-time code gets it, also after a STOP.
		ignoreOptOuts: isCode || ignoreOptOuts,
		keepContent,
		choices: limits.choices,
	};
}
