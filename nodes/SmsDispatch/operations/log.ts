import { omit, uniq, zip } from 'es-toolkit';
import { collectionField, toggleField } from '../../fields/fields';
import { fieldsFor, flag, input, offeredIf, readInputs, restyled } from '../../fields/inputs';
import type { Input, Inputs, Values } from '../../fields/inputs';
import type { AccountProvider, RowResult } from '../../providers/common/contract';
import type { Fields } from '../../core/data';
import { mapEach } from '../../core/eventLoop';
import { counted } from '../../core/fault';
import type { AccountOperation } from './kinds';
import { IN_EVERY_LOGGED_MESSAGE, simplified } from '../../report/simplify';
import { simplifyField } from '../../editor/send/outputs';
import type { Run } from './run';
import {
	answerFilter,
	campaignFilter,
	countryInput,
	groupByOption,
	limitInput,
	numbersFilter,
	returnAllField,
	sinceFilter,
	stateFilter,
	timeSpan,
	untilFilter,
} from '../../editor/logInputs';
import { pollAccount } from '../../receive/poll';
import { inboxPage, MAX_PAGE_REPLIES } from '../../report/files/inboxPage';
import { groupsOf } from '../../report/groups';
import type { Grouping } from '../../report/groups';
import { EMPTY_INBOX, readInbox } from '../../report/inbox';
import type { Inbox } from '../../report/inbox';
import { reportOf } from '../../report/lines';
import { listMessages } from '../../report/loggedMessages';
import type { LoggedMessage } from '../../report/loggedMessages';
import { costHint, reportLog } from '../../report/logReport';
import { providerOfOwner } from '../../providers/registry';
import { publishedTriggers } from '../../store/triggers';
import type { Log } from '../../store/log';
import { erase as eraseNumbers } from '../../store/erase';
import type { Erased } from '../../store/erase';
import type { MessageFilter } from '../../store/search';
import { keptNotice } from '../../send/waiting/takeBack';
import { personKey } from '../../store/schema/keys';
import { cancelOperation, cancelWaiting, scheduleIdsOf } from './cancelWaiting';
import { inSteps, listingOperation, numbersOperation } from './onLog';

interface Question {
	filter: MessageFilter;
	isRefreshed: boolean;
}

interface ListQuestion extends Question {
	limit: number | null;
	isSimple: boolean;
}

interface SummaryQuestion extends Question {
	by: Grouping | undefined;
}

function refreshOption(provider: AccountProvider): Input<boolean> {
	const field = toggleField(
		'Refresh',
		'refresh',
		'Whether to first ask the provider for the reports and replies that have not arrived yet. Without this option, it is asked.',
	);
	return offeredIf(
		provider.account.poller !== undefined,
		input({ ...field, default: true }, (value) => !value.isSet || value.flag()),
	);
}

/** Brings the log up to date. If the provider fails, the log is still shown, with a warning. */
async function refresh(
	provider: AccountProvider,
	questions: Question[],
	log: Log,
	run: Run,
): Promise<void> {
	const filters = questions.flatMap(({ filter, isRefreshed }) => (isRefreshed ? filter : []));
	if (filters.length === 0) return;
	const { warn } = run.table.source;
	const connection = await run.connect(provider);
	const fault = await pollAccount({ provider, connection, log, scope: 'all', filters, warn });
	// A provider may refuse polls while it sends callbacks, and then the trigger keeps the log.
	const hasTrigger = (await log.read(publishedTriggers)).some(({ kind }) => kind !== 'link');
	if (!fault || (fault.reason === 'not_allowed' && hasTrigger)) return;
	warn(
		`This may be out of date, because ${provider.name} could not be asked for news. ${fault.message}`,
	);
}

/** As in a send's result, a column that happens to be called sms is kept beside it. */
function itemOf({ row, sms: whole }: LoggedMessage, isSimple: boolean): Fields {
	const sms = isSimple ? simplified(whole, IN_EVERY_LOGGED_MESSAGE) : whole;
	return { ...row, sms, ...(row.sms !== undefined && { smsInput: row.sms }) };
}

interface ListInputs<Filters extends Inputs> extends Inputs {
	returnAll: Input<boolean>;
	limit: Input<number>;
	filters: Input<Values<Filters>>;
}

function listInputs<Filters extends Inputs>(
	provider: AccountProvider,
	filters: Filters,
): ListInputs<Filters> {
	const field = collectionField('Filters', 'filters', fieldsFor(filters));
	return {
		returnAll: flag(returnAllField),
		limit: limitInput,
		filters: input({ ...field, placeholder: 'Add filter' }, (value) => readInputs(filters, value)),
		country: countryInput(provider),
	};
}

function warnOfLimit({ table }: Run, limit: number): void {
	table.source.warn(`The log has more than these ${limit}. Turn on 'Return All' for the rest.`);
}

function getAll(provider: AccountProvider): AccountOperation {
	const filters = {
		to: numbersFilter,
		campaign: campaignFilter,
		state: stateFilter,
		answer: answerFilter,
		since: sinceFilter,
		until: untilFilter,
	};
	return listingOperation(provider, {
		resource: 'log',
		operation: 'getAll',
		inputs: listInputs(provider, filters),
		options: {
			isRefreshed: refreshOption(provider),
			isSimple: input(simplifyField, (value) => !value.isSet || value.flag()),
		},
		question: (
			{ filters: { since, until, ...filter }, returnAll, limit, ...options },
			{ table },
		): ListQuestion => ({
			filter: { ...filter, ...timeSpan({ since, until }, table.source.zone) },
			limit: returnAll ? null : limit,
			isRefreshed: options.isRefreshed,
			isSimple: options.isSimple,
		}),
		prepare: (...asked) => refresh(provider, ...asked),
		async answer({ filter, limit, isSimple }: ListQuestion, log, run) {
			const messages = await listMessages(log, filter, limit === null ? undefined : limit + 1);
			if (limit !== null && messages.length > limit) warnOfLimit(run, limit);
			return await mapEach(messages.slice(0, limit ?? Infinity), (one) => ({
				entry: itemOf(one, isSimple),
			}));
		},
		identify: ({ sms }) => (sms as LoggedMessage['sms']).logId,
	});
}

function getReplies(provider: AccountProvider): AccountOperation {
	const filters = {
		from: restyled(numbersFilter, { displayName: 'From', name: 'from' }),
		campaign: campaignFilter,
		since: sinceFilter,
		until: untilFilter,
	};
	const pageOf = (inbox: Inbox, { table, clock }: Run): string =>
		inboxPage(inbox, { providerName: provider.name, zone: table.source.zone, nowMs: clock.now() });
	return listingOperation(provider, {
		resource: 'log',
		operation: 'getReplies',
		inputs: listInputs(provider, filters),
		options: { isRefreshed: refreshOption(provider) },
		question: (
			{ filters: { from, campaign, ...span }, returnAll, limit, isRefreshed },
			{ table },
		) => ({
			filter: { to: from, campaign, ...timeSpan(span, table.source.zone) },
			limit: returnAll ? null : limit,
			isRefreshed,
		}),
		prepare: (...asked) => refresh(provider, ...asked),
		async answer({ filter, limit }: Omit<ListQuestion, 'isSimple'>, log, run) {
			const wanted = limit ?? Infinity;
			const inbox = await readInbox(log, filter, Math.max(wanted, MAX_PAGE_REPLIES));
			if (inbox.total > wanted) warnOfLimit(run, wanted);
			return await mapEach(inbox.replies.slice(0, wanted), (reply, index) => ({
				entry: omit(reply, ['raw']),
				inbox: index === 0 ? (): string => pageOf(inbox, run) : undefined,
			}));
		},
		identify: ({ eventId }) => String(eventId),
		conclude(lines, run) {
			// The next node would take an item for a reply, so an empty inbox gives one only on request.
			if (lines.length > 0 || !run.alwaysOutputs) return reportOf(lines);
			const rowIndexes = [...run.table.source.rows.keys()];
			return reportOf([{ entry: {}, rowIndexes, inbox: () => pageOf(EMPTY_INBOX, run) }]);
		},
	});
}

function summarise(provider: AccountProvider): AccountOperation {
	return listingOperation(provider, {
		resource: 'log',
		operation: 'summarise',
		inputs: { campaign: campaignFilter },
		options: {
			since: sinceFilter,
			until: untilFilter,
			by: groupByOption,
			isRefreshed: refreshOption(provider),
		},
		question: ({ campaign, by, isRefreshed, ...span }, { table }): SummaryQuestion => ({
			filter: { campaign, ...timeSpan(span, table.source.zone) },
			by,
			isRefreshed,
		}),
		prepare: (...asked) => refresh(provider, ...asked),
		async answer({ filter: whole, by }: SummaryQuestion, log, { table, clock }) {
			const { zone } = table.source;
			const subject = { log, providerName: provider.name, zone, nowMs: clock.now() };
			const lines = [];
			for (const group of await log.read((tx) => groupsOf(tx, whole, { by, zone })))
				lines.push(await reportLog({ ...subject, ...group, isGrouped: by !== undefined }));
			return lines;
		},
		conclude: (lines) => ({ lines, summary: costHint(lines) }),
	});
}

function erasedResult({ messages, replies, otherOwners }: Erased): RowResult {
	const holders = uniq(otherOwners.flatMap((owner) => providerOfOwner(owner) ?? []));
	const here =
		messages + replies > 0
			? `The number was erased from what this account sent and received, with ${counted(messages, 'message')}. An opt-out still holds.`
			: 'This account has no messages or replies for this number, so none were erased here.';
	const names = holders.map(({ name }) => name).join(' and ');
	const elsewhere =
		names &&
		` Another account still holds the person: erase them with its ${names} credential too.`;
	return { detail: here + elsewhere, messages, replies, stillHeldBy: holders.map(({ id }) => id) };
}

function erase(provider: AccountProvider): AccountOperation {
	return numbersOperation(provider, {
		resource: 'log',
		operation: 'erase',
		blank: {
			messages: null,
			replies: null,
			stillHeldBy: null,
			cancelled: null,
			notTakenBack: null,
		},
		async act(log, numbers, run) {
			// This comes first, since a provider needs the number to take a message back.
			const outcomes = await cancelWaiting({ run, provider, log }, { to: numbers });
			const distinct = uniq(numbers);
			const erased = await inSteps(distinct, (some) => log.write((tx) => eraseNumbers(tx, some)));
			await log.scrub(distinct);
			const byNumber = new Map(zip(distinct, erased));
			return await mapEach(numbers, (number) => {
				const { cancelled = [], kept = [] } = outcomes.get(personKey(number)) ?? {};
				const { detail, ...result } = erasedResult(byNumber.get(number) as Erased);
				return {
					detail:
						kept.length > 0
							? `${detail} Of its waiting messages, ${keptNotice(kept, provider.name)}`
							: detail,
					...result,
					cancelled: cancelled.length,
					notTakenBack: scheduleIdsOf(kept),
				};
			});
		},
	});
}

export function logOperations(provider: AccountProvider): AccountOperation[] {
	return [
		getAll(provider),
		...(provider.callbacks.optOutReplies ? [getReplies(provider)] : []),
		summarise(provider),
		cancelOperation(provider),
		erase(provider),
	];
}
