const common = {
	testEnvironment: 'node',
	transform: { '\\.ts$': 'ts-jest' },
	modulePathIgnorePatterns: ['<rootDir>/dist'],
};

module.exports = {
	testTimeout: 180_000,
	projects: [
		{
			...common,
			displayName: 'quick',
			testMatch: ['<rootDir>/test/**/*.test.ts'],
			testPathIgnorePatterns: ['<rootDir>/test/n8n/'],
		},
		{ ...common, displayName: 'n8n', testMatch: ['<rootDir>/test/n8n/**/*.test.ts'] },
	],
};
