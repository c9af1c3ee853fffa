// Builds and binds the library of shop.h, and says where types are checked.
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { buildLibrary } from "../../../support/compile.ts";
import { runtime } from "../../../support/runtime.ts";

export const HEADER = fileURLToPath(new URL("shop.h", import.meta.url));
const SOURCE = readFileSync(new URL("shop.c", import.meta.url), "utf8");

/** Every runtime writes the same declarations, so one runs TypeScript on them. */
export const checksTypes = runtime === "bun";

export function testTypes(name, body) {
  if (checksTypes) test(name, body);
}

/** Only edition 1 has `in_new_versions`. */
export function buildShop(edition) {
  const text = SOURCE.replace('#include "shop.h"', () => readFileSync(HEADER, "utf8"));
  return buildLibrary(text, { flags: ["-O2", `-DEDITION=${edition}`] });
}

export function bindShop(workspace, output, flags = []) {
  return workspace.bindgen([HEADER, "--library", buildShop(1), "-o", output, ...flags]);
}
