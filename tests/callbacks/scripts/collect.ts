// collect.ts LIBRARY: collects garbage while C holds the only pointer to something.
import process from "node:process";
import { array, callback, dlopen, ref } from "../../../mod.ts";
import { collectAndOverwrite } from "../../support/garbage.ts";
import { CALLERS, TEXT, UNARY } from "../tables.ts";

const c = dlopen(process.argv[2], CALLERS).symbols;
const report = {};

c.store(callback(UNARY, (x) => x + 1).pointer);
collectAndOverwrite();
report.unreferencedCallback = c.apply_stored(41);

const ones = (size) => new Uint8Array(size).fill(1);
const Bytes = array("u8", 64);
const sums = [
  (shouldCollect) => c.sum_after(ones(64), 64, shouldCollect),
  (shouldCollect) => c.sum_after(ones(shouldCollect ? 4096 : 64), shouldCollect ? 4096 : 64, shouldCollect),
  (shouldCollect) => c.sum_after(ones(64).buffer, 64, shouldCollect),
  (shouldCollect) => c.sum_after(new DataView(ones(64).buffer), 64, shouldCollect),
  (shouldCollect) => c.sum_after(ref(Bytes, ones(64)), 64, shouldCollect),
];
c.store(callback(UNARY, collectAndOverwrite));
report.cold = sums.map((sum) => sum(1));
report.hot = sums.map((sum) => {
  for (let count = 0; count < 50_000; count++) sum(0);
  return sum(1);
});

function collectThenAnswer() {
  collectAndOverwrite();
  return "bbb";
}
report.returnedStrings = c.total_length(() => "a".repeat(5000), collectThenAnswer);
const selfClosing = callback(TEXT, () => {
  selfClosing.close();
  return "a".repeat(5000);
});
report.returnedBySelfClosing = c.total_length(selfClosing, collectThenAnswer);
console.log(JSON.stringify(report));
