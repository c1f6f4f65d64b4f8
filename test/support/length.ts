/** How many random cases a long test plays. `FULL_LENGTH=1` plays the full number. */
export function cases(full: number) {
	return process.env.FULL_LENGTH ? full : Math.ceil(full / 3);
}
