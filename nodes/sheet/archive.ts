import { buffer } from 'node:stream/consumers';
import { fromBufferPromise } from 'yauzl';
import type { Entry } from 'yauzl';
import { LIMITS, passwordProtected, tooLarge, unpacksTooLarge } from './limits';

const MAX_ENTRIES = 10_000;
/** Pictures and macros are never unpacked. */
const UNUSED = /\.(?:png|jpe?g|gif|bmp|tiff?|emf|wmf|svg)$|vbaProject|\/$/i;

/** A zip file's parts by name. yauzl stops at a part that outgrows the size that it declared. */
export async function unzip(file: Buffer): Promise<Map<string, Buffer>> {
	const zip = await fromBufferPromise(file, { validateEntrySizes: true });
	if (zip.entryCount > MAX_ENTRIES) throw tooLarge('The file has too many parts');
	const entries: Entry[] = [];
	for await (const entry of zip.eachEntry()) entries.push(entry);
	if (entries.some((entry) => entry.isEncrypted())) throw passwordProtected();
	if (entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0) > LIMITS.unpackedBytes)
		throw unpacksTooLarge();

	const parts = new Map<string, Buffer>();
	for (const entry of entries.filter(({ fileName }) => !UNUSED.test(fileName)))
		parts.set(entry.fileName, await buffer(await zip.openReadStreamPromise(entry)));
	return parts;
}
