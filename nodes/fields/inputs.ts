// An operation declares each input once: its field in the editor, and how a row's value is read.
import type { INodeProperties } from 'n8n-workflow';
import { numberOf } from '../core/data';
import { Fault } from '../core/fault';
import type { NumberRules, PhoneNumber } from '../sms/phone/number';
import type { Content } from '../sms/text/content';
import { collectionField } from './fields';

/** What one field holds for one row. Every reader may throw a Fault. */
export interface FieldValue {
	/** Whether the author put anything in the field. */
	readonly isSet: boolean;
	/** Whether it has no placeholder and no expression, and so is the same in every row. */
	readonly isFixed: boolean;
	/** Placeholders are left as they are. */
	asWritten(): string;
	/** The same for a message's text, which is refused if it names a column in braces. */
	asPlainMessage(): string;
	/** Placeholders are filled, and the result is trimmed. */
	withColumns(): string;
	/** A personalised text as typed parts and values. A preset wins over a column of its name. */
	inPieces(presets?: Readonly<Record<string, string>>): Content;
	/** Placeholders are filled, and a blank cell is no fault. */
	forSearching(): string;
	flag(): boolean;
	/** A future moment in epoch milliseconds, or null where none is asked for. */
	futureTime(): number | null;
	/** Phone numbers as the sheet stores them. May be blank. */
	numberCell(): unknown;
	numberRules(): NumberRules;
	/** The numbers in the field, after the number checks. */
	numbers(): PhoneNumber[];
	/** Gives a reader of the row's columns, each as text. */
	columns(): (name: string) => string;
	/** Shows a warning beside the node's output. */
	warn(message: string): void;
	/** A field inside this collection. */
	inner(name: string): FieldValue;
	innerNames(): string[];
	/** Another field of the node. */
	neighbour(name: string): FieldValue;
	/** The entries of this list. */
	entries(): FieldValue[];
}

export interface Declaration {
	readonly field: INodeProperties;
	/** False where the editor leaves the field out, so that it reads as not set. */
	readonly isOffered?: boolean;
}

/** An input that each row has its own value of. */
export interface Input<T = unknown> extends Declaration {
	read(value: FieldValue): T;
}

export type Inputs = Readonly<Record<string, Input>>;

export type Values<I extends Readonly<Record<string, { read(value: never): unknown }>>> = {
	readonly [Name in keyof I]: ReturnType<I[Name]['read']>;
};

export function input<T>(field: INodeProperties, read: (value: FieldValue) => T): Input<T> {
	return { field, read };
}

export function offeredIf<D extends Declaration>(isOffered: boolean, declaration: D): D {
	return { ...declaration, isOffered };
}

export function fieldsFor(declared: Readonly<Record<string, Declaration>> = {}): INodeProperties[] {
	return Object.values(declared).flatMap(({ field, isOffered = true }) => (isOffered ? field : []));
}

export function readInputs<I extends Inputs>(inputs: I, holder: FieldValue): Values<I> {
	const values: Record<string, unknown> = {};
	for (const name in inputs)
		values[name] = inputs[name].read(holder.inner(inputs[name].field.name));
	return values as Values<I>;
}

export function requireFilled(text: string, label: string): string {
	if (text !== '') return text;
	throw new Fault('missing_value', `'${label}' is blank for this row. Fill it in.`);
}

/** A notice, or a field such as 'Default Country' that only changes how others are read. */
export function shown(field: INodeProperties): Input<undefined> {
	return input(field, () => undefined);
}

export function writtenText(field: INodeProperties): Input<string> {
	return input(field, (value) => value.asWritten());
}

/** Empty where the field or the row's cell is blank. */
export function filledText(field: INodeProperties): Input<string> {
	return input(field, (value) => value.withColumns());
}

export function requiredText(field: INodeProperties): Input<string> {
	const read = (value: FieldValue): string => requireFilled(value.withColumns(), field.displayName);
	return input({ ...field, required: true }, read);
}

/** The author may leave the field out, but once it is there each row needs a value. */
export function optionalText(field: INodeProperties): Input<string | undefined> {
	const { read } = requiredText(field);
	return input(field, (value) => (value.isSet ? read(value) : undefined));
}

export function flag(field: INodeProperties): Input<boolean> {
	return input(field, (value) => value.flag());
}

export function futureTime(field: INodeProperties): Input<number | null> {
	return input(field, (value) => value.futureTime());
}

/** A number within the field's own bounds, or the field's default where it is not set. */
export function boundedNumber(field: INodeProperties): Input<number> {
	const { minValue = 0, maxValue = Infinity } = field.typeOptions ?? {};
	const span =
		maxValue === Infinity ? `of at least ${minValue}` : `from ${minValue} to ${maxValue}`;
	return input(field, (value) => {
		const number = numberOf(value.isSet ? value.withColumns() : field.default);
		if (number !== null && number >= minValue && number <= maxValue) return number;
		throw new Fault(
			'invalid_setting',
			`'${field.displayName}' must be a number ${span}. Correct it.`,
		);
	});
}

/** The same input with another look, such as a different description. */
export function restyled<T>(original: Input<T>, change: Partial<INodeProperties>): Input<T> {
	return { ...original, field: { ...original.field, ...change } };
}

export function updateFields<I extends Inputs>(inputs: I): Input<Values<I>> {
	return input(collectionField('Update Fields', 'updateFields', fieldsFor(inputs)), (value) =>
		readInputs(inputs, value),
	);
}

type Lists = Readonly<Record<string, { displayName: string; inputs: Inputs }>>;

type ListValues<L extends Lists> = { readonly [Name in keyof L]: Array<Values<L[Name]['inputs']>> };

/** Lists that the author adds entries to, each entry with the same inputs. */
export function entryLists<L extends Lists>(
	basics: Pick<INodeProperties, 'displayName' | 'name' | 'placeholder' | 'description'>,
	lists: L,
): Input<ListValues<L>> {
	const named = Object.entries(lists);
	const field: INodeProperties = {
		...basics,
		type: 'fixedCollection',
		typeOptions: { multipleValues: true },
		default: {},
		options: named.map(([name, { displayName, inputs }]) => ({
			displayName,
			name,
			values: fieldsFor(inputs),
		})),
	};
	return input(field, (value) => {
		const read = named.map(([name, { inputs }]) => [
			name,
			value
				.inner(name)
				.entries()
				.map((entry) => readInputs(inputs, entry)),
		]);
		return Object.fromEntries(read) as ListValues<L>;
	});
}
