// Names and cells on which a plain look at a row could differ from n8n's evaluation.
const NAMES = [
	...['name', 'First Name', 'größe', '姓名', 'a.b', "it's", 'say "hi"', 'a\\b', '1st', '', '0'],
	...['length', 'toString', 'valueOf', 'constructor', 'prototype', '__proto__', 'binding', '_load'],
	...[
		'isEmpty',
		'keys',
		'first',
		'toJSON',
		'then',
		'caller',
		'class',
		'$json',
		'{x}',
		'constructorId',
	],
];

const CELLS = [
	...[
		'Esi',
		'',
		' Esi\u00a0',
		'={{ 1 + 1 }}',
		'{$name}',
		'#N/A',
		'007',
		'2027-04-03T09:00:00.000Z',
	],
	...[0, -0.5, 0.1 + 0.2, 233241000001, 1e21, NaN, true, false, null, undefined],
	...[['a', 'b'], [], [1, null], [{ name: 'Esi' }], { name: 'Esi', length: 2 }, new Date(0)],
];

export const ODD_ROWS = [
	{},
	...CELLS.map((cell) => Object.fromEntries(NAMES.map((name) => [name, cell]))),
];

export const ODD_COLUMNS = [
	...NAMES.flatMap((name) => [` $json.${name} `, `$json['${name}']`, `$json["${name}"]`]),
	...['$json.name.name', '$json.name.length', '$json.name[0]', '$json.name[0].name', '$json.nope'],
	...['$json.nope.name', "$json['name'].toString", '$json.name[01]'],
];
