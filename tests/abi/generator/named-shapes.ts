import assert from "node:assert/strict";
import { parseSignature, withExtras } from "../../../src/abi/signature.ts";
import { explainSignature } from "../../../src/calls/explanation.ts";
import { hostModel } from "../../../src/system/host.ts";
import { once } from "../../../src/system/once.ts";
import { cannotCompileFor, notGnu } from "../../support/compile.ts";
import { testUnless } from "../../support/runtime.ts";
import { buildCase, targetOf } from "./cases.ts";
import { checkCase, compileCases, openCases } from "./checks.ts";
import { isDisputed } from "./disagreements.ts";
import { Random } from "./random.ts";

const places = ({ byAddress, parts }) => (byAddress ? "*" : "") + parts.map(({ location }) => location).join(" ");

/** The rows hold for the compiler that each convention is tested with. clang in gcc's place differs on some. */
function disputeOver(abi, { fixed, extras = [], result }) {
  const target = targetOf({ abi, widestVector: 16 });
  if (!["clang", "clang-arm"].includes(target.dialect)) return false;
  const all = [...fixed, ...extras];
  const uses = all.map((shape, at) => ({
    shape,
    role: at < fixed.length ? "fixed" : "extra",
    before: all.slice(0, at),
  }));
  if (result) uses.push({ shape: result, role: "result", before: [] });
  return uses.some((use) => isDisputed(target, { ...use, abi, variadic: extras.length > 0, result })) && notGnu();
}

/** For each convention, rows of a name, a signature, where the last arguments go, and where the result goes. `*` marks an address. */
export function testShapes(table) {
  for (const [abi, rows] of Object.entries(table)) {
    const cases = rows.map(([, shapes], index) => buildCase(index, abi, new Random(index), shapes));
    const library = once(() =>
      openCases(compileCases(cases, targetOf({ abi, flags: ["-O1"], widestVector: 16 })), cases),
    );
    for (const [index, [name, shapes, last, result = ""]] of rows.entries()) {
      testUnless(cannotCompileFor(abi) || disputeOver(abi, shapes), `${abi}: ${name}`, async () => {
        const { signature, arguments: values } = cases[index];
        const plan = explainSignature(
          withExtras(
            hostModel,
            "",
            parseSignature(hostModel, "", signature),
            values.slice(signature.parameters.length).map(({ shape }) => shape.type),
          ),
        );
        assert.equal(plan.parameters.slice(-last.split(",").length).map(places).join(", "), last);
        assert.equal(places(plan.result), result);
        await checkCase(cases[index], library().symbols, false);
      });
    }
  }
}
