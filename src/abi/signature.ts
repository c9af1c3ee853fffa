// Checks a signature as users write it.
import { booleanOption, checkObject, checkOptions, choiceOption, wrongType } from "./errors.ts";
import { MAX_ARGUMENTS, MAX_BYTES_BY_VALUE } from "./limits.ts";
import { type DataModel, findType, resolveType } from "./model.ts";
import { VOID } from "./scalars.ts";
import { type CheckedSignature, checkStorable, isRecord, type Type, TypeBase } from "./types.ts";

/** Ours, Bun's and Node's. */
const PARAMETERS_KEYS = ["parameters", "args", "arguments"];
const RESULT_KEYS = ["result", "returns", "return"];
/** Older tables for Deno mark with `callback` what may call back, which any function may here. */
const KEYS = [
  ...PARAMETERS_KEYS,
  ...RESULT_KEYS,
  "variadic",
  "errno",
  "abi",
  "method",
  "guarded",
  "free",
  "name",
  "optional",
  "nonblocking",
  "callback",
];

function hasOnlyTypes(options: object): boolean {
  let count = 0;
  for (const key in options) {
    if (key !== "parameters" && key !== "result") return false;
    count++;
  }
  // A class may have its options as getters, which no loop sees.
  return count === 2 && Object.getPrototypeOf(options) === Object.prototype;
}

/** Checks a signature as users write it, in this library's spelling or a runtime's. */
export function parseSignature(model: DataModel, site: string, definition: unknown): CheckedSignature {
  if (definition instanceof TypeBase) {
    const type = definition as Type;
    if (type.kind === "function") return type.signature;
    throw new TypeError(`${site} needs a signature, or { type } for a global, got the type ${type.name}`);
  }
  const options = checkObject(`${site}: the signature`, definition);
  if ("hasGaps" in options) throw wrongType(`${site}: the signature`, "an object or a function type", definition);
  // Most of a table of thousands are bare, and cold code takes its time over each option.
  const isBare = hasOnlyTypes(options);
  if (!isBare) checkOptions(site, options, KEYS);
  const specs = isBare ? options.parameters : anySpelling(site, options, PARAMETERS_KEYS, []);
  if (!Array.isArray(specs)) throw wrongType(`${site}: the parameters`, "an array of types", specs);
  const parameters = resolveParameters(model, site, specs, 0);
  const spec = isBare ? options.result : anySpelling(site, options, RESULT_KEYS, VOID);
  const result = findType(model, spec) ?? resolveType(model, `${site}: the result`, spec);
  const fixedCount = parameters.length;
  if (isBare) {
    const { abi } = model;
    return checkSignature(site, {
      parameters,
      fixedCount,
      result,
      variadic: false,
      errno: false,
      method: false,
      abi,
      nonblocking: false,
    });
  }
  const signature: CheckedSignature = {
    parameters,
    fixedCount,
    result,
    variadic: booleanOption(site, options, "variadic"),
    errno: booleanOption(site, options, "errno"),
    method: booleanOption(site, options, "method"),
    abi: choiceOption(site, options, "abi", model.abis) ?? model.abi,
    guarded: options.guarded === undefined ? undefined : booleanOption(site, options, "guarded"),
    nonblocking: booleanOption(site, options, "nonblocking"),
    free: options.free as CheckedSignature["free"],
  };
  return checkSignature(site, signature);
}

/** The signature of one variadic call. */
export function withExtras(
  model: DataModel,
  site: string,
  signature: CheckedSignature,
  specs: readonly unknown[],
): CheckedSignature {
  const extras = resolveParameters(model, site, specs, signature.parameters.length);
  return checkSignature(site, { ...signature, parameters: [...signature.parameters, ...extras] });
}

/** Equal for signatures that can share generated code. */
export function signatureKey(signature: CheckedSignature): string {
  const { parameters, fixedCount, result, variadic, errno, method, abi, guarded = false } = signature;
  let key = `${abi} ${fixedCount} ${+variadic}${+errno}${+method}${+guarded} ${result.key}`;
  for (const parameter of parameters) key += `;${parameter.key}`;
  return key;
}

export function checkArgumentCount(site: string, count: number): void {
  if (count > MAX_ARGUMENTS)
    throw new RangeError(`${site}: a call has at most ${MAX_ARGUMENTS} arguments, got ${count}`);
}

function anySpelling(
  site: string,
  options: Record<string, unknown>,
  keys: readonly string[],
  absent: unknown,
): unknown {
  let found: string | undefined;
  // A key that is present but undefined is a mistake, such as a type used before its definition.
  for (const key of keys) {
    if (!(key in options)) continue;
    if (found) throw new TypeError(`${site}: give "${found}" or "${key}", not both`);
    found = key;
  }
  return found ? options[found] : absent;
}

function resolveParameters(model: DataModel, site: string, specs: readonly unknown[], before: number): Type[] {
  checkArgumentCount(site, before + specs.length);
  const types: Type[] = [];
  for (let index = 0; index < specs.length; index++) {
    const spec = specs[index];
    const type = findType(model, spec) ?? resolveType(model, `${site}: parameter ${before + index + 1}`, spec);
    types.push(type.natural ?? type);
  }
  return types;
}

/** Scalars need no check, which spares a table of thousands the making of error sites. */
function isAlwaysPassable(type: Type): boolean {
  return type.depth === 0 && type.size > 0 && type.kind !== "chars";
}

function checkSignature(site: string, signature: CheckedSignature): CheckedSignature {
  const { parameters, result } = signature;
  let bytes = 0;
  for (let index = 0; index < parameters.length; index++) {
    const type = parameters[index];
    if (!isAlwaysPassable(type)) bytes += bytesByValue(`${site}: parameter ${index + 1}`, type);
  }
  if (result.kind !== "void" && result.kind !== "integer")
    bytes = Math.max(bytes, bytesByValue(`${site}: the result`, result));
  if (bytes > MAX_BYTES_BY_VALUE) {
    throw new RangeError(`${site}: a call passes at most ${MAX_BYTES_BY_VALUE} bytes by value, got ${bytes}`);
  }
  if (signature.method && (signature.fixedCount === 0 || parameters[0].kind !== "pointer")) {
    throw new TypeError(
      `${site}: a method's first parameter must be the pointer "this", got ${parameters[0]?.name ?? "none"}`,
    );
  }
  checkFree(site, signature);
  return signature;
}

function checkFree(site: string, { free, result }: CheckedSignature): void {
  if (free === undefined) return;
  if (typeof free !== "function" && (typeof free !== "string" || free === "" || free.includes("\0")))
    throw wrongType(`${site}: option "free"`, "a C function or the name of one", free);
  if (result.kind !== "string")
    throw new TypeError(`${site}: option "free" needs a string result, got ${result.name}. For a pointer, use own().`);
}

function bytesByValue(site: string, type: Type): number {
  if (type.kind === "array" || type.kind === "chars") {
    throw new TypeError(`${site} cannot be ${type.name}: C passes arrays only by pointer or inside a struct`);
  }
  if (type.kind === "void") throw new TypeError(`${site} cannot be void. For no parameters, give none.`);
  checkStorable(site, type);
  return isRecord(type) && !type.nonTrivial ? type.size : 0;
}
