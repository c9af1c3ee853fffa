// Compresses and expands a stream with zlib, a chunk at a time.
import { alloc, dlopen, type Live, own, pointer, sizeof, struct } from "../mod.ts";

const z_stream = struct({
  next_in: pointer("u8"),
  avail_in: "unsigned",
  total_in: "unsigned long",
  next_out: pointer("u8"),
  avail_out: "unsigned",
  total_out: "unsigned long",
  msg: "cstring",
  state: "pointer",
  zalloc: "pointer",
  zfree: "pointer",
  opaque: "pointer",
  data_type: "int",
  adler: "unsigned long",
  reserved: "unsigned long",
});
const [Z_NO_FLUSH, Z_FINISH, Z_BUF_ERROR] = [0, 4, -5];
const Step = { parameters: [pointer(z_stream), "int"], result: "int" } as const;
const End = { parameters: [pointer(z_stream)], result: "int" } as const;
const z = dlopen("z", {
  zlibVersion: { result: "cstring" },
  deflateInit_: { parameters: [pointer(z_stream), "int", "cstring", "int"], result: "int" },
  inflateInit_: { parameters: [pointer(z_stream), "cstring", "int"], result: "int" },
  deflate: Step,
  inflate: Step,
  deflateEnd: End,
  inflateEnd: End,
}).symbols;

function* pump(step: typeof z.deflate, stream: Live<typeof z_stream>, chunks: Uint8Array[]) {
  const out = new Uint8Array(512);
  for (const [index, chunk] of chunks.entries()) {
    stream.next_in = chunk;
    stream.avail_in = chunk.length;
    do {
      stream.next_out = out;
      stream.avail_out = out.length;
      const status = step(stream, index === chunks.length - 1 ? Z_FINISH : Z_NO_FLUSH);
      if (status < 0 && status !== Z_BUF_ERROR) throw new Error(`zlib: ${stream.msg}`);
      yield out.slice(0, out.length - stream.avail_out);
    } while (stream.avail_out === 0);
  }
}

using packer = own(alloc(z_stream), z.deflateEnd);
using unpacker = own(alloc(z_stream), z.inflateEnd);
z.deflateInit_(packer, 9, z.zlibVersion(), sizeof(z_stream));
z.inflateInit_(unpacker, z.zlibVersion(), sizeof(z_stream));

const line = "ten bytes ".repeat(1000);
const packed = [...pump(z.deflate, packer, Array(100).fill(new TextEncoder().encode(line)))];
const text = await new Blob([...pump(z.inflate, unpacker, packed)]).text();
if (text === line.repeat(100) && packer.total_out < 10_000n)
  console.log(`${unpacker.total_out} bytes came back from under 1%`);
