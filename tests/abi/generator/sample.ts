import process from "node:process";
import { runScript, runtime } from "../../support/runtime.ts";
import { generateCase, targetOf } from "./cases.ts";

const BATCH = new URL("batch.ts", import.meta.url);

function describeFailure(seed, message, target, hotEvery) {
  const { abi, compiler, flags, widestVector } = target;
  const { declarations, signature, arguments: values } = generateCase(seed, target);
  const extras = values.slice(signature.parameters.length).map(({ shape }) => shape.c);
  const command = [
    ...(process.env.EIGHTBYTE_ROUTE === "shim" ? ["EIGHTBYTE_ROUTE=shim"] : []),
    `npm run campaign -- ${runtime} --seed ${seed} --count 1 --abi ${abi} --compiler ${compiler}`,
    `--flags=${flags} --vector ${widestVector} --hot ${hotEvery}`,
  ];
  return [
    `seed ${seed}: ${message}`,
    declarations,
    ...(extras.length > 0 ? [`/* then ${extras.join(", ")} */`] : []),
    command.join(" "),
  ].join("\n");
}

/**
 * Checks `count` seeds from `first` against a target (see `targetOf`), as one library.
 * Returns a report for each seed that failed or crashed. With `discard`, the library is not kept for the next run.
 */
export function checkSeeds({ first = 1, count, hotEvery = 50, discard = false, ...options }) {
  const target = targetOf(options);
  const failures = [];
  for (let resumeAt = first; resumeAt < first + count; ) {
    const args = [JSON.stringify({ target, first, count, resumeAt, hotEvery, discard })];
    const { status, signal, stdout, stderr } = runScript(BATCH, { args, timeout: 600_000 });
    const events = (stdout.match(/^\{"seed".*/gm) ?? []).map((line) => JSON.parse(line));
    if (events.length === 0) throw new Error(`seeds from ${first} did not start: ${signal ?? stderr}`);
    const { seed } = events.at(-1);
    if (status !== 0) events.push({ seed, message: `crashed with ${signal ?? stderr.slice(0, 500)}` });
    for (const { seed, message } of events) {
      if (message) failures.push(describeFailure(seed, message, target, hotEvery));
    }
    resumeAt = seed + 1;
  }
  return failures;
}
