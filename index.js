const { n8n } = require('./package.json');

// The node and credential classes, by name.
for (const file of [...n8n.nodes, ...n8n.credentials]) Object.assign(exports, require(`./${file}`));
