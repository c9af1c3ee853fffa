// Generates the two halves of an async call: the one that fills its frame, and the one that reads it back.
//   job  a call in flight: what it keeps alive, and how it settles
import { nameAsyncCalls } from "../../crashes/report.ts";
import { Emitter } from "../../marshal/emitter.ts";
import { emitCopy, type FrameLayout, layOutFrame } from "../../marshal/slots.ts";
import { threadArena } from "../../memory/arena.ts";
import { planCall } from "../../shim/classify.ts";
import {
  FLAG_BORROWS,
  FLAG_ERRNO,
  FLAG_GUARDED,
  FRAME_ERRNO,
  FRAME_FLAGS,
  FRAME_ID,
  FRAME_LAST_ERROR,
} from "../../shim/generated/contract.ts";
import { requireShim } from "../../system/host.ts";
import { argumentNames, checkOpen, countError, labelOf } from "../argument-checks.ts";
import { loadResult, storeCall } from "../frame-image.ts";
import { requireGuard } from "../guarded/failure.ts";
import { finishResult, rawSignature } from "../routes/results.ts";
import type { Target } from "../target.ts";
import { AsyncJob, type Decoder } from "./job.ts";

export type AsyncCall = (values: readonly unknown[]) => Promise<unknown>;
type Encoder = (job: AsyncJob, ...values: unknown[]) => void;

function compileEncoder(target: Target, layout: FrameLayout): Encoder {
  const flags = target.signature.guarded ? FLAG_GUARDED | FLAG_ERRNO : 0;
  const out = new Emitter(["scope", ...argumentNames(target)], labelOf(target));
  out.inLevel(threadArena(), { size: layout.size, align: layout.align, holds: true }, ({ place, address }) => {
    out.line(`scope.frame = scope.allocate(${layout.size}, ${layout.align});`);
    out.line(`scope.constructed = ${storeCall(out, target, layout, place, "scope.frame")};`);
    checkOpen(out, target);
    out.line(place.plus(FRAME_ID).set("Int32", "scope.id"));
    out.line(place.plus(FRAME_FLAGS).set("Int32", `scope.borrowsMemory ? ${flags | FLAG_BORROWS} : ${flags}`));
    emitCopy(out, "scope.frame", address, layout.size);
  });
  return out.compile();
}

function compileDecoder(target: Target, layout: FrameLayout): Decoder {
  const { signature } = target;
  const out = new Emitter(["finished", "constructed"]);
  out.inLevel(threadArena(), { size: layout.size, align: layout.align, holds: false }, ({ place, address }) => {
    emitCopy(out, address, "finished", layout.size);
    const result = signature.result.nonTrivial
      ? "constructed"
      : finishResult(out, target, loadResult(out, layout, place), "held");
    const errors = `errno: ${place.plus(FRAME_ERRNO).get("Int32")}, lastError: ${place.plus(FRAME_LAST_ERROR).get("Uint32")}`;
    out.line(`return ${signature.errno ? `{ result: ${result}, ${errors} }` : result};`);
  });
  return out.compile();
}

export function compileAsyncCall(target: Target): AsyncCall {
  const { lifetime, callee } = target;
  const signature = rawSignature(target);
  requireShim(`${target.site}: the call is async`);
  if (signature.guarded) requireGuard(target.site);
  nameAsyncCalls(target.symbol.address, target.site);
  const layout = layOutFrame(signature, planCall(target.site, signature), false);
  const encode = compileEncoder(target, layout);
  const decode = compileDecoder(target, layout);
  return (values) =>
    new Promise((resolve, reject) => {
      const { site } = callee ?? target;
      if (values.length !== signature.parameters.length)
        throw countError(site, signature.parameters.length, values.length);
      if (signature.parameters.some((type, index) => type.kind === "va_list" && typeof values[index] !== "bigint")) {
        throw new TypeError(
          `${site}: a va_list must be a bigint address in an async call, which outlasts a callback's list`,
        );
      }
      new AsyncJob(decode, resolve, reject).start(site, (job) => {
        encode(job, ...values);
        job.isGuarded = signature.guarded === true;
        job.lane = lifetime?.lane(site) ?? 0;
        if (lifetime) job.onFinish(lifetime.lease.retain());
      });
    });
}
