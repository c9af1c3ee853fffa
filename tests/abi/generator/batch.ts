/* Checks a run of seeds in a process of its own, because a misplaced pointer crashes it. See sample.ts. */
import { rmSync, writeSync } from "node:fs";
import process from "node:process";
import { generateCase } from "./cases.ts";
import { checkCase, compileCases, openCases } from "./checks.ts";

const { target, first, count, resumeAt, hotEvery, discard } = JSON.parse(process.argv[2]);
const report = (event) => writeSync(1, `${JSON.stringify(event)}\n`);

const cases = Array.from({ length: count }, (_, index) => generateCase(first + index, target));
const path = compileCases(cases, target);
const library = openCases(path, cases);
for (const testCase of cases.slice(resumeAt - first)) {
  const { seed } = testCase;
  report({ seed });
  await checkCase(testCase, library.symbols, seed % hotEvery === 0).catch(({ message }) => report({ seed, message }));
}
library.close();
if (discard) rmSync(path);
