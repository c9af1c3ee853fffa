// Lets dist/cli.js use the library inside dist/mod.js, with no copy of it and no export for users to find.
import { dirname, join, relative } from "node:path";
import { root } from "./tools.mjs";

/** Under this key of `dlopen` is a function that gives what the command imports. It promises nothing. */
const KEY = 'Symbol.for("eightbyte.command")';
const IMPORT = /^import (?:\{([^}]*)\} from |\* as ([\w$]+) from )?"library:(.*)";\n/gm;

/** An esbuild plugin that leaves out mod.ts, and each file below src/ for whose path `isBorrowed` is true. */
export function leavingLibrary(isBorrowed) {
  return {
    name: "leaving-library",
    setup(build) {
      build.onResolve({ filter: /^\.\.?\/.*\.ts$/ }, ({ path, importer }) => {
        const file = relative(root, join(dirname(importer), path)).replaceAll("\\", "/");
        if (file === "mod.ts") return { path: "./mod.js", external: true };
        if (importer && isBorrowed(file)) return { path: `library:${file}`, external: true };
      });
    },
  };
}

/** From a bundle that `leavingLibrary` made: the finished command, and the source of a mod.js that lends to it. */
export function borrow(bundled) {
  const [imports, loans, bindings] = [[], [], []];
  const body = bundled.replace(IMPORT, (_, names, namespace, file) => {
    const from = JSON.stringify(`./${file}`);
    const wanted = namespace ? [`* as ${namespace}`] : (names?.match(/[\w$]+( as [\w$]+)?/g) ?? []);
    for (const specifier of wanted) {
      const [exported, local = exported] = specifier.split(" as ");
      const loan = `loan${loans.length}`;
      imports.push(`import ${namespace ? `* as ${loan}` : `{ ${exported} as ${loan} }`} from ${from};`);
      loans.push(loan);
      bindings.push(local);
    }
    return "";
  });
  return {
    command: `import { dlopen as __lender } from "./mod.js";\nconst [${bindings.join(", ")}] = __lender[${KEY}]();\n${body}`,
    library: [
      'export * from "./mod.ts";',
      'import { dlopen } from "./mod.ts";',
      ...imports,
      `Object.defineProperty(dlopen, ${KEY}, { value: () => [${loans.join(", ")}] });`,
    ].join("\n"),
  };
}
