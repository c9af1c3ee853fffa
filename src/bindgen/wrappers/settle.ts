// Settles each wrapper's types: clang tries the plan's first choice, and then what that leaves in doubt.
import type { Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { type Probed, probeAll, WRONG_TYPES } from "./probe.ts";
import type { Wrapper } from "./source.ts";
import { withKinds } from "./variants.ts";

const NEEDS_TARGET = "a macro that depends on what its argument points to. --declare gives it a type";

/** Wrappers to try next, and how to choose once clang has. */
interface Doubt {
  readonly trials: readonly Wrapper[];
  decide(outcomes: readonly (Probed | string)[]): Probed | string;
}

const isSound = (outcome: Probed | string): outcome is Probed => typeof outcome !== "string";

/** GNU C lets `sizeof *p` and `p + 1` pass for a `void *`, and counts in bytes. An incomplete struct does not. */
function withUnknownTargets(wrapper: Wrapper): Wrapper {
  const parameters = wrapper.parameters.map((parameter) =>
    /^(const )?void \*$/.test(parameter.plain ?? parameter.type) && !parameter.countsBytes
      ? { ...parameter, type: "struct eightbyte_unknown *" }
      : parameter,
  );
  return { ...wrapper, parameters };
}

function doubtAbout(wrapper: Wrapper, first: Probed | string): Doubt {
  const count = wrapper.untyped?.length ?? 0;
  if (first === WRONG_TYPES && count > 0) {
    const trials = [..."lud"].map((kind) => withKinds(wrapper, kind.repeat(count)));
    const strict = trials.map(withUnknownTargets);
    return {
      trials: [...trials, ...strict],
      decide: (all) => all.find((one, at) => isSound(one) && isSound(all[at + trials.length] ?? "")) ?? first,
    };
  }
  if (isSound(first) && first.isGetter && first.givesRecord && !wrapper.hasTemporary) {
    // A copy would lose what is written to its fields.
    return {
      trials: [{ ...wrapper, body: `&(${wrapper.body})` }],
      decide: ([address]) => (isSound(address) ? address : first),
    };
  }
  const hasVoidPointer = withUnknownTargets(wrapper).parameters.some((one, at) => one !== wrapper.parameters[at]);
  if (isSound(first) && wrapper.isMacro && !wrapper.isDeclared && hasVoidPointer)
    return {
      trials: [withUnknownTargets(wrapper)],
      decide: ([strict]) => (strict === WRONG_TYPES ? NEEDS_TARGET : first),
    };
  return { trials: [], decide: () => first };
}

/** The wrappers that are sound, each with its result's type and what frees that. */
export function settleWrappers(job: Job, wrappers: readonly Wrapper[], skipped: Skipped[]): Probed[] {
  const first = probeAll(job, wrappers);
  const doubts = wrappers.map((wrapper) => doubtAbout(wrapper, first.get(wrapper) as Probed | string));
  const second = probeAll(
    job,
    doubts.flatMap(({ trials }) => trials),
  );
  return doubts.flatMap(({ trials, decide }, index) => {
    const { name } = wrappers[index];
    const outcome = decide(trials.map((trial) => second.get(trial) as Probed | string));
    if (isSound(outcome)) return { ...outcome, free: outcome.free ?? job.frees.ruleFor(name)?.free };
    skipped.push({ name, reason: outcome });
    return [];
  });
}
