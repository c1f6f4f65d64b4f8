// Import this first: backoff and pacing are then recorded instead of waited for.
export const mockPauses: number[] = [];

jest.mock('../../nodes/dispatch/clock', () => ({
	...jest.requireActual('../../nodes/dispatch/clock'),
	pause: async (ms: number) => void (ms > 0 && mockPauses.push(ms)),
}));

beforeEach(() => void (mockPauses.length = 0));
