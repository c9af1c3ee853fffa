// Variadic calls whose extra types are known only from the values.
import { describe, markAsOurs, wrongType } from "../abi/errors.ts";
import { BOOL, CSTRING, I64, POINTER, U64 } from "../abi/scalars.ts";
import { checkArgumentCount } from "../abi/signature.ts";
import type { Type } from "../abi/types.ts";
import { asView } from "../memory/buffers.ts";
import { asAddressable } from "../memory/sources.ts";
import { BoundedCache } from "../system/cache.ts";
import { countError } from "./argument-checks.ts";
import { promotesTo, readFormat, type Wanted } from "./printf.ts";
import type { Target } from "./target.ts";

/** What `arg()` returns. */
export class TypedArgument {
  declare readonly type: Type;
  declare readonly value: unknown;

  constructor(type: Type, value: unknown) {
    this.type = type;
    this.value = value;
  }
}

markAsOurs(TypedArgument.prototype);

/** A program that builds its formats from data could use any number of shapes. */
const MOST_SHAPES = 4096;

/** A tree of the lists of extra types seen so far. */
class Shape<Call> {
  readonly types: readonly Type[];
  call: Call | undefined;
  readonly longer = new Map<string, Shape<Call>>();
  /** The last step taken from here, which most calls take again. */
  lastType: Type | undefined;
  lastShape: Shape<Call> = this;

  constructor(types: readonly Type[]) {
    this.types = types;
  }
}

function typeOfBare(value: unknown, { site }: Target, index: number): Type {
  if (typeof value === "string") return CSTRING;
  if (typeof value === "bigint") return value < 0n ? I64 : U64;
  if (typeof value === "boolean") return BOOL;
  if (value === null || asAddressable(value) || ArrayBuffer.isView(value)) return POINTER;
  const argument = `${site}: argument ${index + 1}`;
  if (asView(value, argument)) return POINTER;
  throw wrongType(argument, "given a type with arg(type, value)", value);
}

function bareNumberError({ site }: Target, values: readonly unknown[], index: number, reason = ""): TypeError {
  const number = describe(values[index]);
  return new TypeError(
    `${site}: argument ${index + 1} is the bare number ${number}, which C could take as an int or as a double. ` +
      `Write arg("int", ${number}) or arg("double", ${number}), or fix the types with .with().` +
      (reason && ` A printf format would give the types, but this one ${reason}.`),
  );
}

/** A value that has a type of its own keeps it, and its checks. */
function typedByFormat(value: unknown, { type, conversion }: Wanted, { site }: Target, index: number): TypedArgument {
  const own = value instanceof TypedArgument ? value.type : typeof value === "boolean" ? BOOL : undefined;
  if (own === undefined || promotesTo(own, type))
    return value instanceof TypedArgument ? value : new TypedArgument(own ?? type, value);
  throw new TypeError(`${site}: argument ${index + 1} must be ${type.name} for ${conversion}, got ${own.name}`);
}

/** A longer format is more likely to be made for one call, and is not kept. */
const LONGEST_KEPT_FORMAT = 500;

export class VariadicDispatcher<Call> {
  readonly #target: Target;
  readonly #fixedCount: number;
  readonly #compile: (extras: readonly Type[]) => Call;
  #root = new Shape<Call>([]);
  #shapeCount = 0;
  #formats: BoundedCache<Wanted[] | string> | undefined;

  constructor(target: Target, compile: (extras: readonly Type[]) => Call) {
    this.#target = target;
    this.#fixedCount = target.signature.fixedCount;
    this.#compile = compile;
  }

  /** The call for these values, from which it removes the `arg()` wrappers. */
  select(values: unknown[]): Call {
    if (values.length < this.#fixedCount) throw countError(this.#target.site, this.#fixedCount, values.length, true);
    checkArgumentCount(this.#target.site, values.length);
    // With no bare number, the string before the extra arguments may be anything.
    for (let index = this.#fixedCount; index < values.length; index++) {
      if (typeof values[index] === "number") this.#typeByFormat(values, index);
    }
    let shape = this.#root;
    for (let index = this.#fixedCount; index < values.length; index++) {
      const value = values[index];
      let type: Type;
      if (value instanceof TypedArgument) {
        type = value.type;
        values[index] = value.value;
      } else type = typeOfBare(value, this.#target, index);
      shape = shape.lastType === type ? shape.lastShape : this.#step(shape, type);
    }
    shape.call ??= this.#compile(shape.types);
    return shape.call;
  }

  /** Gives each extra argument the type that the format wants. `bare` is the first that needs it. */
  #typeByFormat(values: unknown[], bare: number): void {
    const [target, fixedCount] = [this.#target, this.#fixedCount];
    const format = values[fixedCount - 1];
    if (typeof format !== "string" || !format.includes("%")) throw bareNumberError(target, values, bare);
    const wanted = this.#read(format);
    const count = values.length - fixedCount;
    if (typeof wanted === "string")
      throw bareNumberError(target, values, bare, `has the unsupported ${JSON.stringify(wanted.slice(0, 20))}`);
    if (wanted.length !== count)
      throw bareNumberError(
        target,
        values,
        bare,
        `takes ${wanted.length} extra argument${wanted.length === 1 ? "" : "s"}, not ${count}`,
      );
    for (let index = fixedCount; index < values.length; index++)
      values[index] = typedByFormat(values[index], wanted[index - fixedCount], target, index);
  }

  #read(format: string): Wanted[] | string {
    const last = this.#target.signature.parameters[this.#fixedCount - 1];
    const read = () => readFormat(format, last.kind === "string" && last.unitSize > 1);
    this.#formats ??= new BoundedCache();
    return format.length > LONGEST_KEPT_FORMAT ? read() : this.#formats.get(format, read);
  }

  #step(shape: Shape<Call>, type: Type): Shape<Call> {
    let next = shape.longer.get(type.key);
    if (!next) {
      if (++this.#shapeCount % MOST_SHAPES === 0) this.#root = new Shape([]);
      next = new Shape([...shape.types, type]);
      shape.longer.set(type.key, next);
    }
    shape.lastType = type;
    shape.lastShape = next;
    return next;
  }
}
