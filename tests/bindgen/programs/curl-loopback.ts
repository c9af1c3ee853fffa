// Runs the libcurl example against a server on this same event loop, so a call that blocked it would get no answer.
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import process from "node:process";

const server = createServer((request, response) => {
  if (request.url === "/old") response.writeHead(302, { location: "/new" }).end();
  else response.end("0123456789".repeat(10_000));
});
await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
process.argv[2] = `http://127.0.0.1:${(server.address() as AddressInfo).port}/old`;
await import("./curl.ts");
server.close();
