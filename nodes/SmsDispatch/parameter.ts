import { ExpressionParser } from 'n8n-workflow';
import type { IExecuteFunctions } from 'n8n-workflow';
import { fieldsOf, isBlank, isFields } from '../sms/data';
import { remember } from '../sms/remember';
import { parseTemplate } from '../sms/text/placeholders';
import type { Placeholder } from '../sms/text/placeholders';
import { readDraggedColumn, wholeColumn } from './draggedColumn';
import type { DraggedColumn } from './draggedColumn';

export interface CodeSlot {
	code: string;
	dragged: DraggedColumn | null;
}

/** What goes between two typed pieces of text: a column, or a piece of an expression. */
export type Slot = Placeholder | CodeSlot;

export interface SlottedText<S = Slot> {
	literals: string[];
	slots: S[];
}

/** Placeholders are filled only where the author typed them, never inside an expression. */
function slotExpression<S>(
	expression: string,
	slotTyped: (text: string) => SlottedText<S>,
): SlottedText<S | CodeSlot> {
	const slotted: SlottedText<S | CodeSlot> = { literals: [''], slots: [] };
	for (const chunk of ExpressionParser.splitExpression(expression)) {
		const { literals, slots } =
			chunk.type === 'code'
				? {
						literals: ['', ''],
						slots: [{ code: `{{${chunk.text}}}`, dragged: readDraggedColumn(chunk.text) }],
					}
				: slotTyped(chunk.text);
		slotted.literals[slotted.literals.length - 1] += literals[0];
		slotted.literals.push(...literals.slice(1));
		slotted.slots.push(...slots);
	}
	return slotted;
}

export function isLone({ literals, slots }: SlottedText): boolean {
	return slots.length === 1 && literals[0].trim() === '' && literals[1].trim() === '';
}

export function slotText(text: string): SlottedText {
	const { literals, placeholders } = parseTemplate(text);
	return { literals, slots: placeholders };
}

function varies(cells: unknown[]): boolean {
	const filled = [...new Set(cells)].filter((cell) => !isBlank(cell));
	return new Set(filled.map((cell) => JSON.stringify(cell))).size > 1;
}

/** One of the node's parameters. A literal is read once, not for every row. */
export class Parameter {
	readonly isExpression: boolean;

	private slotted: SlottedText | undefined;

	private codeSlotted: SlottedText<CodeSlot> | undefined;

	constructor(
		private readonly context: IExecuteFunctions,
		private readonly path: string,
		readonly raw: unknown,
	) {
		this.isExpression = typeof raw === 'string' ? raw.startsWith('=') : false;
	}

	get isSet(): boolean {
		return typeof this.raw === 'string'
			? !/^=?\s*$/.test(this.raw)
			: this.raw !== undefined && this.raw !== null;
	}

	/** With expressions evaluated, and placeholders left as they are. */
	value(rowIndex: number): unknown {
		return this.isExpression ? this.context.getNodeParameter(this.path, rowIndex) : this.raw;
	}

	evaluate(code: string, rowIndex: number): unknown {
		return this.context.evaluateExpression(code, rowIndex);
	}

	/** Every cell of the column, if the field holds a dragged column and nothing else. */
	draggedCells(): unknown[] | null {
		const slotted = this.codeSlots();
		const dragged = slotted && isLone(slotted) ? slotted.slots[0].dragged : null;
		return dragged && wholeColumn(this.context, dragged);
	}

	/** Whether a dragged column gives this run's rows more than one value. */
	variesByRow(): boolean {
		return (this.codeSlots()?.slots ?? []).some(({ code, dragged }) => {
			if (!dragged || !varies(wholeColumn(this.context, dragged))) return false;
			// In a loop, all rows of a turn can stem from one of another node's items.
			return (
				dragged.node === null ||
				varies(this.context.getInputData().map((_, rowIndex) => this.evaluate(code, rowIndex)))
			);
		});
	}

	/** Null for a value that is not text, such as a number or a list. */
	slots(): SlottedText | null {
		if (typeof this.raw !== 'string') return null;
		return (this.slotted ??= this.isExpression
			? slotExpression(this.raw.slice(1), slotText)
			: slotText(this.raw));
	}

	/** Like `slots`, with placeholders left as typed text. Null unless this is an expression. */
	codeSlots(): SlottedText<CodeSlot> | null {
		if (!this.isExpression) return null;
		return (this.codeSlotted ??= slotExpression<never>(String(this.raw).slice(1), (text) => ({
			literals: [text],
			slots: [],
		})));
	}
}

/** Finds a parameter by a path such as `options.sendAt` or `variables.values[0].name`. */
export function parameterFinder(context: IExecuteFunctions): (path: string) => Parameter {
	const { parameters } = context.getNode();
	return remember((path: string) => {
		const raw = path
			.split(/[.[\]]+/)
			.filter(Boolean)
			.reduce<unknown>(
				(holder, key) => (Array.isArray(holder) ? holder[Number(key)] : fieldsOf(holder)[key]),
				parameters,
			);
		const isLocator = isFields(raw) && 'mode' in raw;
		return isLocator
			? new Parameter(context, `${path}.value`, raw.value)
			: new Parameter(context, path, raw);
	});
}
