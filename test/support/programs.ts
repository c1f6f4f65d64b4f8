/** npm cannot install these programs. Without them the tests are skipped, but never in CI. */
export function describeWith(programs: Record<string, string | undefined>) {
	const missing = Object.keys(programs).filter((name) => !programs[name]);
	if (missing.length === 0) return describe;
	const message = `These tests need ${missing.join(' and ')}.`;
	if (process.env.CI) throw new Error(message);
	process.stderr.write(`Skipping: ${message}\n`);
	return describe.skip;
}
