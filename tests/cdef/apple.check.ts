// What eightbyte takes for granted on macOS, against Apple's headers as Zig carries them. npm run test:abi runs it.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { fetchZigLibrary } from "../../scripts/lib/zig.mjs";
import { parseDeclarations } from "../../src/cdef/cdef.ts";
import { APPLE } from "../../src/cpu/aarch64/models.ts";
import { LP64 } from "../../src/cpu/x86_64/models.ts";
import { onDarwin } from "../../src/loading/from-bytes/ownership.ts";
import { systemFunction } from "../../src/system/libc.ts";
import { buildLibrary } from "../support/compile.ts";
import { factsAbout, standardTypedefs } from "./support.ts";

/** Zig has had both names for them. */
const FOLDERS = ["any-darwin-any", "any-macos-any"].map((name) => `${fetchZigLibrary()}/libc/include/${name}`);
const HEADERS = ["-nostdlibinc", ...FOLDERS.flatMap((folder) => ["-isystem", folder])];

for (const [cpu, model] of Object.entries({ x86_64: LP64, arm64: APPLE })) {
  function assertClangAgrees(source, headers = "") {
    const facts = Object.entries(parseDeclarations(model, source, "darwin").types).flatMap(([name, type]) =>
      factsAbout(name, type),
    );
    const assertions = facts.map(([expression, value]) => `_Static_assert((${expression}) == ${Number(value)}, "");`);
    const input = [headers, source, ...assertions].join("\n");
    const args = [`--target=${cpu}-apple-macos11`, ...HEADERS, "-fsyntax-only", "-w", "-ferror-limit=0", "-xc", "-"];
    const { status, stderr } = spawnSync("clang-19", args, { input, encoding: "utf8" });
    assert.ok(facts.length > 0 && status === 0, stderr);
  }

  test(`${cpu}: the standard types are Apple's`, () => {
    const { source, headers } = standardTypedefs(model, "darwin", cpu === "arm64");
    assert.match(source, / mode_t .* pthread_t /s);
    assertClangAgrees(source, headers);
  });

  test(`${cpu}: a block takes the room of a pointer`, () => {
    assertClangAgrees(`typedef void (^work)(void);
      struct job { char tag; int (^compare)(int, int); work steps[3]; char last; };
      struct either { char tag;
      #ifdef __BLOCKS__
        work run;
      #endif
      };`);
  });
}

test("the owner and mode of a folder are asked for as <sys/attr.h> has it", () => {
  const source = `#include <sys/attr.h>
    int answer(const char *path, struct attrlist *list, u_int32_t *out, size_t size, unsigned options) {
      if (list->bitmapcount != ATTR_BIT_MAP_COUNT || list->reserved || options != FSOPT_NOFOLLOW || path[0] != '/') return -1;
      if (list->volattr | list->dirattr | list->fileattr | list->forkattr) return -1;
      _Static_assert(sizeof *list == 24 && ATTR_CMN_OWNERID < ATTR_CMN_ACCESSMASK, "answers come in the order of their bits");
      if (list->commonattr != (ATTR_CMN_OWNERID | ATTR_CMN_ACCESSMASK) || size < 12) return -1;
      out[0] = 12, out[1] = 501, out[2] = 040755;
      return 0;
    }`;
  const path = buildLibrary(source, { compiler: "clang-19", flags: [...HEADERS, "-D__APPLE__", "-w"] });
  const ask = systemFunction("answer", ["word", "word", "word", "word", "u32"], "i32", path);
  assert.deepEqual([onDarwin("/Users", ask), onDarwin("absent", ask)], [{ uid: 501, mode: 0o40755 }, undefined]);
});
