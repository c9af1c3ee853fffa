// Runs luajit.lua, and adds its times to the results.
import { spawnSync } from "node:child_process";
import { root } from "../scripts/lib/tools.mjs";

/** Gives `results` LuaJIT's times, where it has the case. Its totals must agree with theirs. */
export function addLuaJit(results) {
  const { fixture } = results.find((result) => result.fixture) ?? {};
  if (!fixture) return;
  const { status, stdout, stderr, error } = spawnSync("luajit", ["bench/luajit.lua", fixture], {
    cwd: root,
    encoding: "utf8",
  });
  if (error) return console.error("SKIPPED LuaJIT's times: they need luajit");
  if (status !== 0) throw new Error(stderr);
  for (const [name, time, total] of stdout
    .trim()
    .split("\n")
    .map((line) => line.split("\t"))) {
    const result = results.find((result) => result.name === name);
    if (!result) continue;
    if (Number(total) !== result.total)
      throw new Error(`${name}: LuaJIT gave ${total}, and the others ${result.total}`);
    result.times.luajit = Number(time);
  }
}
