/* The SYNOPSIS sections of Debian's manpages-dev, as `man` prints them on a terminal of 80 columns. */
import { execFileSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gunzipSync } from "node:zlib";
import { root } from "../support/runtime.ts";

function run(command, words, options = {}) {
  return execFileSync(command, words, { encoding: "utf8", maxBuffer: 2 ** 28, stdio: "pipe", ...options });
}

/** Container images often keep dpkg from installing manuals, and then the package is unpacked into .build. */
function pageFiles() {
  const isPage = (path) => /\/man[23]\/.*\.gz$/.test(path);
  if (existsSync("/usr/share/man/man2/open.2.gz"))
    return run("dpkg", ["-L", "manpages-dev"]).split("\n").filter(isPage);
  const folder = join(root, ".build", "manpages-dev");
  if (!existsSync(join(folder, "usr"))) {
    mkdirSync(folder, { recursive: true });
    run("apt-get", ["download", "manpages-dev"], { cwd: folder });
    run("dpkg-deb", ["-x", readdirSync(folder).find((name) => name.endsWith(".deb")), "."], { cwd: folder });
  }
  return readdirSync(folder, { recursive: true })
    .map((path) => join(folder, path))
    .filter(isPage);
}

/** Through a file, because Deno writes all of a child's input before it reads any output. */
function typeset(roff) {
  const path = join(root, ".build", `synopses-${process.pid}.roff`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, roff);
  try {
    return run("groff", ["-Kutf8", "-t", "-man", "-Tutf8", "-P-cbou", "-rcR=1", path]);
  } finally {
    rmSync(path);
  }
}

/** One entry for each page that has a SYNOPSIS. A link to another page is not a page. */
export function synopses() {
  const pages = pageFiles()
    .filter((path) => !lstatSync(path).isSymbolicLink())
    .sort()
    .flatMap((path) => {
      const section = /^\.SH "?SYNOPSIS.*\n([\s\S]*?)^\.SH/m.exec(gunzipSync(readFileSync(path)).toString());
      return section ? { page: basename(path, ".gz"), roff: section[1] } : [];
    });
  const input = pages.map(({ roff }) => `.TH page 3\n.SH SYNOPSIS\n${roff}.SH END\n`).join("");
  const printed = typeset(input);
  const texts = [...printed.matchAll(/^SYNOPSIS\n([\s\S]*?)^END$/gm)].map((match) => match[1]);
  if (texts.length !== pages.length) throw new Error(`groff printed ${texts.length} of ${pages.length} pages`);
  return pages.map(({ page }, index) => ({ page, text: texts[index] }));
}
