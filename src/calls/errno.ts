/** What the last `errno: true` call on this thread left. Each Worker has its own copy of this module. */
export const captured: { errno: number; lastError: number } = { errno: 0, lastError: 0 };
