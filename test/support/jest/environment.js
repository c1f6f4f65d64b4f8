// Runs the quick tests in Node's own global scope, as n8n runs the nodes. In Jest's sandbox every use
// of a global such as `Object` is slow, and every test file loads the libraries again.
// Here a process loads each library once, and a test file gets fresh copies only of our own modules.
const { AsyncLocalStorage } = require('node:async_hooks');
const vm = require('node:vm');
const { ModernFakeTimers } = require('@jest/fake-timers');
const { ModuleMocker } = require('jest-mock');

/** Not Jest's own runner, which must start afresh for each test file. */
const LIBRARY = /[\\/]node_modules[\\/](?!jest-circus[\\/]build)/;
const OWN_SCOPE = vm.createContext();
const { compileFunction } = vm;
const compiled = new Map();

// Jest has no setting for this. It compiles every module here, for the context that we give it.
vm.compileFunction = (source, parameters, options) => {
	if (options?.parsingContext !== OWN_SCOPE) return compileFunction(source, parameters, options);
	const { filename } = options;
	if (LIBRARY.test(filename)) return (module) => (module.exports = require(filename));
	if (compiled.get(filename)?.source !== source)
		compiled.set(filename, { source, run: compileFunction(source, parameters, { filename }) });
	return compiled.get(filename).run;
};

// Jest leaves one of these on for each test file, and each makes every later promise slower.
const storages = new Set();
const { run } = AsyncLocalStorage.prototype;
AsyncLocalStorage.prototype.run = function (...args) {
	storages.add(this);
	return run.apply(this, args);
};

// Each test file's copy of the launcher listens for the exit.
process.setMaxListeners(0);

module.exports = class OwnScopeEnvironment {
	global = globalThis;
	moduleMocker = new ModuleMocker(globalThis);
	#before = {
		console,
		exit: process.exit,
		env: { ...process.env },
		symbols: Object.getOwnPropertySymbols(globalThis),
	};

	constructor({ projectConfig }) {
		this.fakeTimersModern = new ModernFakeTimers({ config: projectConfig, global: globalThis });
	}

	getVmContext() {
		return OWN_SCOPE;
	}

	exportConditions() {
		return ['node'];
	}

	async setup() {}

	/** Undoes what the test file and Jest changed. Jest keeps a file's state under global symbols. */
	async teardown() {
		const { console, exit, env, symbols } = this.#before;
		this.fakeTimersModern.dispose();
		for (const storage of storages) storage.disable();
		storages.clear();
		globalThis.console = console;
		process.exit = exit;
		for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
		Object.assign(process.env, env);
		for (const symbol of Object.getOwnPropertySymbols(globalThis))
			if (!symbols.includes(symbol)) Reflect.deleteProperty(globalThis, symbol);
	}
};
