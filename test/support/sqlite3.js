// Stands where n8n's NODE_PATH offers its sqlite3.
module.exports = require(`${process.env.SQLITE3_MODULES}/sqlite3`);
