// Starts a TypeScript script from a fresh clone: installs the dependencies first if need be.
const { spawnSync } = require('node:child_process');
const { existsSync, statSync } = require('node:fs');
const { join, resolve } = require('node:path');

const root = join(__dirname, '..');
const installed = join(root, 'node_modules', '.package-lock.json');
const isStale =
	!existsSync(installed) ||
	statSync(installed).mtimeMs + 5000 < statSync(join(root, 'package-lock.json')).mtimeMs;

if (isStale) {
	console.log('Installing the development dependencies...');
	const npm = spawnSync('npm ci --ignore-scripts --include=dev --no-audit --no-fund', {
		cwd: root,
		stdio: 'inherit',
		shell: true,
	});
	if (npm.status !== 0) process.exit(npm.status ?? 1);
}

const [script] = process.argv.splice(2, 1);
require('tsx/cjs');
require(resolve(root, script));
