// A stored parameter, and its text split into what the author typed and the slots that rows fill.
import { ExpressionParser } from 'n8n-workflow';
import { memoize, once } from 'es-toolkit';
import { fieldsOf, isFields, listOf } from '../../core/data';
import { parseTemplate } from '../../sms/text/placeholders';
import type { Placeholder } from '../../sms/text/placeholders';
import { readDraggedColumn } from './expressions';
import type { DraggedColumn } from './expressions';

/** One `{{ }}` of an expression. */
export interface CodeSlot {
	code: string;
	dragged: DraggedColumn | null;
}

export type Slot = Placeholder | CodeSlot;

/** There is one more literal than slots. */
export interface SlottedText {
	literals: string[];
	slots: Slot[];
}

export function codeSlot(inner: string): CodeSlot {
	return { code: `{{${inner}}}`, dragged: readDraggedColumn(inner) };
}

export function slotPlaceholders(text: string): SlottedText {
	const { literals, placeholders } = parseTemplate(text);
	return { literals, slots: placeholders };
}

/** Placeholders are filled only where the author typed them, never inside an expression. */
function slotField(text: unknown, slotTyped: (typed: string) => SlottedText): SlottedText | null {
	if (typeof text !== 'string') return null;
	if (!text.startsWith('=')) return slotTyped(text);
	const slotted: SlottedText = { literals: [''], slots: [] };
	for (const chunk of ExpressionParser.splitExpression(text.slice(1))) {
		const { literals, slots } =
			chunk.type === 'code'
				? { literals: ['', ''], slots: [codeSlot(chunk.text)] }
				: slotTyped(chunk.text);
		slotted.literals[slotted.literals.length - 1] += literals[0];
		slotted.literals.push(...literals.slice(1));
		slotted.slots.push(...slots);
	}
	return slotted;
}

/** Whether one slot is the whole field. */
export function isLone({ literals, slots }: SlottedText): boolean {
	return slots.length === 1 && literals[0].trim() === '' && literals[1].trim() === '';
}

/** It is parsed once for all rows. */
export class Parameter {
	readonly raw: unknown;

	/** Whether the author put anything in the field. */
	readonly isSet: boolean;

	readonly inner = memoize((name: string) => new Parameter(fieldsOf(this.raw)[name]));

	readonly entries = once((): Parameter[] => listOf(this.raw).map((entry) => new Parameter(entry)));

	/** Null for a value that is not text, such as a number or a list. */
	readonly slots = memoize(() => slotField(this.raw, slotPlaceholders));

	/** Like `slots`, with placeholders left as typed text. */
	readonly codeSlots = memoize(() =>
		slotField(this.raw, (text) => ({ literals: [text], slots: [] })),
	);

	/** Whether it has no placeholder or expression, and so is the same for every row. */
	get isFixed(): boolean {
		return !this.slots()?.slots.length;
	}

	constructor(stored: unknown) {
		const isLocator = isFields(stored) && 'mode' in stored;
		const raw = isLocator ? stored.value : stored;
		this.raw = raw;
		this.isSet = typeof raw === 'string' ? !/^=?\s*$/.test(raw) : raw !== undefined && raw !== null;
	}
}
