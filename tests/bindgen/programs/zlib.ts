// First: eightbyte bindgen zlib.h --library z -o bindings/zlib.ts
import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import { ref, sizeof } from "eightbyte";
import {
  Z_BEST_COMPRESSION,
  Z_FINISH,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZLIB_VERSION,
  symbols as z,
  z_stream,
} from "./bindings/zlib.ts";

/** Feeds all of `input` through a stream, taking the output in small pieces. */
function pump(stream: ReturnType<typeof newStream>, input: Uint8Array, step: () => number): Uint8Array {
  const output: number[] = [];
  const piece = new Uint8Array(256);
  stream.value = { ...stream.value, next_in: input, avail_in: input.length };
  for (let status = Z_OK; status !== Z_STREAM_END;) {
    assert.equal(status, Z_OK);
    stream.value = { ...stream.value, next_out: piece, avail_out: piece.length };
    status = step();
    output.push(...piece.subarray(0, piece.length - stream.value.avail_out));
  }
  assert.equal(stream.value.total_in, BigInt(input.length));
  return new Uint8Array(output);
}

function newStream() {
  return ref(z_stream);
}

const text = Array.from({ length: 2000 }, (_, index) => index * index).join(" ");
const original = new TextEncoder().encode(text);

const deflating = newStream();
assert.equal(z.deflateInit_(deflating, Z_BEST_COMPRESSION, ZLIB_VERSION, sizeof(z_stream)), Z_OK);
const packed = pump(deflating, original, () => z.deflate(deflating, Z_FINISH));
assert.equal(z.deflateEnd(deflating), Z_OK);
assert.ok(packed.length < original.length / 2);
assert.equal(inflateSync(packed).toString(), text);

const inflating = newStream();
assert.equal(z.inflateInit_(inflating, ZLIB_VERSION, sizeof(z_stream)), Z_OK);
const unpacked = pump(inflating, packed, () => z.inflate(inflating, Z_NO_FLUSH));
assert.equal(z.inflateEnd(inflating), Z_OK);
assert.deepEqual(unpacked, original);
console.log(`${unpacked.length} bytes came back`);
