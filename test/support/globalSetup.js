const { require: requireTypeScript } = require('tsx/cjs/api');

module.exports = async () => {
	const { installSqlite } = requireTypeScript('../../launcher/sqlite.ts', module.filename);
	process.env.SQLITE3_MODULES = (await installSqlite()) ?? '';
};
