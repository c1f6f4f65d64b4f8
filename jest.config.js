const { availableParallelism } = require('node:os');

const common = {
	transform: { '\\.ts$': '<rootDir>/test/support/jest/typescript.js' },
	modulePathIgnorePatterns: ['<rootDir>/dist'],
};

module.exports = {
	// It only ends a test that hangs, so it allows for a slow and busy machine.
	testTimeout: 600_000,
	// One more than the cores, since a test often waits for a disk or a server. Jest would take one fewer.
	maxWorkers: Math.min(availableParallelism() + 1, 4),
	projects: [
		{
			...common,
			displayName: 'quick',
			testMatch: ['<rootDir>/test/**/*.test.ts'],
			testPathIgnorePatterns: ['<rootDir>/test/n8n/'],
			testEnvironment: '<rootDir>/test/support/jest/environment.js',
			globalSetup: '<rootDir>/test/support/quickSetup.ts',
			globalTeardown: '<rootDir>/test/support/quickTeardown.ts',
			setupFilesAfterEnv: ['<rootDir>/test/support/emptyLog.ts'],
			moduleNameMapper: { '^sqlite3$': '<rootDir>/test/support/sqlite3.js' },
		},
		{
			...common,
			displayName: 'n8n',
			testMatch: ['<rootDir>/test/n8n/**/*.test.ts'],
			globalSetup: '<rootDir>/test/support/n8nSetup.ts',
			globalTeardown: '<rootDir>/test/support/n8nTeardown.ts',
		},
	],
};
