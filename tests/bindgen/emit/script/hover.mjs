// node hover.mjs TSC FILE LINE:COLUMN...: asks TypeScript's language server for hovers, and prints them as a JSON list.
import { spawn } from "node:child_process";
import { readFileSync } from "node:fs";
import process from "node:process";
import { pathToFileURL } from "node:url";

const [tsc, file, ...places] = process.argv.slice(2);
const server = spawn(process.execPath, [tsc, "--lsp", "--stdio"], { stdio: ["pipe", "pipe", "ignore"] });
const waiting = new Map();

function send(message) {
  const text = JSON.stringify({ jsonrpc: "2.0", ...message });
  server.stdin.write(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
}

function ask(method, params) {
  const id = waiting.size + 1;
  send({ id, method, params });
  return new Promise((resolve) => waiting.set(id, resolve));
}

let unread = Buffer.alloc(0);
server.stdout.on("data", (chunk) => {
  unread = Buffer.concat([unread, chunk]);
  for (let start = unread.indexOf("\r\n\r\n") + 4; start >= 4; start = unread.indexOf("\r\n\r\n") + 4) {
    const end = start + Number(/\d+/.exec(unread.subarray(0, start))[0]);
    if (unread.length < end) return;
    const { id, method, result } = JSON.parse(unread.subarray(start, end));
    unread = unread.subarray(end);
    if (!method) waiting.get(id)(result);
    else if (id !== undefined) send({ id, result: null });
  }
});

const uri = pathToFileURL(file).href;
await ask("initialize", { processId: process.pid, rootUri: null, capabilities: {} });
send({ method: "initialized", params: {} });
const text = readFileSync(file, "utf8");
send({ method: "textDocument/didOpen", params: { textDocument: { uri, languageId: "typescript", version: 1, text } } });
const hovers = [];
for (const place of places) {
  const [line, character] = place.split(":").map(Number);
  hovers.push(
    (await ask("textDocument/hover", { textDocument: { uri }, position: { line, character } })).contents.value,
  );
}
console.log(JSON.stringify(hovers));
await ask("shutdown");
send({ method: "exit" });
server.stdin.end();
