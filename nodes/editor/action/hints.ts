// What the editor says of a node before a run, as n8n expressions on the node's fields.
import type { NodeHint } from 'n8n-workflow';
import { ACCOUNT_PROVIDERS } from '../../providers/registry';
import { providerName } from '../providers';
import { CATALOGUE, RESOURCES } from './catalogue';

const IS_SEND = '$parameter.operation.startsWith("send") && $parameter.operation !== "sendNow"';
const IS_DRY_RUN = '($parameter.dryRun === true || $parameter.options?.dryRun === true)';
const IS_TEST = '$rawParameter.options?.testTo';

function typed(field: string): string {
	return `String($rawParameter.${field} ?? "")`;
}

function warning(condition: string, message: string): NodeHint {
	return {
		type: 'warning',
		message,
		displayCondition: `={{ Boolean(${condition}) }}`,
		location: 'outputPane',
		whenToDisplay: 'always',
	};
}

export const hints: NodeHint[] = [
	{
		...warning(
			`${IS_SEND} && !${IS_DRY_RUN} && !${IS_TEST}`,
			"Executing this sends real texts, which cost money. With 'Dry Run' on, you only see each text and the cost.",
		),
		type: 'info',
	},
	warning(
		`${IS_SEND} && ${IS_DRY_RUN}`,
		"'Dry Run' is on, so nothing is sent, also when the workflow runs by itself.",
	),
	warning(
		`${IS_SEND} && !${IS_DRY_RUN} && ${IS_TEST}`,
		"'Send a Test To' is set, so that phone gets the first three texts and the list gets none until you remove it, also when the workflow runs by itself.",
	),
	warning(
		`$parameter.resource === "message" && $parameter.operation === "send" && /[{][$]/.test(${typed('text')})`,
		"'Send' does not fill in columns. For that, choose the operation 'Send Personalised'.",
	),
	warning(
		`${IS_SEND} && /^[^{]+$/.test(${typed('to')}) && $input.all().length > 1`,
		"'To' names no column, so every row's message goes to the same number. To text each row's own, drag its column into 'To'.",
	),
	warning(
		`/^=?https?:..(localhost|127[.]|10[.]|192[.]168[.]|172[.](1[6-9]|2[0-9]|3[01])[.]|[[]::1)/i.test(${typed('options?.callbackUrl')})`,
		"A real provider cannot reach this 'Callback URL', since it is not a public address. Without one, remove the option: the message log then fetches the reports.",
	),
	warning(
		`${typed('options?.callbackUrl')}.includes("/webhook-test/")`,
		"'Callback URL' holds a Test URL, which takes only one report. Use the trigger's Production URL.",
	),
	warning(
		'$parameter.options?.ignoreOptOuts === true || $parameter.options?.useLog === false',
		'With these options, people who replied STOP are texted too.',
	),
	warning(
		'$parameter.operation === "verify" && ($json.sms?.provider ?? $parameter.provider) !== $parameter.provider',
		"This code was sent through another provider. Choose that one under 'Provider', with the same credential.",
	),
];

const OPERATION_NAMES = Object.fromEntries(
	RESOURCES.flatMap((resource) =>
		Object.entries(CATALOGUE[resource].operations).map(([value, [name]]) => [value, name]),
	),
);

const operation = `(${JSON.stringify(OPERATION_NAMES)})[$parameter["operation"]]`;

/** Under the node on the canvas, such as "Jiguang: Send Template". */
export const subtitle = `={{ [${providerName(ACCOUNT_PROVIDERS)}, ${IS_DRY_RUN} ? "Dry Run" : ${operation}].filter((part) => part).join(": ") }}`;
