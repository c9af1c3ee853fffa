// Emits the synchronous call of a frame that has been filled.
import { channel } from "../callbacks/channel.ts";
import type { Emitter, Level } from "../marshal/emitter.ts";
import {
  FLAG_ERRNO,
  FRAME_ERRNO,
  FRAME_FLAGS,
  FRAME_LAST_ERROR,
  FRAME_OUTCOME,
  FRAME_TARGET,
} from "../shim/generated/contract.ts";
import { shimFunction } from "../shim/load.ts";
import { shared } from "../system/shared.ts";
import { checkOpen, siteOf } from "./argument-checks.ts";
import { failGuarded, requireGuard } from "./guarded/failure.ts";
import type { Target } from "./target.ts";

const callPlain = shimFunction("eb_call", ["f64"], "void");
const callCapturing = shimFunction("eb_call_errno", ["f64"], "void");
const callGuarded = shimFunction("eb_call_guarded", ["f64", "f64"], "void");

function emitGuardedCall(out: Emitter, target: Target, { place, address }: Level): void {
  requireGuard(target.site);
  out.line(place.plus(FRAME_FLAGS).set("Int32", `${target.signature.errno ? FLAG_ERRNO : 0}`));
  out.line(`${out.call(callGuarded(), address, channel().address)};`);
  const outcome = place.plus(FRAME_OUTCOME).get("Int32");
  out.line(
    `if (${outcome} !== 0) ${out.call(failGuarded, outcome, place.plus(FRAME_TARGET).get("Float64"), siteOf(out, target).code)};`,
  );
}

export function emitInvoke(out: Emitter, target: Target, frame: Level): void {
  const { guarded, errno } = target.signature;
  checkOpen(out, target);
  if (guarded) emitGuardedCall(out, target, frame);
  else out.line(`${out.call(errno ? callCapturing() : callPlain(), frame.address)};`);
  if (!errno) return;
  out.line(`${out.constant(shared)}.errno = ${frame.place.plus(FRAME_ERRNO).get("Int32")};`);
  out.line(`${out.constant(shared)}.lastError = ${frame.place.plus(FRAME_LAST_ERROR).get("Uint32")};`);
}
