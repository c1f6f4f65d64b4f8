import { once } from 'es-toolkit';
import { plainDigits } from '../../core/digits';
import { each } from '../../core/eventLoop';
import { quoted } from '../../core/fault';
import { withoutAccents } from '../../core/normalise';
import { dateOrderOf, yearLastIn } from '../time/calendarDay';
import type { DateOrder } from '../time/calendarDay';
import { decimalMarkOf, readAmount } from './amounts';
import type { DecimalMark } from './amounts';
import { suspectValues } from './damage';

const DATE_NAME =
	/\b(?:dates?|due|dob|birthday|born|deadline|expir\w*|appointment|day|when|until|fecha|vencimi?ento|data|echeance|datum)\b|日期|到期/;
const TIME_NAME = /\b(?:time|heure|hora|horario|uhrzeit)\b|时间/;
const AMOUNT_NAME =
	/\b(?:amount|amt|balance|total|fees?|sum|price|rent|montant|monto|valor)\b|金额/;
/** Narrower than an amount: a total or a sum may be of marks or of kilos. */
const MONEY_NAME =
	/\b(?:amount|amt|balance|fees?|price|rent|arrears|owed|debt|cost|montant|monto|solde|saldo|betrag)\b|金额|余额/;
/** The years 1941 to 2091. */
const DAY_NUMBER = /^(?:1[5-9]|[2-6]\d)\d{3}(?:\.\d+)?$/;

/** The part of a cell that shows how its column is written. A long column has few different ones. */
const CLUES = {
	date: (text: string): string => yearLastIn(plainDigits(text)),
	// Amounts that differ only in their digits show the same decimal mark.
	amount: (text: string): string => text.replace(/[1-9]|(?<=\d)0/g, '1'),
};

export type Clue = keyof typeof CLUES;

/** What a column's cells tell about each other. Each answer is worked out once, when it is first needed. */
export class Column {
	/** A cell that is stored as a number has no spelling to learn from. */
	private readonly texts = once(() => this.cells().filter((cell) => typeof cell === 'string'));

	private readonly words = once(() =>
		withoutAccents(this.name.replace(/(?<=[a-z])(?=[A-Z])|_/g, ' ')).toLowerCase(),
	);

	private readonly clues = new Map<Clue, Set<string>>();

	readonly dateOrder = once((): DateOrder | null => dateOrderOf(this.cluesTo('date')));

	private readonly amounts = once(() =>
		this.cluesTo('amount').flatMap((shape) => readAmount(shape) ?? []),
	);

	readonly decimalMark = once((): DecimalMark | 'mixed' | null => decimalMarkOf(this.amounts()));

	readonly hasSeveralCurrencies = once(
		() => new Set(this.amounts().flatMap(({ currency }) => currency ?? [])).size > 1,
	);

	readonly isMoney = once(() => MONEY_NAME.test(this.words()));

	readonly suspectValues = once(() => suspectValues(this.texts()));

	/** Reading a date is slow, and most lists repeat a few. */
	readonly datesRead = new Map<string, string>();

	constructor(
		readonly name: string,
		private readonly cells: () => readonly unknown[],
	) {}

	/** Collects the clues a slice at a time, since reading a long column in one go would stall n8n. */
	async readAhead(clue: Clue): Promise<void> {
		if (this.clues.has(clue)) return;
		const found = new Set<string>();
		await each(this.texts(), (text) => found.add(CLUES[clue](text)));
		this.clues.set(clue, found);
	}

	private cluesTo(clue: Clue): string[] {
		return [...(this.clues.get(clue) ?? new Set(this.texts().map(CLUES[clue])))];
	}

	/** Warns of a cell without a format that looks like a spreadsheet's number for a date or a time. */
	storedDateWarning(text: string): string | null {
		const isDay = DAY_NUMBER.test(text);
		if (!isDay && !/^0\.\d+$/.test(text)) return null;
		const words = this.words();
		const isNamedSo = TIME_NAME.test(words) || (isDay && DATE_NAME.test(words));
		if (!isNamedSo || AMOUNT_NAME.test(words)) return null;
		const format = isDay ? 'date' : 'time';
		return `The column ${quoted(this.name)} seems to hold a spreadsheet's numbers for ${format}s, which go out as bare numbers. To send the ${format}, write {$${this.name}:${format}}.`;
	}
}
