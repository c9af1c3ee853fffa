// Tells which signatures the runtime's own FFI can call.
import type { CheckedSignature, Type } from "../../abi/types.ts";
import { conventionOf } from "../../cpu/all.ts";
import { MOST_REGISTERS } from "../../shim/generated/contract.ts";

/** Runtimes fall off their fast paths, or fail, with long parameter lists. */
export const MOST_SCALARS = 16;

export function isSimple(type: Type): boolean {
  switch (type.kind) {
    case "integer":
      return type.size <= 8;
    case "float":
      return type.bits === 32 || type.bits === 64;
    default:
      return ["void", "bool", "pointer", "string", "function"].includes(type.kind);
  }
}

/** Why the runtime's own FFI cannot make this call, or undefined if it can. */
export function reasonForShim(signature: CheckedSignature, hostAbi: string): string | undefined {
  if (signature.abi !== hostAbi) return `it uses the ${signature.abi} convention`;
  if (signature.guarded) return "it is guarded";
  if (signature.variadic) return "it is variadic";
  if (signature.errno) return "it captures errno";
  const hard = [...signature.parameters, signature.result].find((type) => !isSimple(type));
  if (hard) return `it passes ${hard.name} by value`;
  if (signature.parameters.length > MOST_SCALARS) return `it has over ${MOST_SCALARS} parameters`;
  // The runtimes are not relied on to pack the stack.
  const floats = signature.parameters.filter((type) => type.kind === "float").length;
  if (conventionOf(hostAbi).packsStack && Math.max(floats, signature.parameters.length - floats) > MOST_REGISTERS)
    return "it passes arguments on the stack";
  return undefined;
}
