import { wrongType } from "../abi/errors.ts";
import type { CheckedSignature } from "../abi/types.ts";
import { backend } from "../backends/select.ts";
import { conventionOf } from "../cpu/all.ts";
import { MOST_REGISTERS } from "../shim/generated/contract.ts";
import { hostCpu, hostModel } from "../system/host.ts";
import { environmentVariable } from "../system/libc.ts";
import { once } from "../system/once.ts";
import { reasonForShim } from "./simple-calls.ts";

const settings = once(() => {
  const route = environmentVariable("EIGHTBYTE_ROUTE") || "auto";
  if (route !== "auto" && route !== "shim") throw wrongType("EIGHTBYTE_ROUTE", '"shim", "auto" or unset', route);
  return { forcesShim: route === "shim" };
});

/** Why a call goes through the shim, or undefined if it takes the native route. */
export function whyShim(signature: CheckedSignature, hasName: boolean): string | undefined {
  const reason = reasonForShim(signature, hostModel.abi);
  if (reason) return reason;
  if (settings().forcesShim) return "EIGHTBYTE_ROUTE=shim is set";
  if (hasName || backend.linksAddresses === "fast") return undefined;
  if (backend.linksAddresses === "never") return "this runtime cannot call a function pointer";
  return hostCpu ? "this runtime calls function pointers slowly" : undefined;
}

/** Whether a call on the shim route can do without a frame. Forcing that route forces the frame too. */
export function jumps(signature: CheckedSignature): boolean {
  const { jumps } = conventionOf(hostModel.abi);
  // The last vector register carries the target.
  const floats = signature.parameters.filter((type) => type.kind === "float").length;
  if (jumps === "none" || (jumps === "fixed" && signature.variadic) || floats >= MOST_REGISTERS) return false;
  return reasonForShim({ ...signature, variadic: false }, hostModel.abi) === undefined && !settings().forcesShim;
}
