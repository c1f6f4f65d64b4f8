// A field in which the author gives values by name, such as a template's variables.
import type { INodeProperties } from 'n8n-workflow';
import { textField } from './fields';
import { entryLists, filledText, input, requireFilled, writtenText } from './inputs';
import type { Input } from './inputs';

interface Words {
	/** What one pair is called. */
	entry: string;
	/** The description of its name. */
	name: string;
	/** Examples of a name and of a value. */
	example: string;
	value: string;
}

/** A list of names, each with a value that no row may leave blank. */
export function namedValues(
	basics: Pick<INodeProperties, 'displayName' | 'name' | 'placeholder' | 'description'>,
	words: Words,
): Input<Readonly<Record<string, string>>> {
	const inputs = {
		name: writtenText(
			textField({
				displayName: 'Name',
				name: 'name',
				description: words.name,
				example: words.example,
			}),
		),
		value: filledText(
			textField({
				displayName: 'Value',
				name: 'value',
				description: 'Fixed text, or a column as a placeholder',
				example: words.value,
			}),
		),
	};
	const pairs = entryLists(basics, { values: { displayName: words.entry, inputs } });
	return input(pairs.field, (field) => {
		const given = pairs
			.read(field)
			.values.map(({ name, value }) => [name.replace(/[{}]/g, '').trim(), value])
			.filter(([name]) => name !== '')
			.map(
				([name, value]) => [name, requireFilled(value, `${basics.displayName}: ${name}`)] as const,
			);
		return Object.fromEntries(given);
	});
}
