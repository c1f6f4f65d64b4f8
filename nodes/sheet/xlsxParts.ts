/** What has to be seen to in an XLSX file before SheetJS parses it. */
import { MAX_SHEET_ROWS, tooMany } from './limits';

const WORKSHEET = /worksheets\/[^/]+\.xml$/i;
const FORMULA_CELL =
	/<((?:\w+:)?)c\b([^<>]*)>\s*<\1f\b[^<>]*(?:\/>|>[^<]*<\/\1f>)\s*(?:<\1v\s*\/>|<\1v>([^<]*)<\/\1v>)?\s*<\/\1c>/g;

function worksheets(parts: Map<string, Buffer>): Array<[string, Buffer]> {
	return [...parts].filter(([name]) => WORKSHEET.test(name));
}

/** Column widths and links are not needed, and SheetJS makes an object for each cell that they claim. */
export function blankLayout(parts: Map<string, Buffer>): void {
	for (const [, xml] of worksheets(parts)) {
		for (const tag of ['cols', 'hyperlinks']) {
			const [start, end] = [xml.indexOf(`<${tag}>`), xml.indexOf(`</${tag}>`)];
			if (start >= 0 && end > start) xml.fill(' ', start, end + `</${tag}>`.length);
		}
	}
}

/** Parsing a million rows only to refuse them would take a long time. */
export function refuseLongSheets(parts: Map<string, Buffer>): void {
	for (const [, xml] of worksheets(parts)) {
		let filledRows = 0;
		for (let at = 0; (at = xml.indexOf('</v>', at)) >= 0 && (at = xml.indexOf('</row>', at)) >= 0;)
			if (++filledRows > MAX_SHEET_ROWS) throw tooMany('rows');
	}
}

/**
 * A program that writes formulas cannot work them out, and leaves their results out or as 0.
 * They become errors, so that nobody is told that they owe nothing. Says whether there were any.
 */
export function markUncalculated(parts: Map<string, Buffer>): boolean {
	const asksToCalculate = /fullCalcOnLoad="(?:1|true)"/.test(String(parts.get('xl/workbook.xml')));
	let found = false;
	for (const [name, bytes] of worksheets(parts)) {
		if (!['<f>', '<f ', ':f>'].some((tag) => bytes.includes(tag))) continue;
		const xml = bytes.toString('latin1');
		const areStandIns =
			asksToCalculate &&
			[...xml.matchAll(FORMULA_CELL)].every(
				([, , , result]) => !Number(result ?? 0) && (result ?? '').length < 2,
			);
		const marked = xml.replace(
			FORMULA_CELL,
			(cell, prefix: string, attributes: string, result?: string) => {
				if (
					!areStandIns &&
					(result || (attributes.includes('t="str"') && cell.includes(`<${prefix}v`)))
				)
					return cell;
				found = true;
				return `<${prefix}c${attributes.replace(/ t="\w*"/, '')} t="e"><${prefix}v>#N/A</${prefix}v></${prefix}c>`;
			},
		);
		parts.set(name, Buffer.from(marked, 'latin1'));
	}
	return found;
}
