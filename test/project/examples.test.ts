// An example must be something that its user could have built, and can change, without code.
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { NodeHelpers } from 'n8n-workflow';
import { EXAMPLES } from '../../tools/launcher/examples';
import { PACKAGE_NAME } from '../../tools/launcher/packaging';
import { NODES } from '../../tools/scripts/publicNames';
import { read } from '../support/files';

const DRAGGED = /^ (?:\$json|\$\('([^']+)'\)\.item\.json)(?:\.[A-Za-z]\w*|\['[\w ]+'\]|\[0\])+ $/;
const DAY = /^ (?:\$now|\$today(?:\.(?:plus|minus)\(\d, 'days'\))?) $/;
const IF_EMPTY = /^ \$ifEmpty\(\$json[\w.]+, '\w+'\) $/;
const FROM_AI =
	/^ \/\*n8n-auto-generated-fromAI-override\*\/ \$fromAI\('\w+', `[^`]*`, 'string'\) $/;

describe.each(EXAMPLES.map((path) => [basename(path), path]))('%s', (file, path) => {
	const source = readFileSync(path, 'utf8');
	const all = JSON.parse(source).nodes;
	const nodes = all.filter(({ type }) => !type.endsWith('.stickyNote'));

	test('has notes, at most 8 nodes, and no Code node', () => {
		expect(all.length).toBeGreaterThan(nodes.length);
		expect(nodes.length).toBeLessThanOrEqual(8);
		expect(nodes.filter(({ type }) => /code|function/i.test(type))).toEqual([]);
	});

	test('has only dates, fallbacks and expressions that the editor writes, about nodes that exist', () => {
		const isEditors = (code: string) => {
			const [dragged, from] = DRAGGED.exec(code) ?? [];
			return from
				? nodes.some(({ name }) => name === from)
				: dragged || [DAY, IF_EMPTY, FROM_AI].some((form) => form.test(code));
		};
		const expressions = [...source.matchAll(/\{\{(.*?)\}\}/g)].map(([, code]) => code);
		expect(expressions).not.toEqual([]);
		expect(expressions.filter((code) => !isEditors(code))).toEqual([]);
	});

	test('uses the newest nodes, with only fields that it shows', () => {
		const ours = nodes.filter(({ type }) => type.startsWith(PACKAGE_NAME));
		expect(ours).not.toEqual([]);
		for (const node of ours) {
			const description = NODES.find(({ name }) =>
				node.type.replace(/Tool$/, '').endsWith(`.${name}`),
			)!;
			const given = structuredClone(node.parameters);
			expect(node.typeVersion).toBe(2);
			expect(
				NodeHelpers.getNodeParameters(
					description.properties,
					given,
					true,
					false,
					node,
					description,
				),
			).toMatchObject(node.parameters);
		}
	});

	test('holds no credential and no webhook address', () => {
		expect(nodes.filter((node) => node.credentials || node.webhookId)).toEqual([]);
	});

	test.each(['README.md', 'docs/examples.md'])('is listed in %s', (page) => {
		expect(read(page)).toContain(`examples/${file})`);
	});
});
