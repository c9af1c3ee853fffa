import process from "node:process";
import { isEmulated, runScript, runtime } from "../../support/runtime.ts";
import { generateCase, targetOf } from "./cases.ts";

const BATCH = new URL("batch.ts", import.meta.url);

function describeFailure(seed, message, target, hotEvery) {
  const { abi, compiler, flags, widestVector } = target;
  const { declarations, signature, arguments: values } = generateCase(seed, target);
  const extras = values.slice(signature.parameters.length).map(({ shape }) => shape.c);
  const command = [
    ...(process.env.EIGHTBYTE_ROUTE === "shim" ? ["EIGHTBYTE_ROUTE=shim"] : []),
    `npm run campaign -- ${isEmulated ? "arm64 " : ""}${runtime} --seed ${seed} --count 1 --abi ${abi} --compiler ${compiler}`,
    `--flags=${flags} --vector ${widestVector} --hot ${hotEvery}`,
  ];
  return [
    `seed ${seed}: ${message}`,
    declarations,
    ...(extras.length > 0 ? [`/* then ${extras.join(", ")} */`] : []),
    command.join(" "),
  ].join("\n");
}

/** Halves a batch that did not build, to name the seed at fault. */
function firstUnbuildable({ first, count, ...options }) {
  const half = count >> 1;
  const within = (first, count) => checkSeeds({ ...options, first, count, discard: true })[0];
  return within(first, half) ?? within(first + half, count - half) ?? `seeds from ${first} build only in halves`;
}

/**
 * Checks `count` seeds from `first` against a target (see `targetOf`), as one library.
 * Returns a report for each seed that failed or crashed. With `discard`, the library is not kept for the next run.
 */
export function checkSeeds({ first = 1, count, hotEvery = 50, discard = false, ...options }) {
  const target = targetOf(options);
  const failures = [];
  for (let resumeAt = first; resumeAt < first + count;) {
    const args = [JSON.stringify({ target, first, count, resumeAt, hotEvery, discard })];
    const { status, signal, stdout, stderr } = runScript(BATCH, { args, timeout: 60_000 + 400 * count });
    const events = (stdout.match(/^\{"seed".*/gm) ?? []).map((line) => JSON.parse(line));
    if (events.length === 0 && count > 1) throw new Error(firstUnbuildable({ ...options, first, count, hotEvery }));
    if (events.length === 0)
      return [describeFailure(first, `did not build, or hung: ${signal ?? stderr}`, target, hotEvery)];
    const { seed } = events.at(-1);
    if (status !== 0) events.push({ seed, message: `crashed with ${signal ?? stderr.slice(0, 500)}` });
    for (const { seed, message } of events) {
      if (message) failures.push(describeFailure(seed, message, target, hotEvery));
    }
    resumeAt = seed + 1;
  }
  return failures;
}
