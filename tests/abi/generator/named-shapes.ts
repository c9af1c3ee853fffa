import assert from "node:assert/strict";
import { parseSignature, withExtras } from "../../../src/abi/signature.ts";
import { explainSignature } from "../../../src/calls/explanation.ts";
import { hostModel } from "../../../src/system/host.ts";
import { once } from "../../../src/system/once.ts";
import { cannotCompileFor } from "../../support/compile.ts";
import { testUnless } from "../../support/runtime.ts";
import { buildCase, targetOf } from "./cases.ts";
import { checkCase, compileCases, openCases } from "./checks.ts";
import { Random } from "./random.ts";

const places = ({ byAddress, parts }) => (byAddress ? "*" : "") + parts.map(({ location }) => location).join(" ");

/** For each convention, rows of a name, a signature, where the last arguments go, and where the result goes. `*` marks an address. */
export function testShapes(table) {
  for (const [abi, rows] of Object.entries(table)) {
    const cases = rows.map(([, shapes], index) => buildCase(index, abi, new Random(index), shapes));
    const library = once(() =>
      openCases(compileCases(cases, targetOf({ abi, flags: ["-O1"], widestVector: 16 })), cases),
    );
    for (const [index, [name, , last, result = ""]] of rows.entries()) {
      testUnless(cannotCompileFor(abi), `${abi}: ${name}`, async () => {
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
