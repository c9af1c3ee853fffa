// Chooses among the three ways to make a synchronous call. docs/internals.md compares them.
//   native, register, frame     the three routes
//   simple-calls, links         what the runtime's own FFI can call, and how it reaches a function
//   operands, pointer-operands  the arguments as scalars, for the first two routes
//   results                     results that need more than decoding
import { wrongType } from "../../abi/errors.ts";
import type { Plan } from "../../abi/plan.ts";
import type { CheckedSignature } from "../../abi/types.ts";
import { backend } from "../../backends/select.ts";
import { conventionOf } from "../../cpu/all.ts";
import type { UserFunction } from "../../marshal/scope.ts";
import { layOutFrame } from "../../marshal/slots.ts";
import { classify, planCall } from "../../shim/classify.ts";
import { MOST_REGISTERS } from "../../shim/generated/contract.ts";
import { shimLibrary } from "../../shim/load.ts";
import { hostCpu, hostModel, requireShim } from "../../system/host.ts";
import { environmentVariable } from "../../system/libc.ts";
import { once } from "../../system/once.ts";
import type { Target } from "../target.ts";
import { compileFrameCall } from "./frame.ts";
import { directLinker, jumpLinker, type Linker } from "./links.ts";
import { compileNativeCall } from "./native.ts";
import { isMember, type Operand, operandsOf, takingStructs } from "./operands.ts";
import { compileRegisterCall, fitsSharedFrame } from "./register.ts";
import { rawSignature } from "./results.ts";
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
  if (backend.shimFile) return "this runtime has no FFI of its own";
  if (hasName || backend.linksAddresses === "fast") return undefined;
  if (backend.linksAddresses === "never") return "this runtime cannot call a function pointer";
  return hostCpu ? "this runtime calls function pointers slowly" : undefined;
}

function jumps(signature: CheckedSignature): boolean {
  const { jumps } = conventionOf(hostModel.abi);
  // The last vector register carries the target.
  const floats = signature.parameters.filter((type) => type.kind === "float").length;
  if (jumps === "none" || (jumps === "fixed" && signature.variadic) || floats >= MOST_REGISTERS) return false;
  return reasonForShim({ ...signature, variadic: false }, hostModel.abi) === undefined;
}

/** Where the shim cannot be loaded, a call that does not need it is only slower. */
const shim = once(() => {
  try {
    return { isLoaded: Boolean(shimLibrary()) };
  } catch {
    return { isLoaded: false };
  }
});

/** Whether a callback could crash the native route. The shim's calls have no result of their own. */
const mayAbort = ({ signature }: Target): boolean =>
  backend.unsafeUnderCallbacks === "all" ||
  (backend.unsafeUnderCallbacks !== "none" && signature.result.kind !== "void");

/** Whether an operand may bring a callback that is made for this call. */
const mayLend = ({ type }: Operand): boolean =>
  type.kind === "function" || (type.kind === "pointer" && type.copies && type.target().hasPointers);

/** How the runtime's own FFI reaches a function that takes these operands, if it can do so at full speed. */
function linkerFor(target: Target, operands: readonly Operand[]): Linker | undefined {
  if (backend.shimFile) return undefined;
  const signature = { ...rawSignature(target), parameters: operands.map(({ type }) => type) };
  const isSlow = backend.checksIntegersSlowly && operands.some(({ type }) => type.kind !== "float");
  if ((isSlow || (mayAbort(target) && operands.some(mayLend))) && shim().isLoaded) return undefined;
  if (!target.callee && whyShim(signature, target.symbol.name !== undefined) === undefined) return directLinker(target);
  return hostCpu && jumps(signature) ? jumpLinker(target) : undefined;
}

/** Whether the plan puts each operand in the register that it would have as an argument of its own. */
function travelsAsScalars({ site, signature }: Target, operands: readonly Operand[], plan: Plan): boolean {
  if (signature.parameters.some((type) => type.hasGaps)) return false;
  const parameters = operands.map(({ passed }) => passed);
  const opened = classify(site, { ...signature, parameters, fixedCount: parameters.length });
  return operands.every(({ parameter, offset }, index) => {
    const [alone] = opened.parameters[index].moves;
    const move = plan.parameters[parameter].moves.find(({ valueOffset }) => valueOffset === offset);
    return alone.area !== "stack" && move?.area === alone.area && move.index === alone.index;
  });
}

interface Route {
  readonly name: "native" | "register" | "frame";
  compile(): UserFunction;
}

export function routeFor(target: Target, mustUseShim: boolean = false): Route {
  const { site, symbol } = target;
  const signature = rawSignature(target);
  const operands = settings().forcesShim ? undefined : operandsOf(signature);
  const linker = operands && !mustUseShim ? linkerFor(target, operands) : undefined;
  if (operands && linker && !operands.some(isMember)) {
    const instead = mayAbort(target) ? () => routeFor(target, true).compile() : undefined;
    return { name: "native", compile: () => compileNativeCall(target, operands, linker, instead) };
  }

  requireShim(`${site}: ${whyShim(signature, symbol.name !== undefined)}`);
  const plan = planCall(site, signature);
  const layout = layOutFrame(signature, plan, false);
  const general = (): UserFunction => compileFrameCall(target, layout);
  if (!operands || !fitsSharedFrame(signature, plan, layout)) return { name: "frame", compile: general };
  const isNative = linker && travelsAsScalars(target, operands, plan);
  const inRegisters = (): UserFunction => compileRegisterCall(target, operands, plan, layout);
  const call = (): UserFunction =>
    isNative ? compileNativeCall(target, operands, linker, mayAbort(target) ? inRegisters : undefined) : inRegisters();
  return { name: isNative ? "native" : "register", compile: () => takingStructs(target, operands, call(), general) };
}
