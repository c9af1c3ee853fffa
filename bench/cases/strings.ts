// Strings of several lengths, into C and out of it.
import process from "node:process";
import { runtime } from "../../tests/support/runtime.ts";
import { floor, hasOwnFfi, loop, ours, own, theirs } from "../setup.ts";

const SIZES = { "16 B": 16, "1 KiB": 1024, "1 MiB": 1 << 20 };
/** Two strings of 16 bytes in UTF-8, for each kind of text. */
const UNITS = { ASCII: ["0123456789abcdef", "fedcba9876543210"], "non-ASCII": ["grüße, 世界!", "世界, grüße?"] };

function prepare(units, size) {
  // Through bytes, to get flat strings, as those read from a file are.
  const values = units.map((unit) => new TextDecoder().decode(new TextEncoder().encode(unit.repeat(size / 16))));
  for (const [which, value] of values.entries()) ours("set_text", ["int", "cstring"], "void")(which, value);
  return values;
}

function stringIn(values) {
  const step = "f(values[i & 1])";
  const encoder = new TextEncoder();
  return {
    eightbyte: loop(step, { f: ours("length", ["cstring"], "int"), values }),
    koffi: loop(step, { f: theirs.func("int length(const char *)"), values }),
    own:
      hasOwnFfi &&
      (runtime !== "deno"
        ? loop(step, { f: own("length", [runtime === "bun" ? "cstring" : "string"], "i32"), values })
        : loop('f(encoder.encode(values[i & 1] + "\\0"))', { f: own("length", ["buffer"], "i32"), values, encoder })),
    c: floor("length"),
  };
}

function stringOut() {
  const step = "keep(i, f(i & 1)).length";
  return {
    eightbyte: loop(step, { f: ours("text", ["int"], "cstring") }),
    koffi: loop(step, { f: theirs.func("const char *text(int)") }),
    own:
      hasOwnFfi &&
      (runtime === "bun"
        ? loop(step, { f: own("text", ["i32"], "cstring") })
        : loop("keep(i, decode(f(i & 1))).length", {
            f: own("text", ["i32"], "pointer"),
            decode:
              runtime === "deno" ? Deno.UnsafePointerView.getCString : process.getBuiltinModule("node:ffi").toString,
          })),
  };
}

export default Object.entries({ in: stringIn, out: stringOut }).flatMap(([direction, contenders]) =>
  Object.entries(UNITS).flatMap(([kind, units]) =>
    Object.entries(SIZES).map(([label, size]) => ({
      name: `string ${direction}, ${label}, ${kind}`,
      target: { koffiTimes: direction === "in" && size === 16 && kind === "ASCII" ? 1.2 : 1 },
      checkCount: 10,
      create: () => contenders(prepare(units, size)),
    })),
  ),
);
