export const DISAGREEMENTS = [];

export function isDisputed({ dialect }, use) {
  return DISAGREEMENTS.some(({ dialects, affects }) => dialects.includes(dialect) && affects(use));
}
