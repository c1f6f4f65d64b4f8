import type { Cell, SheetRow } from './types';

export const ROW_NUMBER = 'row_number';

/** Gives each line's cells their names. A line starts with its row's number. */
export function namedRows(columns: readonly string[], lines: readonly Cell[][]): SheetRow[] {
	return lines.map((line) => {
		const row: SheetRow = { [ROW_NUMBER]: line[0] };
		for (let column = 0; column < columns.length; column++) row[columns[column]] = line[column + 1];
		return row;
	});
}
