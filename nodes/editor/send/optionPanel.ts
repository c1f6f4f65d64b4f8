// How the editor lists a send's options: by purpose, and each only once it can have an effect.
import type { DisplayCondition, INodeProperties } from 'n8n-workflow';
import { pick, sortBy } from 'es-toolkit';
import { IS_SET, toggleField } from '../../fields/fields';

/** Stands for every option that is not named here, such as a provider's own. */
const OTHERS = '*';

const PURPOSES = {
	Timing: [
		...['sendAt', 'daysBefore', 'atTime', 'quietHours', 'timeZone', 'quietHoursZone'],
		...['heldBy', 'maxDelayMinutes', 'validMinutes'],
	],
	Protection: [
		...['testTo', 'dryRun', 'sendOnceKey', 'allowDuplicates', 'repeatWindow', 'resendSeconds'],
		...['maxPerNumberPerDay', 'doNotSendTo', 'stopOnInvalid'],
		...['ignoreOptOuts', 'keepContent', 'useLog'],
	],
	Cost: [
		...['maxTotalSegments', 'maxSegmentsPerDay', 'maxCodesPerHour', 'overLimit', 'maxSegments'],
		...['stopIfBalanceLow', 'replaceLookalikes'],
	],
	Numbers: [
		...['groupByNumber', 'firstNumberOnly', 'onlyIfAboveZero'],
		...['allowedCountries', 'lenientNumbers', 'decimalMark', 'dateOrder'],
	],
	Message: [OTHERS],
	Output: ['choices', 'summaryOutput', 'splitOutputs', 'simplify', 'reference', 'callbackUrl'],
	Speed: ['batchSize', 'concurrency', 'requestsPerSecond', 'timeout'],
};

export const moreOptionsField: INodeProperties = {
	...toggleField(
		'Show More Options',
		'showMore',
		'Whether this list also offers the options that few sends need, such as those for speed and for the message log',
	),
	noDataExpression: true,
};

const ORDER = [...Object.values(PURPOSES).flat(), moreOptionsField.name];

/** A parameter, and the values for which the condition holds. */
type Condition = readonly [path: string, values: Array<DisplayCondition | string | boolean>];

function added(name: string): Condition {
	return [`/options.${name}`, [...IS_SET, '']];
}

/** Tests the text's length, since n8n skips all further rules when a tested value is an expression. */
function addedText(name: string): Condition {
	return [`/options.${name}.length`, IS_SET];
}

const MORE: Condition = [`/options.${moreOptionsField.name}`, [true]];
const FOR_LATER = [addedText('sendAt'), addedText('quietHours')];

/** These are offered once any of their conditions holds. */
const OFFERED_WHEN: Partial<Record<string, readonly Condition[]>> = {
	daysBefore: [addedText('sendAt')],
	atTime: [addedText('sendAt')],
	timeZone: [...FOR_LATER, MORE],
	quietHoursZone: [addedText('quietHours')],
	heldBy: FOR_LATER,
	maxDelayMinutes: [...FOR_LATER, addedText('overLimit')],
	overLimit: [added('maxPerNumberPerDay'), added('maxSegmentsPerDay')],
	dateOrder: [addedText('sendAt'), MORE],
	decimalMark: [addedText('onlyIfAboveZero'), MORE],
};

/** These are offered only with 'Show More Options'. */
const SELDOM_NEEDED = [
	...['repeatWindow', 'ignoreOptOuts', 'keepContent', 'useLog', 'maxSegments', 'lenientNumbers'],
	...['flash', 'messageId', 'customArgs', 'planName', 'callbackFormat'],
	...['simplify', 'reference', 'callbackUrl', ...PURPOSES.Speed],
];

function knownName({ name }: INodeProperties): string {
	return ORDER.includes(name) ? name : OTHERS;
}

function labelled(field: INodeProperties): INodeProperties {
	const [purpose] =
		Object.entries(PURPOSES).find(([, names]) => names.includes(knownName(field))) ?? [];
	return purpose ? { ...field, displayName: `${purpose}: ${field.displayName}` } : field;
}

function ruled(
	field: INodeProperties,
	{ show = [], hide }: { show?: readonly Condition[]; hide: readonly Condition[] },
): INodeProperties {
	const displayOptions = {
		show: { ...field.displayOptions?.show, ...Object.fromEntries(show) },
		hide: { ...field.displayOptions?.hide, ...Object.fromEntries(hide) },
	};
	return { ...field, displayOptions };
}

/** Only what n8n needs to list an option and keep its value, since each copy slows the editor's start. */
function bare(field: INodeProperties): INodeProperties {
	if (field.type === 'fixedCollection') return field;
	return pick(field, ['displayName', 'name', 'type', 'default', 'displayOptions']);
}

/** n8n has no "or" between two parameters, so there is a copy for each condition, and one shows at most. */
function shownIfAny(field: INodeProperties, conditions: readonly Condition[]): INodeProperties[] {
	return conditions.map((condition, index) =>
		ruled(index === 0 ? field : bare(field), {
			show: [condition],
			hide: conditions.slice(0, index),
		}),
	);
}

/**
 * n8n drops a hidden option's value as it loads or saves a node. At that moment Options is not yet
 * set, so no condition above holds. This copy matches only then: it keeps the value, and is never shown.
 */
function keeper(field: INodeProperties): INodeProperties {
	return ruled(bare(field), { hide: [['/options', IS_SET]] });
}

/** Offers the option once any condition holds. One that has been added is always shown. */
export function offeredWhen(
	field: INodeProperties,
	conditions: readonly Condition[],
): INodeProperties[] {
	return [...shownIfAny(field, [added(field.name), ...conditions]), keeper(field)];
}

export function optionPanel(fields: readonly INodeProperties[]): INodeProperties[] {
	return sortBy(fields, [(field) => ORDER.indexOf(knownName(field))])
		.map(labelled)
		.flatMap((field) => {
			const conditions = SELDOM_NEEDED.includes(field.name) ? [MORE] : OFFERED_WHEN[field.name];
			if (!conditions) return field;
			return offeredWhen(field, conditions);
		});
}
