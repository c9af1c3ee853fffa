// Windows only: a struct by value, UTF-16 text, a callback from the system, and GetLastError.
import { dlopen, fn, lastError, pointer, struct } from "../mod.ts";

const POINT = struct({ x: "long", y: "long" });
const RECT = struct({ left: "long", top: "long", right: "long", bottom: "long" });
const LOCALE_ENUMPROCEX = fn({ parameters: ["wstring", "u32", "isize"], result: "int" });

using user32 = dlopen("user32", {
  PtInRect: { parameters: [pointer(RECT, { const: true }), POINT], result: "int" },
});
using kernel32 = dlopen("kernel32", {
  EnumSystemLocalesEx: { parameters: [LOCALE_ENUMPROCEX, "u32", "isize", "pointer"], result: "int" },
  GetFileAttributesW: { parameters: ["wstring"], result: "int", errno: true },
});
const { PtInRect } = user32.symbols;
const { EnumSystemLocalesEx, GetFileAttributesW } = kernel32.symbols;

const isInside = PtInRect({ left: 0, top: 0, right: 640, bottom: 480 }, { x: 320, y: 240 }) !== 0;
console.log(`(320, 240) is ${isInside ? "inside" : "outside"} the rectangle`);

const locales = new Set<string | null>();
function addLocale(name: string | null): number {
  locales.add(name);
  return 1;
}
EnumSystemLocalesEx(addLocale, 0, 0, null);
console.log(`ja-JP is ${locales.has("ja-JP") ? "a" : "not a"} known locale`);

if (GetFileAttributesW("C:\\ありません.txt") === -1) console.log(`GetFileAttributesW failed with error ${lastError()}`);
