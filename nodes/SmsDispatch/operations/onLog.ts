// How the rows of a run become calls on the log, and the answers lines.
import { chunk } from 'es-toolkit';
import { lineOf, reportOf } from '../../report/lines';
import type { EntryLine, Line, Report } from '../../report/lines';
import type { Log } from '../../store/log';
import type { Inputs, Values } from '../../fields/inputs';
import type { AccountProvider, RowResult } from '../../providers/common/contract';
import type { Fields } from '../../core/data';
import { each, eachIndex, mapEach } from '../../core/eventLoop';
import { attempt, Fault } from '../../core/fault';
import type { Reading } from '../../sms/phone/cell';
import type { AccountOperation } from './kinds';
import { readQuery } from '../../editor/read/query';
import type { Run } from './run';
import { countryInput, numbersInput } from '../../editor/logInputs';

type Named = Pick<AccountOperation, 'resource' | 'operation'>;

interface OnNumbers extends Named {
	blank: Fields;
	/** Gets all the run's numbers at once, and gives an answer for each. */
	act(log: Log, numbers: string[], run: Run): Promise<RowResult[]>;
}

/** Other work gets its turn between two writes. */
const NUMBERS_PER_STEP = 2000;

/** Does the work for a long list of numbers in steps, and joins what they give. */
export async function inSteps<T>(
	numbers: readonly string[],
	step: (some: string[]) => Promise<T[]>,
): Promise<T[]> {
	const given: T[][] = [];
	for (const some of chunk(numbers, NUMBERS_PER_STEP)) given.push(await step(some));
	return given.flat();
}

/** An operation that does something for each number of each row. */
export function numbersOperation(
	provider: AccountProvider,
	{ act, ...spec }: OnNumbers,
): AccountOperation {
	const inputs = { to: numbersInput, country: countryInput(provider) };
	const blank = { to: null, ...spec.blank };
	async function run(given: Run): Promise<Report> {
		const rows = await readQuery(given.table, { inputs });
		const readings = rows.flatMap((values, rowIndex) =>
			(values instanceof Fault ? [values] : (values.to as Reading[])).map((reading) => ({
				reading,
				rowIndex,
			})),
		);
		const numbers = readings.flatMap(({ reading }) => (reading instanceof Fault ? [] : reading.to));
		const answers =
			numbers.length > 0 ? await act(await given.openLog(provider), numbers, given) : [];
		let next = 0;
		return reportOf(
			await mapEach(readings, ({ reading, rowIndex }) => {
				const outcome = reading instanceof Fault ? reading : { ...answers[next++], to: reading.to };
				return lineOf(rowIndex, outcome, { provider: provider.id, blank });
			}),
		);
	}
	return { kind: 'account', ...spec, inputs, blank, run };
}

type Answer = Array<Omit<EntryLine, 'rowIndexes'>>;

interface Listing<I extends Inputs, O extends Inputs, Question, Prepared> extends Named {
	inputs: I;
	options?: O;
	/** What a row asks. Rows that ask the same share one answer. May throw a Fault. */
	question(values: Values<I & O>, run: Run): Question;
	/** What is done once for all the questions. */
	prepare(questions: Question[], log: Log, run: Run): Promise<Prepared>;
	answer(question: Question, log: Log, run: Run, prepared: Prepared): Promise<Answer> | Answer;
	/** An entry is given once, even if several questions find it: it may go on to a send. */
	identify?(entry: Fields): string;
	/** Makes the report of a run in which no row has failed. */
	conclude?(lines: EntryLine[], run: Run): Report;
}

/** An operation whose items come from the log, and not from the rows. */
export function listingOperation<
	I extends Inputs,
	Question,
	Prepared,
	O extends Inputs = Record<never, never>,
>(
	provider: AccountProvider,
	{
		question,
		prepare,
		answer,
		identify,
		conclude = reportOf,
		...spec
	}: Listing<I, O, Question, Prepared>,
): AccountOperation {
	async function run(given: Run): Promise<Report> {
		const failures: Line[] = [];
		const asked = new Map<string, { question: Question; rowIndexes: number[] }>();
		const rows = await readQuery(given.table, spec);
		await eachIndex(rows.length, (rowIndex) => {
			const values = rows[rowIndex];
			const own =
				values instanceof Fault ? values : attempt(() => question(values as Values<I & O>, given));
			if (own instanceof Fault) {
				failures.push(lineOf(rowIndex, own, { provider: provider.id }));
				return;
			}
			const key = JSON.stringify(own);
			const shared = asked.get(key) ?? { question: own, rowIndexes: [] };
			asked.set(key, shared);
			shared.rowIndexes.push(rowIndex);
		});

		const log = await given.openLog(provider);
		const distinct = [...asked.values()];
		const questions = distinct.map((one) => one.question);
		const prepared = await prepare(questions, log, given);
		const found = new Map<unknown, EntryLine>();
		await eachIndex(distinct.length, async (index) => {
			const { rowIndexes } = distinct[index];
			await each(await answer(questions[index], log, given, prepared), (line) => {
				const key = identify?.(line.entry) ?? line;
				if (!found.has(key)) found.set(key, { ...line, rowIndexes });
			});
		});
		const lines = [...found.values()];
		return failures.length > 0 ? reportOf([...lines, ...failures]) : conclude(lines, given);
	}
	return { kind: 'account', ...spec, blank: {}, run };
}
