// Emits the synchronous call of a frame that has been filled.
import type { NativeType } from "../backends/backend.ts";
import { backend } from "../backends/select.ts";
import { channel } from "../callbacks/channel.ts";
import type { Code, Emitter, Level } from "../marshal/emitter.ts";
import {
  FLAG_ERRNO,
  FRAME_ERRNO,
  FRAME_FLAGS,
  FRAME_LAST_ERROR,
  FRAME_OUTCOME,
  FRAME_TARGET,
} from "../shim/generated/contract.ts";
import { linkIn, shimFunction, shimLibrary } from "../shim/load.ts";
import { once } from "../system/once.ts";
import { openCallbacks, shared } from "../system/shared.ts";
import { checkOpen, siteOf } from "./argument-checks.ts";
import { failGuarded, requireGuard } from "./guarded/failure.ts";
import type { Target } from "./target.ts";

/** Gives the code that calls one of the shim's entries, by the slower link where a callback could crash the quick one. */
function entry(name: string, parameters: readonly NativeType[]): (out: Emitter, ...values: Code[]) => Code {
  const quick = shimFunction(name, parameters, "void");
  const slow = once(() => linkIn(shimLibrary(), name, parameters, "void", true));
  return (out, ...values) => {
    const call = out.call(quick(), ...values);
    if (backend.unsafeUnderCallbacks !== "all") return call;
    return `${out.constant(openCallbacks)}[0] !== 0 ? ${out.call(slow(), ...values)} : ${call}`;
  };
}

const callPlain = entry("eb_call", ["f64"]);
const callCapturing = entry("eb_call_errno", ["f64"]);
const callGuarded = entry("eb_call_guarded", ["f64", "f64"]);

function emitGuardedCall(out: Emitter, target: Target, { place, address }: Level): void {
  requireGuard(target.site);
  out.line(place.plus(FRAME_FLAGS).set("Int32", `${target.signature.errno ? FLAG_ERRNO : 0}`));
  out.line(`${callGuarded(out, address, `${channel().address}`)};`);
  const outcome = place.plus(FRAME_OUTCOME).get("Int32");
  out.line(
    `if (${outcome} !== 0) ${out.call(failGuarded, outcome, place.plus(FRAME_TARGET).get("Float64"), siteOf(out, target).code)};`,
  );
}

export function emitInvoke(out: Emitter, target: Target, frame: Level): void {
  const { guarded, errno } = target.signature;
  checkOpen(out, target);
  if (guarded) emitGuardedCall(out, target, frame);
  else out.line(`${(errno ? callCapturing : callPlain)(out, frame.address)};`);
  if (!errno) return;
  out.line(`${out.constant(shared)}.errno = ${frame.place.plus(FRAME_ERRNO).get("Int32")};`);
  out.line(`${out.constant(shared)}.lastError = ${frame.place.plus(FRAME_LAST_ERROR).get("Uint32")};`);
}
