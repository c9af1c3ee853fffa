import { ref, struct } from "../../mod.ts";
import { collectFully, collectUntil } from "../support/garbage.ts";

const stream = ref(struct({ name: "cstring", next: "pointer" }));

function fill() {
  const input = new Uint8Array(100_000);
  stream.value = { name: "kept", next: input };
  return new WeakRef(input);
}

const input = fill();
stream.value = { ...stream.value, next: stream.value.next + 500n };
await collectFully(4);
const whileAdvanced = input.deref() !== undefined;
const { name } = stream.value;
stream.value = { name: null, next: null };
const afterCleared = !(await collectUntil(() => input.deref() === undefined));
console.log(JSON.stringify({ name, whileAdvanced, afterCleared }));
