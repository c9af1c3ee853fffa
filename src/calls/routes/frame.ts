// Generates a call that builds its frame in the arena. It can pass anything.
import type { UserFunction } from "../../marshal/scope.ts";
import type { FrameLayout } from "../../marshal/slots.ts";
import { threadArena } from "../../memory/arena.ts";
import { checkAlert, pointerArguments, startCall } from "../argument-checks.ts";
import { callScope } from "../call-scope.ts";
import { loadResult, storeCall } from "../frame-image.ts";
import { emitInvoke } from "../invoke.ts";
import type { Target } from "../target.ts";
import { finishResult } from "./results.ts";

export function compileFrameCall(target: Target, layout: FrameLayout): UserFunction {
  const { parameters, result } = target.signature;
  const holds = result.nonTrivial || parameters.some((type) => type.hasPointers || type.nonTrivial);
  const out = startCall(target);
  out.scope = out.constant(callScope());
  out.inLevel(threadArena(), { size: layout.size, align: layout.align, holds }, ({ place, address }) => {
    const constructed = storeCall(out, target, layout, place, address);
    emitInvoke(out, target, { place, address });
    checkAlert(out, []);
    out.line(
      `return ${constructed ?? finishResult(out, target, loadResult(out, layout, place), pointerArguments(target))};`,
    );
  });
  return out.compile();
}
