/* Generates a call that writes a register image and has the shim's stub load it. */

import { channel } from "../callbacks/channel.ts";
import type { Emitter, Level } from "../marshal/emitter.ts";
import type { UserFunction } from "../marshal/scope.ts";
import { layOutFrame } from "../marshal/slots.ts";
import { threadArena } from "../memory/arena.ts";
import { planCall } from "../shim/classify.ts";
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
import { callScope } from "./call-scope.ts";
import { loadResult, storeCall } from "./frame-image.ts";
import { failGuarded, requireGuard } from "./guarded.ts";
import { checkAlert, checkOpen, pointerArguments, siteOf, startCall } from "./guards.ts";
import { finishResult, rawSignature } from "./results.ts";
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

export function compileShimCall(target: Target): UserFunction {
  const signature = rawSignature(target);
  const layout = layOutFrame(signature, planCall(target.site, signature), false);
  const holds = signature.result.nonTrivial || signature.parameters.some((type) => type.hasPointers || type.nonTrivial);
  const out = startCall(target);
  out.scope = out.constant(callScope());
  out.inLevel(threadArena(), { size: layout.size, align: layout.align, holds }, ({ place, address }) => {
    const constructed = storeCall(out, target, layout, place, address);
    checkOpen(out, target);
    if (signature.guarded) emitGuardedCall(out, target, { place, address });
    else out.line(`${out.call(signature.errno ? callCapturing() : callPlain(), address)};`);
    if (signature.errno) {
      out.line(`${out.constant(shared)}.errno = ${place.plus(FRAME_ERRNO).get("Int32")};`);
      out.line(`${out.constant(shared)}.lastError = ${place.plus(FRAME_LAST_ERROR).get("Uint32")};`);
    }
    checkAlert(out, []);
    out.line(
      `return ${constructed ?? finishResult(out, target, loadResult(out, layout, place), pointerArguments(target))};`,
    );
  });
  return out.compile();
}
