export const VERSIONS = [1, 2];
export const LATEST_VERSION = 2;

/** How the versions of the node differ, apart from the fields and operations marked with `since`. */
export interface Edition {
	/** Whether sends use the message log, instead of n8n's send-once store. */
	readonly usesLog: boolean;
	/** Whether an earlier send's result counts also where To takes the same number from the sheet. */
	readonly heedsCarriedResults: boolean;
	/** Whether a plain text that names a column in braces fails, instead of going with a warning. */
	readonly refusesUnfilledColumns: boolean;
	/** Whether a row that reads or updates a schedule gets only its own recipient of it. */
	readonly ownRecipientOnly: boolean;
	/** Whether results are simplified and priced, and rows are named as their sheet numbers them. */
	readonly reportsPlainly: boolean;
}

export function editionOf(version: number): Edition {
	const isSecond = version >= 2;
	return {
		usesLog: isSecond,
		heedsCarriedResults: isSecond,
		refusesUnfilledColumns: isSecond,
		ownRecipientOnly: isSecond,
		reportsPlainly: isSecond,
	};
}
