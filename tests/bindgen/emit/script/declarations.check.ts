// The declaration file of a JavaScript module, as TypeScript and an editor see it.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { root } from "../../../support/runtime.ts";
import { createWorkspace, EIGHTBYTE } from "../../workspace.ts";
import { bindShop, testTypes } from "./support.ts";

const TSC = join(root, "node_modules/typescript/bin/tsc");
const HERE = "tests/bindgen/emit/script";

function workspaceWithShop(name) {
  const workspace = createWorkspace(`script-${name}`);
  const nullable = ["find_item", "favourite", "item.data"].flatMap((pattern) => ["--nullable", pattern]);
  bindShop(workspace, "shop.js", ["--number", "cents_t", ...nullable]);
  return workspace;
}

function tscOutput(workspace, flags = []) {
  workspace.write(
    "tsconfig.json",
    JSON.stringify({ extends: join(root, "tsconfig.json"), compilerOptions: { skipLibCheck: false }, include: ["."] }),
  );
  return spawnSync("node", [TSC, "-p", ".", ...flags], { cwd: workspace.folder, encoding: "utf8" }).stdout;
}

testTypes("the types take what works, refuse what does not, and can be exported again", () => {
  const workspace = workspaceWithShop("typed");
  workspace.addProgram(`${HERE}/typed.ts`);
  workspace.typeCheck({ declaration: true, skipLibCheck: false });
});

testTypes("a hover has the header's names and comment", () => {
  const workspace = workspaceWithShop("hover");
  const lines = [
    'import { symbols as c } from "./shop.js";',
    "c.count_visitors(1);",
    "c.measure.out(null);",
    "c.display.name;",
    "c.across(null);",
  ];
  workspace.write("main.ts", lines.join("\n"));
  const args = [join(root, HERE, "hover.mjs"), TSC, workspace.path("main.ts"), "1:3", "2:11", "3:11", "4:3"];
  const [call, out, field, pointer] = JSON.parse(execFileSync("node", args, { encoding: "utf8", timeout: 60_000 }));
  assert.match(call, /extra: number \| bigint[\s\S]*Counts those who came in\.[\s\S]*int count_visitors\(int extra\)/);
  assert.match(out, /out\(thing: .*\[result: number, count: number, place: point\]/);
  assert.match(field, /item\.name: string[\s\S]*What the tag says\./);
  assert.match(pointer, /where: Pointer<point>/);
});

/** Each wrong call, and the name that its message must have. */
const MISTAKES = [
  ["c.uv_timer_stop(alloc(uv.uv_pipe_t))", "uv_timer_t"],
  ["c.uv_timer_stop(alloc(array(uv.uv_pipe_t, 2)))", "uv_timer_t"],
  ['c.uv_timer_stop(ref("int"))', "uv_timer_t"],
  ['c.uv_timer_stop("text")', "uv_timer_t"],
  ["c.uv_timer_stop({ data: null })", "uv_timer_t"],
  ["c.uv_try_write(null, alloc(uv.uv_pipe_t), 1)", "uv_buf_t"],
  ["c.uv_try_write(null, { base: null }, 1)", "uv_buf_t"],
  ["c.uv_fs_scandir_next.out(alloc(uv.uv_timer_t))", "uv_fs_t"],
  ["c.uv_timer_start(null, (name: string) => {}, 1, 1)", "uv_timer_cb"],
  ["c.uv_timer_start(null, (timer: uv.uv_timer_t, more: number) => {}, 1, 1)", "uv_timer_cb"],
  ["c.uv_timer_start(null, callback(uv.uv_idle_cb, () => {}), 1, 1)", "uv_timer_cb"],
  ["alloc(uv.uv_timer_t).loop = alloc(uv.uv_timer_t)", "uv_loop_t"],
  ["alloc(uv.uv_buf_t, { length: 1 })", "uv_buf_t"],
  ["g.g_main_loop_run(g.g_main_context_new())", "GMainLoop"],
  ["g.g_clear_error(ref(pointer(glib.GList)))", "GError"],
  ["g.g_regex_match(null, null, 0, ref(pointer(glib.GMainContext)))", "GMatchInfo"],
  ["a.av_frame_free(a.av_frame_alloc())", "AVFrame"],
  ["a.av_frame_free(ref(pointer(av.AVPacket)))", "AVFrame"],
  ["a.av_mul_q(a.av_packet_alloc(), { num: 1, den: 1 })", "AVRational"],
];

testTypes("against GLib, libuv and FFmpeg, a check is small, and a wrong argument's message is short", () => {
  const workspace = createWorkspace("script-large");
  workspace.bindgen(["glib.h", "--pkg-config", "glib-2.0", "-o", "glib.js"]);
  workspace.bindgen(["uv.h", "--pkg-config", "libuv", "-o", "uv.js"]);
  workspace.bindgen(["libavcodec/avcodec.h", "--pkg-config", "libavcodec", "-o", "av.js"]);
  const start = `import { alloc, array, callback, pointer, ref } from ${JSON.stringify(EIGHTBYTE)};
    import * as av from "./av.js"; import * as glib from "./glib.js"; import * as uv from "./uv.js";
    const [a, c, g] = [av.symbols, uv.symbols, glib.symbols];
    export const all = [a.av_frame_alloc, { ...c }, g.g_list_sort];`;
  workspace.write("main.ts", [start, ...MISTAKES.map(([code]) => `${code};`)].join("\n"));
  const [errors, figures] = tscOutput(workspace, ["--declaration", "--extendedDiagnostics"]).split(/^(?=Files:)/m);
  const messages = errors.trim().split(/\n(?=\S)/);
  assert.equal(messages.length, MISTAKES.length, errors);
  for (const [index, message] of messages.entries())
    assert.ok(message.length < 400 && message.includes(MISTAKES[index][1]), message);
  assert.ok(Number(/Memory used: *(\d+)K/.exec(figures)[1]) < 500_000, figures);
});
