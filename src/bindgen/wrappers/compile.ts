// Compiles the wrappers into a library, and leaves out those that do not build.
import { Failure } from "../failure.ts";
import type { Skipped } from "../model/model.ts";
import type { Job } from "../options/options.ts";
import { disputesOf } from "./agreement.ts";
import { type Built, type Compiler, compilersFor } from "./compiler.ts";
import { sourceOf, type Wrapper } from "./source.ts";

export interface Compiled {
  /** Those that build. */
  readonly wrappers: readonly Wrapper[];
  /** Their library, if there are any. */
  readonly built?: Built;
  readonly warnings?: readonly string[];
}

type Build = (wrappers: readonly Wrapper[]) => Built | string;

function firstError(output: string): string {
  return (
    /(?:undefined reference|undefined symbol).*/.exec(output)?.[0] ??
    /error: (.*)/i.exec(output)?.[1] ??
    output.trim().replace(/\s+/g, " ")
  );
}

/** The wrappers that fail: those on the lines that the compiler names, or else those found by halving. */
function culpritsAmong(build: Build, suspects: readonly Wrapper[], output: string): [Wrapper, string][] {
  if (suspects.length === 1) return [[suspects[0], `: ${firstError(output)}`]];
  // gcc puts an error where the macro is defined, and its use in a note.
  const lines = [...output.matchAll(/^<stdin>:(\d+):\d+: (?:error|note: in expansion)/gm)];
  const named = lines.flatMap(([, line]) => suspects[Number(line) - 1] ?? []);
  if (named.length > 0) return named.map((wrapper) => [wrapper, ""]);
  return [suspects.slice(0, suspects.length >> 1), suspects.slice(suspects.length >> 1)].flatMap((half) => {
    const answer = build(half);
    return typeof answer === "string" ? culpritsAmong(build, half, answer) : [];
  });
}

/** A variant that fails is only missing, but one whose macro fails goes with it. */
function without(wrappers: readonly Wrapper[], reasons: ReadonlyMap<Wrapper, string>, skipped: Skipped[]): Wrapper[] {
  const gone = new Map([...reasons].flatMap(([{ name, kinds }, reason]) => (kinds ? [] : [[name, reason]])));
  for (const [name, reason] of gone) skipped.push({ name, reason });
  return wrappers.filter((wrapper) => !reasons.has(wrapper) && !gone.has(wrapper.name));
}

function compileRest(build: Build, wrappers: readonly Wrapper[], failure: string, skipped: Skipped[]): Compiled {
  const culprits = culpritsAmong(build, wrappers, failure);
  const blamed =
    culprits.length > 0 ? culprits : wrappers.map((wrapper) => [wrapper, `: ${firstError(failure)}`] as const);
  const reasons = new Map(blamed.map(([wrapper, detail]) => [wrapper, `the C compiler cannot build it${detail}`]));
  const rest = without(wrappers, reasons, skipped);
  if (rest.length === 0) return { wrappers: [] };
  const answer = build(rest);
  return typeof answer === "string" ? compileRest(build, rest, answer, skipped) : { wrappers: rest, built: answer };
}

/** The string is what it said, if it can build nothing. */
function compileWith(compiler: Compiler, all: readonly Wrapper[], skipped: Skipped[]): Compiled | string {
  const build: Build = (some) => compiler.build(sourceOf(some), new Set(some.flatMap(({ needs = [] }) => needs)));
  const disputes = disputesOf(compiler, all);
  const differ = (type: string): string => `${compiler.name} and libclang give ${type} different layouts`;
  const wrappers = without(all, new Map([...disputes].map(([wrapper, type]) => [wrapper, differ(type)])), skipped);
  const warnings = [...new Set(disputes.values())].map(
    (type) =>
      `${differ(type)}, so what uses it is not wrapped. The module has libclang's. If the library has too, set CC=clang.`,
  );
  const answer = build(wrappers);
  if (typeof answer !== "string") return { wrappers, built: answer, warnings };
  const withNone = build([]);
  return typeof withNone === "string" ? withNone : { ...compileRest(build, wrappers, answer, skipped), warnings };
}

export function compileWrappers(job: Job, wrappers: readonly Wrapper[], skipped: Skipped[]): Compiled {
  if (wrappers.length === 0) return { wrappers: [] };
  const problems: string[] = [];
  let refusal: string | undefined;
  for (const compiler of compilersFor(job)) {
    const outcome = compileWith(compiler, wrappers, skipped);
    if (typeof outcome !== "string") return outcome;
    problems.push(firstError(outcome));
    const inHeaders = compiler.errorsIn("", []) === undefined && compiler.errorsIn("");
    if (inHeaders) refusal ??= `${compiler.name} cannot read the headers: ${/^.*error: .*/m.exec(inHeaders)?.[0]}`;
  }
  if (!job.target.isHost)
    throw new Failure(`the wrappers for ${job.target.name} do not build: ${refusal ?? problems[0]}`);
  const reason = refusal
    ? "the C compiler cannot read the headers"
    : "it needs a C compiler: set CC, or install cc or clang";
  without(wrappers, new Map(wrappers.map((wrapper) => [wrapper, reason])), skipped);
  const cause = refusal ?? `no C compiler works. Set CC.\n${problems.join("; ")}`;
  return { wrappers: [], warnings: [`macros and inline functions are skipped, because ${cause}`] };
}
