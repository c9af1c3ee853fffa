import { readFileSync } from "node:fs";
import { cdef, dlopen } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";

const source = readFileSync(new URL("fixture.c", import.meta.url), "utf8");
export const path = buildLibrary(source);

/** The fixture's own declarations, without the bodies and whatever is static. */
export const DECLARATIONS = source
  .replace(/^(#|static .*;$).*/gm, "")
  .replace(/\) \{(.*\}$|\n[\s\S]*?^\}$)/gm, ");")
  .replace(/^static .*| = .*(?=;)/gm, "");

export const { types, symbols } = cdef(DECLARATIONS, { live: true });
export const c = dlopen(path, symbols).symbols;
