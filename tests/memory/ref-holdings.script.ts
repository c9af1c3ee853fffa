import { ref, struct } from "../../mod.ts";
import { collectGarbage } from "../support/garbage.ts";

const stream = ref(struct({ name: "cstring", next: "pointer" }));

function fill() {
  const input = new Uint8Array(100_000);
  stream.value = { name: "kept", next: input };
  return new WeakRef(input);
}

async function survives(weak) {
  for (let round = 0; round < 3; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    collectGarbage();
  }
  return weak.deref() !== undefined;
}

const input = fill();
stream.value = { ...stream.value, next: stream.value.next + 500n };
const whileAdvanced = await survives(input);
const { name } = stream.value;
stream.value = { name: null, next: null };
console.log(JSON.stringify({ name, whileAdvanced, afterCleared: await survives(input) }));
