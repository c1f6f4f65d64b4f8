// A copy of an empty log takes a fraction of the time that the migrations take.
import { cpSync, existsSync, mkdirSync } from 'node:fs';
import { once } from 'es-toolkit';
import { findLocation } from '../../nodes/store/database/location';
import { openDatabase } from '../../nodes/store/database/open';

export const LOG_SETTING = /^(?:DB_|EXECUTIONS_MODE|SMS_DISPATCH_(?:DATABASE|FORGET))/;

const emptyLog = once(async (folder: string) => {
	const location = findLocation({ N8N_USER_FOLDER: `${folder}-empty` });
	await (await openDatabase(location)).close();
	return location.file;
});

/** For a test of whether the nodes make a log themselves. */
export function startWithoutLog() {
	mkdirSync(process.env.N8N_USER_FOLDER!, { recursive: true });
}

/** Leaves a test alone that has made its folder already, or settings that put it elsewhere. */
export async function provideEmptyLog() {
	const folder = process.env.N8N_USER_FOLDER!;
	const file = await emptyLog(folder);
	if (existsSync(folder) || Object.keys(process.env).some((name) => LOG_SETTING.test(name))) return;
	cpSync(file, findLocation(process.env).file);
}
