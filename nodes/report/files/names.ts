// Finds the name of the person that a row is about.
import { uniq } from 'es-toolkit';
import { textOf } from '../../core/data';
import type { Fields } from '../../core/data';
import { loggedGroup } from '../../sms/text/rowGroup';
import { shortened } from './markup';

const MAX_LENGTH = 100;

/** Headings of a column that names the person, the surest first. */
const NAME_COLUMNS = [
	/^(?:full.?)?(?:name|nom|nombre|nome|姓名)$/i,
	/^(?:patient|pupil|student|child|parent|guardian|customer|client|member|contact)(?:.{0,3}name)?$/i,
	/^(?:first|given|last|family|sur).?name$/i,
];

function nameIn(row: Readonly<Fields>): string | null {
	const cells = Object.entries(row);
	const names = NAME_COLUMNS.map((heading) =>
		cells.flatMap(([column, cell]) => (heading.test(column.trim()) && textOf(cell)) || []),
	);
	return names.find(({ length }) => length > 0)?.join(' ') ?? null;
}

/** Such as "Ama, Kofi", with all who shared a text. It is empty if no row has a name. */
export function namesIn(rows: ReadonlyArray<Readonly<Fields>>): string {
	const names = rows
		.flatMap((row) => loggedGroup(row) ?? [row])
		.flatMap((row) => nameIn(row) ?? []);
	return shortened(uniq(names).join(', '), MAX_LENGTH);
}
