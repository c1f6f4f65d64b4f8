/** How many random cases a long test plays. CI, or `FULL_LENGTH=1`, plays the full number. */
export function cases(full: number) {
	return process.env.CI || process.env.FULL_LENGTH ? full : Math.ceil(full / 3);
}
