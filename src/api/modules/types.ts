// Builds the types that a module describes.

import {
  arrayType,
  charsType,
  complexType,
  functionType,
  numberType,
  opaqueType,
  pointerType,
  vectorType,
} from "../../abi/derived.ts";
import { recordType } from "../../abi/layout.ts";
import { parseSignature } from "../../abi/signature.ts";
import { defineType, type RecordType, type Type, TypeBase } from "../../abi/types.ts";
import { bindAddress, findClass } from "../../live/entry.ts";
import { hostModel } from "../../system/host.ts";
import { once } from "../../system/once.ts";
import { stringTypeOf, typeOf } from "../builders.ts";
import { deferredType } from "./deferred.ts";
import type { Description, FunctionDescription, ModuleData, RecordDescription } from "./format.ts";

const SITE = "a type of the module";

export class ModuleTypes {
  readonly #described: ModuleData["types"];
  readonly #named = new Map<string, Type>();
  /** How many structs are being laid out. */
  #depth = 0;

  constructor(described: ModuleData["types"]) {
    this.#described = described;
  }

  named(name: string): Type {
    const description = this.#described[name];
    const build = (): Type => this.build(description, name);
    const type = this.#named.get(name) ?? (typeof description === "string" ? build() : deferredType(build));
    this.#named.set(name, type);
    return type;
  }

  /** `name` is what messages call a struct, a union or an opaque type. */
  build(description: Description, name?: string): Type {
    if (typeof description === "string")
      return description[0] === "@" ? this.named(description.slice(1)) : typeOf(SITE, description);
    switch (description[0]) {
      case "pointer":
      case "const pointer":
        return this.#pointer(description[1], description[0] === "const pointer", description[2]?.array === true);
      case "function":
        return this.#function(description);
      case "struct":
      case "union":
        return this.#record(description, name);
      case "opaque":
        return opaqueType(name as string);
      case "array":
        return arrayType(this.build(description[1]), description[2]);
      case "vector":
        return vectorType(hostModel, this.build(description[1]), description[2] as number);
      case "complex":
        return complexType(this.build(description[1]));
      case "number":
        return numberType(this.build(description[1]));
      case "chars":
      case "wide chars":
        return charsType(
          description[1] as number,
          stringTypeOf(SITE, description[0] === "chars" ? "cstring" : "wstring"),
        );
    }
  }

  /** As `dlopen` takes it. */
  signature([, result, parameters, options]: FunctionDescription) {
    return { ...options, parameters: parameters.map((parameter) => this.build(parameter)), result: this.build(result) };
  }

  #isComplete(description: Description): boolean {
    if (typeof description !== "string")
      return description[0] !== "opaque" && (description[0] !== "array" || description[2] !== undefined);
    return description[0] === "@"
      ? this.#isComplete(this.#described[description.slice(1)])
      : !["void", "va_list"].includes(description);
  }

  /** Inside a struct, any target but a scalar waits, since it may lead back here or on to a thousand others. */
  #pointer(target: Description, isConst: boolean, isToMany: boolean): Type {
    const build = (): Type => this.build(target);
    const isLate = this.#depth > 0 && (typeof target !== "string" || target[0] === "@");
    return pointerType(isLate ? build : build(), isConst, this.#isComplete(target) ? findClass : undefined, isToMany);
  }

  /** The signature waits until it is needed, since it may take by value the struct that is being built. */
  #function(description: FunctionDescription): Type {
    const get = once(() => parseSignature(hostModel, SITE, this.signature(description)));
    const type = Object.assign(new TypeBase(), functionType(undefined as never), { live: bindAddress });
    return Object.freeze(Object.defineProperty(type, "signature", { get }));
  }

  #record([kind, fields, options]: RecordDescription, name: string | undefined): Type {
    const { bitLayout, alignsUnnamedBits } = hostModel;
    this.#depth++;
    try {
      const members = fields.map(([name, type, options]) => ({ ...options, name, type: this.build(type) }));
      const type = recordType(kind, members, { bitLayout, alignsUnnamedBits, name, ...options });
      return defineType<RecordType>({ ...type, isLiveByDefault: true });
    } finally {
      this.#depth--;
    }
  }
}
