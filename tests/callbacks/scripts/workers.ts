// The two kinds of Worker behind one interface. Each is sent one message, and can send any number back.
import { setFlagsFromString } from "node:v8";
import { isMainThread, Worker as NodeWorker, parentPort } from "node:worker_threads";

// Node 26 frees a Worker's node:ffi functions while V8 may still be compiling calls to them, with or without eightbyte.
if (!("Bun" in globalThis || "Deno" in globalThis)) setFlagsFromString("--no-concurrent-recompilation");

export function startWorker(kind, url, message) {
  const worker = kind === "web" ? new Worker(url, { type: "module" }) : new NodeWorker(url);
  // A Worker is told to start only once it listens, since a web Worker drops earlier messages.
  const reply = new Promise((resolve, reject) => {
    const receive = (data) => (data === "listening" ? worker.postMessage(message) : resolve(data));
    if (kind === "node") return worker.on("message", receive).on("error", reject);
    worker.onmessage = ({ data }) => receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Error(event.message));
    };
  });
  return { reply, terminate: () => worker.terminate() };
}

/** In a Worker: runs `body(message, reply)`. */
export function serve(body) {
  if (parentPort && !isMainThread) {
    parentPort.on("message", (message) => body(message, (data) => parentPort.postMessage(data)));
    parentPort.postMessage("listening");
  } else {
    globalThis.onmessage = ({ data }) => body(data, (reply) => postMessage(reply));
    postMessage("listening");
  }
}
