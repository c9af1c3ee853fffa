/* Generates a call that writes a register image and has the shim's stub load it. */
import type { UserFunction } from "../marshal/scope.ts";
import { layOutFrame } from "../marshal/slots.ts";
import { threadArena } from "../memory/arena.ts";
import { planCall } from "../shim/classify.ts";
import { FRAME_ERRNO, FRAME_LAST_ERROR } from "../shim/generated/contract.ts";
import { shimFunction } from "../shim/load.ts";
import { shared } from "../system/shared.ts";
import { callScope } from "./call-scope.ts";
import { loadResult, storeCall } from "./frame-image.ts";
import { checkAlert, checkOpen, pointerArguments, startCall } from "./guards.ts";
import { finishResult, rawSignature } from "./results.ts";
import type { Target } from "./target.ts";

const callPlain = shimFunction("eb_call", ["f64"], "void");
const callCapturing = shimFunction("eb_call_errno", ["f64"], "void");

export function compileShimCall(target: Target): UserFunction {
  const signature = rawSignature(target);
  const layout = layOutFrame(signature, planCall(target.site, signature), false);
  const holds = signature.result.nonTrivial || signature.parameters.some((type) => type.hasPointers || type.nonTrivial);
  const out = startCall(target);
  out.scope = out.constant(callScope());
  out.inLevel(threadArena(), { size: layout.size, align: layout.align, holds }, ({ place, address }) => {
    const constructed = storeCall(out, target, layout, place, address);
    checkOpen(out, target);
    out.line(`${out.call(signature.errno ? callCapturing() : callPlain(), address)};`);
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
