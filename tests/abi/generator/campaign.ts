/* Checks many seeds, a batch at a time. scripts/test/campaign.mjs starts it and lists its options. */
import process from "node:process";
import { parseArgs } from "node:util";
import { isArm } from "../../support/runtime.ts";
import { checkSeeds } from "./sample.ts";

const BATCH_SIZE = 1000;

const text = (fallback) => ({ type: "string", default: fallback });
const { values: options } = parseArgs({
  args: process.argv.slice(2),
  options: {
    seed: text("1"),
    count: text("100000"),
    abi: text(isArm ? "aapcs64,darwin-arm64,win-arm64" : "sysv,sysv,win64"),
    compiler: text("gcc"),
    flags: text("-O0"),
    hot: text("1000"),
    vector: { type: "string" },
  },
});

function positive(name) {
  if (/^[1-9]\d{0,8}$/.test(options[name])) return Number(options[name]);
  throw new RangeError(`--${name} must be a positive integer of up to nine digits, got ${options[name]}`);
}

const conventions = options.abi.split(",");
const total = positive("count");
let failed = 0;
for (let done = 0; done < total; done += BATCH_SIZE) {
  const count = Math.min(BATCH_SIZE, total - done);
  const first = positive("seed") + done;
  const abi = conventions[(done / BATCH_SIZE) % conventions.length];
  const failures = checkSeeds({
    first,
    count,
    abi,
    compiler: options.compiler,
    flags: options.flags.split(","),
    widestVector: options.vector && positive("vector"),
    hotEvery: positive("hot"),
    discard: true,
  });
  for (const failure of failures) console.log(`${failure}\n`);
  console.log(`seeds ${first} to ${first + count - 1}, ${abi}: ${failures.length} mismatches`);
  failed += failures.length;
}
console.log(`${total - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
