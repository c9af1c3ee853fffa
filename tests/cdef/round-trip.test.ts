import assert from "node:assert/strict";
import { test } from "node:test";
import { parseSignature } from "../../src/abi/signature.ts";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { LP64 } from "../../src/cpu/x86_64/models.ts";
import { hostModel } from "../../src/system/host.ts";
import { generateCase, targetOf } from "../abi/generator/cases.ts";
import { GCC_ABIS, isArm } from "../support/runtime.ts";

/** The generator writes for gcc, whose `long double` is x87's on Windows too. */
const model = isArm
  ? hostModel
  : { ...hostModel, names: new Map([...hostModel.names, ["long double", LP64.names.get("f80")]]) };

/** A signature without what only labels its types. */
function essence(definition) {
  const text = JSON.stringify(parseSignature(model, "f", definition), function (key, value) {
    return key === "key" || (key === "name" && (this.kind || this.anonymous)) ? undefined : value;
  });
  return JSON.parse(text);
}

for (const abi of GCC_ABIS) {
  test(`the signature generator's C gives back its ${abi} signatures`, () => {
    const target = targetOf({ abi, widestVector: 64 });
    for (let seed = 0; seed < 300; seed++) {
      const { name, declarations, signature } = generateCase(seed, target);
      assert.deepEqual(essence(parseDeclarations(model, declarations).symbols[name]), essence(signature), declarations);
    }
  });
}
