// esbuild, as dist/ uses it.
import { dirname, join, relative, sep } from "node:path";
import { root } from "./tools.mjs";

export async function build(options) {
  const esbuild = await import("esbuild");
  // Old enough that a runtime which is too old gets to say so, and does not stop at the syntax.
  const target = "es2022";
  return esbuild.build({
    absWorkingDir: root,
    bundle: true,
    format: "esm",
    platform: "node",
    target,
    write: false,
    ...options,
  });
}

const IMPORT = /^import \{([^}]*)\} from ".*";\n/gm;
const EXPORT = /^export \{([^}]*)\};\n/m;

/** Bundles the folder of `entry`, with the folders in it. Its imports from other folders stay. */
async function bundleFolder(entry) {
  const leaveOthers = {
    name: "leave-others",
    setup: (build) =>
      build.onResolve({ filter: /^\.\.\// }, ({ path, resolveDir }) => {
        const fromEntry = relative(dirname(entry), join(resolveDir, path)).replaceAll(sep, "/");
        return fromEntry.startsWith("../") ? { path: fromEntry, external: true } : undefined;
      }),
  };
  return (await build({ entryPoints: [entry], plugins: [leaveOthers] })).outputFiles[0].text;
}

async function deferredModule(entry) {
  const text = await bundleFolder(entry);
  const imports = [...text.matchAll(IMPORT)];
  const given = imports.flatMap(([, names]) => names.match(/[\w$]+(?=,|\s*$)/g));
  const exported = EXPORT.exec(text)[1].match(/\w+/g);
  const body = text.replace(IMPORT, "").replace(EXPORT, "return {$1};");
  const { code } = await (await import("esbuild")).transform(body, { minifyWhitespace: true, target: "es2022" });
  return [
    ...imports.map(([line]) => line),
    "let loaded;",
    `const load = () => (loaded = new Function("${given}", ${JSON.stringify(`"use strict";${code}`)})(${given}));`,
    ...exported.map((name) => `export const ${name} = (...values) => (loaded ?? load()).${name}(...values);`),
  ].join("\n");
}

/**
 * Keeps the folders of `entries` as text until one of their functions is called, since most of an import's time goes on
 * parsing. Files of their own would not reach a single executable. Each entry must export only functions.
 */
export function deferred(entries) {
  const paths = entries.map((entry) => join(root, entry));
  return {
    name: "deferred",
    setup(build) {
      build.onLoad({ filter: /\.ts$/ }, async ({ path }) => {
        if (paths.includes(path)) return { contents: await deferredModule(path), resolveDir: dirname(path) };
        const entry = paths.find((entry) => path.startsWith(dirname(entry) + sep));
        if (entry) throw new Error(`${relative(root, path)} must be reached only through ${relative(root, entry)}`);
      });
    },
  };
}
