// Only strips the types, and keeps every line where it is. `npm run typecheck` checks them.
const { transform } = require('sucrase');

exports.process = (source, filePath) =>
	transform(source, {
		filePath,
		transforms: ['typescript', 'imports', 'jest'],
		disableESTransforms: true,
	});
