// Installs the cross-compilers, and a Debian root with Wine 10: neither bun.exe nor deno.exe starts under Wine 8.
import { spawnSync } from "node:child_process";
import { closeSync, existsSync, lstatSync, mkdirSync, openSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ISOLATED, inWineRoot, PREFIX, runOrThrow, WINE, WINE_SERVER, WITH_MOUNTS, wineRoot } from "./wine.mjs";

const RELEASE = "trixie";
const PACKAGES = [
  ...["debootstrap", "debian-archive-keyring", "gcc-mingw-w64-x86-64-posix", "g++-mingw-w64-x86-64-posix"],
  ...["clang-19", "lld-19"],
];
const PREFIX_IS_READY = join(wineRoot, PREFIX, ".ready");

function step(doing, action) {
  const started = performance.now();
  console.log(`${doing}...`);
  action();
  console.log(`${doing} took ${Math.round((performance.now() - started) / 1000)} s`);
}

/** Waits its turn, since another job may be installing packages too. */
function apt(...args) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive", LC_ALL: "C" };
  for (let attemptsLeft = 120; ; attemptsLeft--) {
    try {
      return runOrThrow(["apt-get", "-qq", ...args], { env });
    } catch (error) {
      if (attemptsLeft === 0 || !error.message.includes("Could not get lock")) throw error;
      runOrThrow(["sleep", "3"]);
    }
  }
}

function isInstalled(name) {
  const { stdout } = spawnSync("dpkg-query", ["--status", name], { encoding: "utf8" });
  return stdout.includes("Status: install ok installed");
}

function installPackages(names) {
  apt("update");
  apt("install", "--yes", "--no-install-recommends", ...names);
}

function findMirror() {
  const listed = () => runOrThrow(["apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian"]).trim();
  if (!listed()) apt("update");
  const [mirror] = listed().split("\n");
  if (!mirror) throw new Error("apt lists no Debian mirror to get Wine from");
  return mirror;
}

function makeRoot() {
  runOrThrow(["find", wineRoot, "-xdev", "-mindepth", "1", "-delete"]);
  const options = ["--variant=minbase", "--include=wine64,wine", RELEASE, wineRoot, findMirror()];
  runOrThrow([...ISOLATED, "/usr/sbin/debootstrap", ...options]);
}

function makePrefix() {
  rmSync(join(wineRoot, PREFIX), { recursive: true, force: true });
  runOrThrow([...WITH_MOUNTS, ...inWineRoot(["sh", "-c", `${WINE} wineboot --init && ${WINE_SERVER} --wait`])]);
  writeFileSync(PREFIX_IS_READY, "");
}

/** Programs in the folder run as root, and its parent is open to every user. */
function claimRoot() {
  mkdirSync(wineRoot, { recursive: true, mode: 0o755 });
  const status = lstatSync(wineRoot);
  if (!status.isDirectory() || status.uid !== 0 || status.mode & 0o022) {
    throw new Error(`${wineRoot} must be a folder that only root can write to`);
  }
}

/** Does only what is still to do. A second caller waits for the first. */
export function setUpWine() {
  claimRoot();
  const lock = openSync(wineRoot, "r");
  // The lock belongs to the open folder, so it lasts until that is closed here.
  runOrThrow(["flock", "3"], { stdio: ["ignore", "ignore", "inherit", lock] });
  const missing = PACKAGES.filter((name) => !isInstalled(name));
  if (missing.length > 0) step(`Installing ${missing.join(", ")}`, () => installPackages(missing));
  // debootstrap removes its own folder last.
  const hasRoot = existsSync(join(wineRoot, WINE)) && !existsSync(join(wineRoot, "debootstrap"));
  if (!hasRoot) step(`Installing Wine in ${wineRoot}`, makeRoot);
  if (!existsSync(PREFIX_IS_READY)) step("Making Wine's C: drive", makePrefix);
  closeSync(lock);
}
