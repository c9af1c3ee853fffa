// Starts POSIX threads whose start routine is a JavaScript function, and waits for them with the event loop free.
import { callback, dlopen, ref } from "../mod.ts";

using libc = dlopen(["pthread", "c"], {
  pthread_create: { parameters: ["pointer", "pointer", "pointer", "size_t"], result: "int" },
  pthread_join: { parameters: ["size_t", "pointer"], result: "int" },
});
const { pthread_create, pthread_join } = libc.symbols;

// This runs on the JavaScript thread, while the thread that called it waits for the result.
using square = callback({ parameters: ["size_t"], result: "size_t" }, (n) => n * n);

async function squareOnThread(n: number): Promise<bigint> {
  const thread = ref("size_t");
  const result = ref("size_t");
  if (pthread_create(thread, null, square, n) !== 0) throw new Error("pthread_create failed");
  // A synchronous join would never return: the thread needs the event loop to run its callback.
  await pthread_join.async(thread.value, result);
  return result.value;
}

const squares = await Promise.all([1, 2, 3, 4].map(squareOnThread));
console.log(squares.join(" "));
