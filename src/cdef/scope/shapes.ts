// Types as C declares them, which says more than their layout: what is const, and what is still incomplete.
import { POINTER } from "../../abi/scalars.ts";
import { isAddress, type Type } from "../../abi/types.ts";
import { checkDepth, type Located, Refusal } from "../refusal.ts";

interface ShapeBase {
  /** Equal for types that may redeclare each other, so that comparing takes one step. */
  readonly identity: number;
  readonly depth: number;
}

interface BasicShape extends ShapeBase {
  readonly kind: "basic";
  readonly type: Type;
  /** The string type that a pointer to const of this is. Only `char` and `wchar_t` have one. */
  readonly text?: "cstring" | "wstring";
}

/** A struct, union or enum. Its type is opaque until its definition ends. */
export interface TagShape extends ShapeBase {
  readonly kind: "tag";
  readonly keyword: string;
  type: Type;
  isDefined: boolean;
  /** For a transparent union, what a parameter of it is. */
  passedAs?: Declared;
}

export interface PointerShape extends ShapeBase {
  readonly kind: "pointer";
  readonly target: Declared;
  /** A parameter that was written as an array. */
  readonly wasArray?: boolean;
}

export interface ArrayShape extends ShapeBase {
  readonly kind: "array";
  readonly element: Declared;
  /** Absent in `T[]`, and where a parameter's length is not constant. */
  readonly length: number | undefined;
}

interface Prototype {
  readonly parameters: readonly Declared[];
  readonly result: Declared;
  readonly variadic: boolean;
  readonly abi?: string;
}

export interface FunctionShape extends ShapeBase, Prototype {
  readonly kind: "function";
}

export type Shape = BasicShape | TagShape | PointerShape | ArrayShape | FunctionShape;

export interface Declared {
  readonly shape: Shape;
  readonly isConst?: boolean;
  /** A typedef's `aligned`, which replaces the alignment and leaves the size alone. */
  readonly align?: number;
  /** For a typedef that makes a union transparent, what a parameter of it is. */
  readonly passedAs?: Declared;
}

/** Builds declared types, none deeper than the limit. */
export class Shapes {
  readonly #identities = new Map<string, number>();

  #identify(description: string): number {
    const identity = this.#identities.get(description) ?? this.#identities.size;
    this.#identities.set(description, identity);
    return identity;
  }

  basic(type: Type, text?: BasicShape["text"]): Declared {
    return { shape: { kind: "basic", type, text, identity: this.#identify(`basic ${type.key}`), depth: 0 } };
  }

  tag(keyword: string, type: Type): TagShape {
    const identity = this.#identify(`tag ${this.#identities.size}`);
    return { kind: "tag", keyword, type, isDefined: false, identity, depth: 0 };
  }

  pointer(where: Located, target: Declared): Declared {
    const depth = checkDepth(where, target.shape.depth + 1);
    return { shape: { kind: "pointer", target, identity: this.#pointerIdentity(target), depth } };
  }

  /** Apple's `^` points to an object and not to code, so it must not take a function. */
  block(where: Located, target: Declared): Declared {
    if (target.shape.kind !== "function") throw new Refusal(where, '"^" makes a block, which needs a parameter list');
    return this.basic(POINTER);
  }

  #pointerIdentity({ shape, isConst }: Declared): number {
    return this.#identify(`${isConst ? "const" : ""}* ${shape.identity}`);
  }

  array(where: Located, element: Declared, length: number | undefined): Declared {
    if (element.shape.kind === "function") throw new Refusal(where, "an array cannot hold functions, only pointers");
    const identity = this.#identify(`[${length}] ${element.shape.identity}`);
    const depth = checkDepth(where, element.shape.depth + 1);
    return { ...element, shape: { kind: "array", element, length, identity, depth } };
  }

  function(where: Located, { parameters, result, variadic, abi }: Prototype): Declared {
    const { kind } = result.shape;
    if (kind === "array" || kind === "function") {
      throw new Refusal(where, `a function cannot return ${kind === "array" ? "an array" : "a function"}`);
    }
    const shapes = [result, ...parameters].map(({ shape }) => shape);
    const identity = this.#identify(`(${shapes.map((shape) => shape.identity)}) ${variadic} ${abi}`);
    const depth = checkDepth(where, 1 + Math.max(...shapes.map((shape) => shape.depth)));
    return { shape: { kind: "function", parameters, result, variadic, abi, identity, depth } };
  }

  /** What a parameter of this type really is. `T x[3]` keeps its length, so that a shorter buffer can be refused. */
  parameter(where: Located, declared: Declared): Declared {
    const { shape, isConst } = declared;
    if (shape.kind === "tag") return declared.passedAs ?? shape.passedAs ?? declared;
    if (shape.kind === "function") return this.pointer(where, declared);
    if (shape.kind !== "array") return declared;
    const element = { ...shape.element, isConst };
    const inner = element.shape;
    const isText = isConst && inner.kind === "basic" && inner.text !== undefined;
    const target = shape.length && !isText ? declared : element;
    return {
      shape: { kind: "pointer", target, wasArray: true, identity: this.#pointerIdentity(element), depth: shape.depth },
    };
  }

  /** What a parameter of a transparent union is. It takes each member's type, so several pointers make a `void *`. */
  transparent(where: Located, union: Type): Declared {
    const members = union.kind === "union" ? union.fields : [];
    const first = members[0]?.bits ? undefined : members[0]?.type;
    if (!first || first.size !== union.size || !(isAddress(first) || first.kind === "integer"))
      throw new Refusal(where, "a transparent union must begin with a pointer or an integer of its own size");
    return this.basic(isAddress(first) && members.length > 1 ? POINTER : first);
  }

  /** Man pages give `open` a short prototype and then a longer one, where the header has one that is variadic. */
  withOptionalParameters(where: Located, { shape: short }: Declared, { shape: long }: Declared): Declared | undefined {
    if (short.kind !== "function" || long.kind !== "function" || short.variadic || long.variadic) return undefined;
    const count = short.parameters.length;
    const start = this.function(where, { ...long, parameters: long.parameters.slice(0, count) });
    if (count === 0 || start.shape.identity !== short.identity) return undefined;
    const travelsUnchanged = ({ shape }: Declared) =>
      shape.kind === "pointer" || (shape.kind === "basic" && shape.type.kind === "integer");
    return long.parameters.slice(count).every(travelsUnchanged)
      ? this.function(where, { ...short, variadic: true })
      : undefined;
  }

  /** `declared` in another calling convention, if it is a function or points to one. */
  withAbi(where: Located, declared: Declared, abi: string): Declared | undefined {
    const { shape } = declared;
    if (shape.kind === "function") return this.function(where, { ...shape, abi });
    if (shape.kind !== "pointer" || shape.target.shape.kind !== "function") return undefined;
    return { ...declared, ...this.pointer(where, this.function(where, { ...shape.target.shape, abi })) };
  }
}
