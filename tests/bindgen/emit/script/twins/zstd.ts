// First: eightbyte bindgen zstd.h --pkg-config libzstd -o bindings/zstd.js
import { alloc } from "eightbyte";
import * as zstd from "./bindings/zstd.js";

const c = zstd.symbols;

function check(code: number): number {
  if (c.ZSTD_isError(code)) throw new Error(c.ZSTD_getErrorName(code));
  return code;
}

const [chunk, packed] = [new Uint8Array(c.ZSTD_CStreamInSize()), new Uint8Array(c.ZSTD_CStreamOutSize())];
const packer = c.ZSTD_createCCtx();
check(c.ZSTD_CCtx_setParameter(packer, zstd.ZSTD_c_compressionLevel, 3));
check(c.ZSTD_CCtx_setParameter(packer, zstd.ZSTD_c_checksumFlag, 1));
const output = alloc(zstd.ZSTD_outBuffer, { dst: packed, size: c.ZSTD_CStreamOutSize(), pos: 0 });
for (let round = 1; round <= 4; round++) {
  for (let i = 0; i < c.ZSTD_CStreamInSize(); i++) chunk[i] = (i * round) % 251;
  const input = alloc(zstd.ZSTD_inBuffer, { src: chunk, size: c.ZSTD_CStreamInSize(), pos: 0 });
  for (let done = false; !done;) {
    const left = check(
      c.ZSTD_compressStream2(packer, output, input, round === 4 ? zstd.ZSTD_e_end : zstd.ZSTD_e_continue),
    );
    done = round === 4 ? left === 0 : input.pos === input.size;
  }
}
c.ZSTD_freeCCtx(packer);
console.log(`${output.pos} bytes, of at most ${c.ZSTD_COMPRESSBOUND(4 * c.ZSTD_CStreamInSize())}`);

const unpacker = c.ZSTD_createDCtx();
const window = new Uint8Array(4096);
const input = alloc(zstd.ZSTD_inBuffer, { src: packed, size: output.pos, pos: 0 });
let [total, sum] = [0, 0];
while (input.pos < input.size) {
  const plain = alloc(zstd.ZSTD_outBuffer, { dst: window, size: window.length, pos: 0 });
  check(c.ZSTD_decompressStream(unpacker, plain, input));
  for (let i = 0; i < plain.pos; i++) sum += window[i];
  total += plain.pos;
}
c.ZSTD_freeDCtx(unpacker);
console.log(`${total} bytes add up to ${sum}`);
console.log(c.ZSTD_getFrameContentSize(packed, output.pos) === zstd.ZSTD_CONTENTSIZE_UNKNOWN ? 1 : 0);
console.log(c.ZSTD_getErrorName(c.ZSTD_decompress(window, window.length, "no frame at all", 15)));
