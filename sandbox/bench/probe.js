// Preloaded into the benchmark's n8n. Measures, from inside, an action node that is named "Probed".
const Module = require('node:module');
const { performance } = require('node:perf_hooks');
const { clearInterval, setInterval } = require('node:timers');

const TICK_MS = 5;

function heapBytes() {
	globalThis.gc();
	return process.memoryUsage().heapUsed;
}

async function measure(context, execute) {
	const heapBefore = heapBytes();
	let lastTick = performance.now();
	let longestStallMs = 0;
	const tick = () => {
		longestStallMs = Math.max(longestStallMs, performance.now() - lastTick);
		lastTick = performance.now();
	};
	const ticker = setInterval(tick, TICK_MS);
	const outputs = await execute.call(context).finally(() => clearInterval(ticker));
	tick();
	console.log(
		`PROBE ${JSON.stringify({ longestStallMs, retainedBytes: heapBytes() - heapBefore })}`,
	);
	return outputs;
}

const load = Module._load;
const wrapped = new WeakSet();

Module._load = function (request, ...rest) {
	const exported = load.call(this, request, ...rest);
	const prototype = request.endsWith('SmsDispatch.node.js') && exported.SmsDispatch.prototype;
	if (prototype && !wrapped.has(prototype)) {
		wrapped.add(prototype);
		const { execute } = prototype;
		prototype.execute = function () {
			return this.getNode().name === 'Probed' ? measure(this, execute) : execute.call(this);
		};
	}
	return exported;
};
