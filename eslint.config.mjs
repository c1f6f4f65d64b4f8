import js from '@eslint/js';
import { n8nCommunityNodesPlugin } from '@n8n/eslint-plugin-community-nodes';
import typescript from 'typescript-eslint';

const n8nRules = n8nCommunityNodesPlugin.configs.recommended;

export default typescript.config(
	{ ignores: ['dist'] },
	{ files: ['**/*.{js,mjs,ts}'], extends: [js.configs.recommended] },
	{ files: ['**/*.ts'], extends: [typescript.configs.recommended] },
	{
		files: ['**/*.js'],
		languageOptions: {
			sourceType: 'commonjs',
			globals: { process: 'readonly', console: 'readonly', __dirname: 'readonly' },
		},
	},
	{
		files: ['**/*.ts'],
		ignores: ['test/**'],
		rules: {
			'@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
		},
	},
	{ files: ['package.json'], languageOptions: { parser: typescript.parser } },
	{
		files: ['{nodes,credentials}/**/*.ts', 'package.json'],
		plugins: n8nRules.plugins,
		rules: {
			...n8nRules.rules,
			// The package is for self-hosted n8n, and leaves parsing to well-kept libraries.
			'@n8n/community-nodes/no-runtime-dependencies': 'off',
			'@n8n/community-nodes/no-restricted-imports': 'off',
			// Installing from a git URL needs `prepare` to build.
			'@n8n/community-nodes/no-forbidden-lifecycle-scripts': 'off',
			// It cannot see a `testedBy` that comes from the registry. The contract tests check it.
			'@n8n/community-nodes/credential-test-required': 'off',
			// The project has no public address yet. The publish workflow fills in the homepage.
			'@n8n/community-nodes/require-homepage': 'off',
			'@n8n/community-nodes/valid-author': 'off',
		},
	},
);
