import { noop, pick, sumBy } from 'es-toolkit';
import { asFault, attempt, counted, Fault, messageOf } from '../../core/fault';
import { readDryRun, readSend } from '../../editor/send/requests';
import type { Order } from '../../editor/send/requests';
import type { AccountProvider, SendOperation } from '../../providers/common/contract';
import type { Report } from '../../report/lines';
import { rowNumberIn } from '../../report/rowNumbers';
import { reportSend } from '../../report/sendReport';
import { cannotBeAnswered, refuseOptOutChoices } from '../../send/choices';
import { Claims } from '../../send/claim/claims';
import { deliver } from '../../send/deliver/deliver';
import type { DeliveryOptions } from '../../send/deliver/deliver';
import { OptOutLinks } from '../../send/optOutLinks';
import { refuseSeveral } from '../../send/plan/guards';
import { readOptOutList } from '../../send/plan/optOutList';
import { plan } from '../../send/plan/plan';
import { testRequests } from '../../send/plan/testSend';
import { isRefusing, refusalWarning } from '../../receive/registration';
import { unreadWarning } from '../../receive/unread';
import { pacingFor } from '../../send/queuePace';
import { callbackUrlFor, withCallbackUrl } from '../../send/reportRoute';
import { optedOutNumbers } from '../../store/optOuts';
import { publishedTriggers } from '../../store/triggers';
import { resultWriter } from '../../send/results';
import { takeBackOldNumbers } from '../../send/waiting/changedNumbers';
import { takeBackSuperseded } from '../../send/waiting/takeBack';
import { workerRemedy } from '../../send/timetable';
import { timetableOf } from '../../send/waiting/holders';
import type { Excluded, Planned, RowRequest, SendSettings } from '../../send/types';
import { faultIn, withheldRow, isSubmitted } from '../../send/verdicts';
import { readPrice } from '../../sms/price';
import { localTime } from '../../sms/time/dates';
import { sharedQuietZone, storedGuards, withFirstGuards } from './firstGuards';
import { readFunds } from './funds';
import { withOpenGuards } from './openGuards';
import type { Run } from './run';

interface Prepared {
	planned: readonly Planned[];
	delivery: DeliveryOptions;
}

interface Job {
	provider: AccountProvider;
	operation: SendOperation;
	dryRun: boolean;
}

/** Only a schedule to which a number can be added needs the list later. */
async function excludedFrom(
	{ provider }: Job,
	{ policy, requests }: Order,
): Promise<Excluded | undefined> {
	const canAdd = provider.account.operations.some((one) => 'newNumbers' in one);
	if (!canAdd || policy.doNotSendTo.length === 0) return undefined;
	const later = requests.find(
		(request): request is RowRequest =>
			'to' in request &&
			Boolean(policy.quietHours ?? request.timing.asked ?? request.earlierResult),
	);
	// Planning reads the list too, and gives its warnings.
	return later && (await readOptOutList(policy.doNotSendTo, later.numberRules, noop)).stored();
}

function forUpdates({ table }: Run, { policy, requests }: Order): Partial<SendSettings> {
	const first = requests.find((request) => 'to' in request);
	const text = attempt(() => table.parameters.inner('text').slots());
	const slots = text instanceof Fault ? [] : (text?.slots ?? []);
	return {
		allowedCountries: [...(first?.numberRules.allowedCountries ?? [])],
		quietZone: policy.quietHours ? sharedQuietZone(requests) : undefined,
		placeholders: slots.map((slot) =>
			'column' in slot
				? [slot.column, slot.combine, slot.format, slot.language].filter(Boolean).join(':')
				: (slot.dragged?.path.join('.') ?? ''),
		),
	};
}

/** Everything that may refuse the run. None of it can send a message. */
async function prepare(run: Run, job: Job, order: Order): Promise<Prepared> {
	const { provider, operation, dryRun } = job;
	const { requests, policy, list, logRules } = order;
	if (operation.asksOnePerson) refuseSeveral(requests);
	const { rows, warn } = run.table.source;
	const messages = sumBy(requests, (request) => ('to' in request ? request.to.length : 0));
	const pacing = pacingFor(order.pacing, operation, messages, warn);
	const connection = await run.connect(provider, pacing);
	const log = logRules && (await run.openLog(provider));
	const triggers = (await log?.read(publishedTriggers)) ?? [];
	if (triggers.some((trigger) => isRefusing(trigger, run.clock.now())))
		warn(refusalWarning(provider.name));
	const unread = await log?.read(unreadWarning);
	if (unread) warn(`${unread} This warning ends a day after the last such callback.`);
	refuseOptOutChoices(logRules?.choices ?? [], provider, triggers);
	const { credentials } = connection;
	const callbackUrl = callbackUrlFor(triggers, { provider, operation, credentials, messages });
	const timetable = await timetableOf(provider, operation, policy, log);
	if (logRules?.waitsOverLimit && !timetable.hasWorker) {
		throw new Fault(
			'run_stopped',
			`Nothing was sent, because nothing could send the messages that wait for a daily limit. First ${workerRemedy(provider.name)}.`,
		);
	}
	const claims =
		log &&
		new Claims({
			log,
			needsPolling: callbackUrl === null,
			run: { ...logRules, node: run.nodeKey, byHand: run.byHand },
			settings: {
				operation: operation.builtOn ?? operation.operation,
				policy: pick(policy, ['replaceLookalikes', 'quietHours', 'batchSize', 'concurrency']),
				pacing,
				rules: logRules,
				maxSegments: policy.maxSegments,
				excluded: await excludedFrom(job, order),
				...forUpdates(run, order),
			},
			guards: storedGuards(order),
			keyStore: run.keyStore,
			describe: resultWriter({ provider, secrets: connection.secrets }),
			warn,
		});
	const planned = await plan(requests, {
		composer: withCallbackUrl(
			operation.composer(connection.forReading(), { ...policy, dryRun }),
			callbackUrl,
		),
		policy,
		list,
		optedOut: async (numbers) =>
			log && !logRules.ignoreOptOuts
				? await log.read((tx) => optedOutNumbers(tx, numbers))
				: new Set(),
		funds: await readFunds(run, provider, connection.forReading()),
		rowNumberOf: (rowIndex) => rowNumberIn(rows, rowIndex),
		claims,
		links: run.table.hasOptOutLink ? await OptOutLinks.open(log, provider, credentials) : null,
		dryRun,
		timetable,
		nowMs: run.clock.now(),
		warn,
	});
	if (logRules?.choices?.length && cannotBeAnswered(planned, provider))
		warn('Nobody can reply to this sender, so no answers will come. Send from a phone number.');
	if (log && !dryRun) await takeBackSuperseded({ log, provider, connection }, planned);
	return {
		planned,
		delivery: { senderOn: operation.sender, connection, claims, timetable, policy },
	};
}

/** Sends the first texts of the plan to the test phone, and tells of it. Rejects if none could go. */
async function sendTest(run: Run, job: Job, order: Order, list: Prepared): Promise<string> {
	const requests = testRequests(list.planned, order.requests, String(order.testTo));
	if (requests.length === 0) return 'No test was sent, because no row has a text to send.';
	// The same test may be sent again and again, at any hour.
	const { planned, delivery } = await prepare(run, job, {
		...order,
		requests,
		list: { groupByNumber: false, firstNumberOnly: false },
		policy: { ...order.policy, allowDuplicates: true, quietHours: null },
		logRules: order.logRules && {
			...order.logRules,
			repeatWindowMs: 0,
			maxPerNumberPerDay: null,
			waitsOverLimit: false,
		},
	});
	const verdicts = await deliver(planned, delivery);
	const write = resultWriter({ provider: job.provider, secrets: delivery.connection.secrets });
	const problem = verdicts.find(faultIn);
	const why = problem && write(problem).detail;
	if (!verdicts.some(isSubmitted))
		throw new Fault('run_stopped', `Nothing was sent, because the test could not go. ${why}`);
	if (why) run.table.source.warn(`Not every text of the test went. ${why}`);
	const sent = verdicts.filter((verdict) => !faultIn(verdict)).length;
	const { to, sendAtMs } = verdicts[0].message;
	const went = sendAtMs === null ? 'went' : `goes at ${localTime(sendAtMs, run.table.source.zone)}`;
	return `A test of ${counted(sent, 'text')} ${went} to ${to}, and nothing to the list.`;
}

async function readOrder(run: Run, job: Job): Promise<Order> {
	const order = await readSend(run.table, job.operation);
	return withOpenGuards(await withFirstGuards(order, run, job), run, job.operation);
}

/** The life of a message: read → plan → deliver → report. It never rejects. */
export async function send(
	run: Run,
	provider: AccountProvider,
	operation: SendOperation,
): Promise<Report> {
	const mode = await readDryRun(run.table).catch(asFault);
	const job = { provider, operation, dryRun: mode === true };
	const { rows, zone } = run.table.source;
	const isCode = operation.resource === 'verificationCode';
	const reporting = { ...job, isCode, rows, zone, madeAt: () => localTime(run.clock.now(), zone) };

	const refuse = (fault: Fault): Promise<Report> => {
		const refused = rows.map((_, rowIndex) => withheldRow({ rowIndex, fault }));
		return reportSend(refused, { ...reporting, secrets: [] });
	};

	const order = mode instanceof Fault ? mode : await readOrder(run, job).catch(asFault);
	if (order instanceof Fault) return await refuse(order);
	// To the list, a test is a dry run.
	const dryRun = job.dryRun || order.testTo !== null;
	const prepared = await prepare(run, { ...job, dryRun }, order).catch(asFault);
	if (prepared instanceof Fault) return await refuse(prepared);
	const isTest = dryRun && !job.dryRun;
	const testNote = isTest ? await sendTest(run, job, order, prepared).catch(asFault) : undefined;
	if (testNote instanceof Fault) return await refuse(testNote);

	const { planned, delivery } = prepared;
	const verdicts = dryRun ? planned : await deliver(planned, delivery);
	const { connection, claims } = delivery;
	if (claims && !dryRun) {
		await takeBackOldNumbers({ log: claims.log, provider, connection }, verdicts).catch((error) =>
			connection.warn(`Messages to changed numbers may still be waiting. ${messageOf(error)}`),
		);
	}
	const { secrets, credentials } = connection;
	const price = readPrice(credentials);
	return await reportSend(verdicts, { ...reporting, dryRun, testNote, secrets, price });
}
