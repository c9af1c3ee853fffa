// Checks of what users pass, and the wording of the errors that every folder gives.

/** A short, safe description of a value for an error message. Runs none of the value's own code. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case "string":
      return `the string ${JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value)}`;
    case "bigint":
      return value >> 256n === 0n || value >> 256n === -1n ? `${value}n` : "a bigint of over 256 bits";
    case "number":
      return Object.is(value, -0) ? "-0" : String(value);
    case "function":
      return "a function";
    case "symbol":
      return "a symbol";
    case "object":
      return value === null ? "null" : describeObject(value);
    default:
      return String(value);
  }
}

/** What kind of object it is. A live object's tag ends in its address, which is left out. */
export function tagOf(value: object): string {
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  return tag.replace(/ at 0x\w+$/, "");
}

function describeObject(value: object): string {
  if (Array.isArray(value)) return `an array of length ${value.length}`;
  const tag = tagOf(value);
  const kind = tag === "Object" ? "an object" : `${/^[AEIO]/.test(tag) ? "an" : "a"} ${tag}`;
  const copy = (value as { [COPY]?: object })[COPY];
  if (copy !== undefined) return copy === THIS_COPY ? kind : `${kind} from another copy of eightbyte`;
  // The first release has no mark.
  if (Object.hasOwn(value, "hasGaps") && Object.hasOwn(value, "key")) return "a type from another copy of eightbyte";
  return /^(Ref|Callback|VaList)$/.test(tag)
    ? `${kind} from another copy of eightbyte, too old to share it. Pass its .pointer`
    : kind;
}

/** Any copy's objects have this key, so that a message can say where one came from. */
const COPY = Symbol.for("eightbyte.copy");
const THIS_COPY = {};

export function markAsOurs<T extends object>(target: T): T {
  return Object.defineProperty(target, COPY, { value: THIS_COPY });
}

/** `site` names the function and the argument or field, such as `div(): argument 1`. */
export function wrongType(site: string, expected: string, value: unknown): TypeError {
  return new TypeError(`${site} must be ${expected}, got ${describe(value)}`);
}

export function outOfRange(site: string, expected: string, value: unknown): RangeError {
  return new RangeError(`${site} must be ${expected}, got ${describe(value)}`);
}

export function checkInteger(site: string, value: unknown, min: number, max: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  throw (typeof value === "number" ? outOfRange : wrongType)(site, `an integer from ${min} to ${max}`, value);
}

/** A length as C gives it, which is a bigint if it is a `size_t`. */
export function checkLength(site: string, value: unknown, max: number): number {
  if (typeof value !== "bigint") return checkInteger(site, value, 0, max);
  if (value >= 0n && value <= BigInt(max)) return Number(value);
  throw outOfRange(site, `an integer from 0 to ${max}`, value);
}

/** How messages name a field of the value at `site`. */
export function fieldSite(site: string, name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? `${site}.${name}` : `${site}[${JSON.stringify(name)}]`;
}

export function checkObject(site: string, value: unknown): Record<string, unknown> {
  if (typeof value !== "object" || value === null || Symbol.iterator in value) {
    throw wrongType(site, "an object", value);
  }
  return value as Record<string, unknown>;
}

/** Refuses keys that are not `known`, so that a misspelt option cannot pass as an absent one. */
export function checkOptions(site: string, options: unknown, known: readonly string[]): Record<string, unknown> {
  if (options === undefined) return {};
  const checked = checkObject(`${site}: options`, options);
  for (const key in checked) {
    if (!known.includes(key)) {
      const hint = suggest(key, known) || ` The options are ${known.join(", ")}.`;
      throw new TypeError(`${site}: unknown option ${JSON.stringify(key)}.${hint}`);
    }
  }
  return checked;
}

export function booleanOption(site: string, options: Record<string, unknown>, key: string): boolean {
  const value = options[key];
  if (value === undefined || typeof value === "boolean") return value === true;
  throw wrongType(`${site}: option "${key}"`, "a boolean", value);
}

export function choiceOption<T extends string>(
  site: string,
  options: Record<string, unknown>,
  key: string,
  choices: readonly T[],
): T | undefined {
  const value = options[key];
  if (value === undefined || choices.includes(value as T)) return value as T | undefined;
  throw wrongType(`${site}: option "${key}"`, choices.map((choice) => `"${choice}"`).join(" or "), value);
}

/** ` Did you mean "x"?` for the nearest candidate, or nothing if none is near. */
export function suggest(word: string, candidates: Iterable<string>): string {
  let best = "";
  let bestDistance = word.length > 3 ? 3 : 2;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= bestDistance) continue;
    const distance = editDistance(word.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best && ` Did you mean "${best}"?`;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}
