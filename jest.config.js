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
			globalSetup: '<rootDir>/test/support/globalSetup.js',
			setupFilesAfterEnv: ['<rootDir>/test/support/emptyLog.ts'],
			moduleNameMapper: { '^sqlite3$': '<rootDir>/test/support/sqlite3.js' },
		},
		{ ...common, displayName: 'n8n', testMatch: ['<rootDir>/test/n8n/**/*.test.ts'] },
	],
};
