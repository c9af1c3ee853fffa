import { builtin } from "../backends/platform.ts";
import { backend } from "../backends/select.ts";
import { environmentVariable } from "../system/libc.ts";
import { type LoadedLibrary, loader } from "../system/loader.ts";
import { SOURCE_HASH } from "./generated/contract.ts";
import { shimImage } from "./image.ts";

/** Loads the shim from a file in the user's own cache folder, or says why not. */
export function loadFromCache(): LoadedLibrary | string {
  const fs = builtin("node:fs");
  const folder = `${environmentVariable(backend.os === "windows" ? "LOCALAPPDATA" : "HOME")}/.cache/eightbyte`;
  const path = `${folder}/shim-${SOURCE_HASH}.dll`;
  fs.mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!fs.existsSync(path)) fs.writeFileSync(path, shimImage());
  return loader.open(path, false);
}
