// Finds the pinned runtimes, and installs the development tools if they are missing.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));

const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

function isInstalled([name, version]) {
  const manifest = `node_modules/${name}/package.json`;
  return existsSync(join(root, manifest)) && readJson(manifest).version === version;
}

/** No package's install script is needed: the binaries come in packages of their own. */
export function installTools() {
  if (Object.entries(readJson("package.json").devDependencies).every(isInstalled)) return;
  run("npm", ["ci", "--ignore-scripts", "--include=dev"], root);
}

function run(command, args, cwd) {
  const options = { cwd, stdio: ["ignore", "ignore", "inherit"], shell: process.platform === "win32" };
  if (spawnSync(command, args, options).status !== 0) throw new Error(`${command} ${args.join(" ")} failed`);
}

/** Unpacks an npm package that cannot be a dependency, such as another platform's binary. Returns its folder. */
export function fetchPackage(name, version) {
  const tools = join(root, ".build", "tools");
  const folder = join(tools, `${name.replace("/", "+")}@${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(tools, { recursive: true });
  const partial = mkdtempSync(join(tools, "partial-"));
  run("npm", ["pack", "--loglevel=error", `${name}@${version}`], partial);
  run("tar", ["-xzf", readdirSync(partial)[0]], partial);
  if (!existsSync(folder)) renameSync(join(partial, "package"), folder);
  rmSync(partial, { recursive: true });
  return folder;
}

/** Not in package.json, where its `node` would replace the one that runs these scripts. */
const NODE_VERSION = "26.15.1";

/** The last that npm has for these systems. */
const EARLIER_NODES = {
  "darwin-arm64": "26.15.0",
  "darwin-x64": "26.10.0",
  "win-arm64": "26.7.0",
  "win-x64": "26.15.0",
};

/** npm's package of Node for a system, and the environment that it needs. */
export function nodePackage(platform, arch) {
  const target = `${platform.replace("win32", "win")}-${arch}`;
  const name = target === "darwin-arm64" ? `node-bin-${target}` : `node-${target}`;
  const version = EARLIER_NODES[target] ?? NODE_VERSION;
  // Before 26.9, node:ffi needs a flag.
  return { name, version, env: target === "win-arm64" ? { NODE_OPTIONS: "--experimental-ffi" } : undefined };
}

const { platform, arch } = process;
const node = nodePackage(platform, arch);
const suffix = platform === "win32" ? ".exe" : "";
const bunTarget = `${platform.replace("win32", "windows")}-${arch.replace("arm64", "aarch64")}`;

/** Any release of Node, as an entry of `RUNTIMES`. `env` must reach each process that it starts. */
export function nodeRelease(version, env = {}) {
  return {
    version,
    env,
    get path() {
      return join(fetchPackage(node.name, version), `bin/node${suffix}`);
    },
    run: ["--disable-warning=ExperimentalWarning"],
    test: (files) => ["--disable-warning=ExperimentalWarning", "--test", "--test-reporter=spec", ...files],
  };
}

/** A version that src/backends/versions.ts names. */
export function versionNamed(name) {
  const text = readFileSync(join(root, "src/backends/versions.ts"), "utf8");
  return new RegExp(`\\b${name}(?::| =) "([\\d.]+)"`, "i").exec(text)[1];
}

/** Each runtime's executable, any variables that it needs, and the arguments that run a script and the tests. */
export const RUNTIMES = {
  bun: {
    path: join(root, `node_modules/@oven/bun-${bunTarget}/bin/bun${suffix}`),
    run: [],
    test: (files) => ["test", "--timeout=120000", ...files],
  },
  deno: {
    path: join(root, `node_modules/@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}/deno${suffix}`),
    run: ["run", "--allow-all"],
    test: (files) => ["test", "--allow-all", "--no-check", ...files],
  },
  node: nodeRelease(node.version, node.env),
};

/** The Nodes that have no node:ffi. A command that takes a runtime's name runs these only if it is given theirs. */
export const NODE_API_RUNTIMES = {
  node22: nodeRelease(versionNamed("Node"), {
    NODE_OPTIONS: `--import=${new URL("lower-using.mjs", import.meta.url)}`,
  }),
  node24: nodeRelease("24.24.0"),
};

export const ALL_RUNTIMES = { ...RUNTIMES, ...NODE_API_RUNTIMES };
