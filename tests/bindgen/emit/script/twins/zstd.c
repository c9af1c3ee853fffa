// Compresses a stream a chunk at a time, and expands it through a small window.
#include <stdio.h>
#include <stdlib.h>
#include <zstd.h>

static size_t check(size_t code) {
  if (ZSTD_isError(code)) exit(printf("%s\n", ZSTD_getErrorName(code)));
  return code;
}

int main(void) {
  unsigned char *chunk = malloc(ZSTD_CStreamInSize()), *packed = malloc(ZSTD_CStreamOutSize());
  ZSTD_CCtx *packer = ZSTD_createCCtx();
  check(ZSTD_CCtx_setParameter(packer, ZSTD_c_compressionLevel, 3));
  check(ZSTD_CCtx_setParameter(packer, ZSTD_c_checksumFlag, 1));
  ZSTD_outBuffer output = {packed, ZSTD_CStreamOutSize(), 0};
  for (int round = 1; round <= 4; round++) {
    for (size_t i = 0; i < ZSTD_CStreamInSize(); i++) chunk[i] = (i * round) % 251;
    ZSTD_inBuffer input = {chunk, ZSTD_CStreamInSize(), 0};
    for (int done = 0; !done;) {
      size_t left = check(ZSTD_compressStream2(packer, &output, &input, round == 4 ? ZSTD_e_end : ZSTD_e_continue));
      done = round == 4 ? left == 0 : input.pos == input.size;
    }
  }
  ZSTD_freeCCtx(packer);
  printf("%zu bytes, of at most %zu\n", output.pos, (size_t)ZSTD_COMPRESSBOUND(4 * ZSTD_CStreamInSize()));

  ZSTD_DCtx *unpacker = ZSTD_createDCtx();
  unsigned char window[4096];
  ZSTD_inBuffer input = {packed, output.pos, 0};
  size_t total = 0, sum = 0;
  while (input.pos < input.size) {
    ZSTD_outBuffer plain = {window, sizeof window, 0};
    check(ZSTD_decompressStream(unpacker, &plain, &input));
    for (size_t i = 0; i < plain.pos; i++) sum += window[i];
    total += plain.pos;
  }
  ZSTD_freeDCtx(unpacker);
  printf("%zu bytes add up to %zu\n", total, sum);
  printf("%d\n", ZSTD_getFrameContentSize(packed, output.pos) == ZSTD_CONTENTSIZE_UNKNOWN);
  printf("%s\n", ZSTD_getErrorName(ZSTD_decompress(window, sizeof window, "no frame at all", 15)));
}
