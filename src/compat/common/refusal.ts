// Words the layers' errors as eightbyte words its own.

function describe(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}...` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  // Bun's `ptr` returns its errors, so they arrive in place of pointers.
  if (value instanceof Error) return `an error (${value.message})`;
  return `an object (${value.constructor?.name ?? "with no prototype"})`;
}

export function refusal(site: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${site} must be ${expected}, got ${describe(value)}`);
}

export function checkObject(site: string, value: unknown): Readonly<Record<string, unknown>> {
  if (typeof value !== "object" || value === null) throw refusal(site, "an object", value);
  return value as Record<string, unknown>;
}
