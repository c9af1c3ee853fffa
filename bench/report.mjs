// Turns the runtimes' measurements into one Markdown table.

function duration(nanoseconds) {
  if (nanoseconds === undefined) return "";
  const [scale, unit] = nanoseconds >= 1e6 ? [1e6, "ms"] : nanoseconds >= 1e4 ? [1e3, "µs"] : [1, "ns"];
  const value = nanoseconds / scale;
  return `${value.toFixed(value < 100 ? 1 : 0)} ${unit}`;
}

export const timesKoffi = ({ times }) => times.koffi / times.eightbyte;
export const ratio = (value) => `${value.toFixed(value < 2 ? 2 : 1)}x`;

const BASELINES = {
  own: "own",
  hand: "by hand",
  plain: "plain call",
  released: "first release",
  c: "C",
  tenths: "ten runs of a tenth as many",
  small: "a small one",
  unowned: "not owned",
  slower: "koffi's time",
  positive: "a positive one",
  bigint: "a bigint",
};

/** The other contenders that a target names, each with the most times and the most nanoseconds more that it allows. */
function limitsOf(target) {
  return Object.keys(BASELINES).flatMap((key) => {
    const [times, plus] = [target[`${key}Times`], target[`${key}Plus`]];
    return times || plus ? { key, times, plus } : [];
  });
}

function describeTarget(target) {
  const limits = limitsOf(target).map(
    ({ key, times, plus }) =>
      `${[times && `${times}x`, plus && `+${plus} ns`].filter(Boolean).join(" or ")} ${BASELINES[key]}`,
  );
  const koffi = target.koffiTimes ? [`${target.koffiTimes}x koffi`] : [];
  return [...koffi, ...limits, ...(target.milliseconds ? [duration(target.milliseconds * 1e6)] : [])].join("; ");
}

const judged = (text, holds) => (holds ? text : `**${text}**`);

/** Our time, how many times faster than koffi that is, and how it stands to the target's other contenders. */
function cell(result) {
  if (!result) return "";
  const { target, times } = result;
  const parts = [judged(duration(times.eightbyte), !(times.eightbyte > target.milliseconds * 1e6))];
  if (times.koffi) parts.push(judged(ratio(timesKoffi(result)), timesKoffi(result) >= (target.koffiTimes ?? 1)));
  for (const { key, times: most = 0, plus = 0 } of limitsOf(target)) {
    if (times[key] === undefined) continue;
    const extra = times.eightbyte - times[key];
    const text = most ? ratio(times.eightbyte / times[key]) : `${extra < 0 ? "" : "+"}${extra.toFixed(1)} ns`;
    parts.push(judged(`(${text})`, times.eightbyte <= times[key] * most || extra <= plus));
  }
  if (times.script) parts.push(`(JavaScript alone: ${duration(times.script)})`);
  return parts.join(" · ");
}

function tenfoldNote({ title, results }) {
  const { tenfold } = results.find((result) => result.tenfold) ?? {};
  return tenfold ? `${ratio(tenfold.time)} the time and ${ratio(tenfold.memory)} the memory on ${title}` : [];
}

/** The manual shows these, and every case that loses to koffi. */
const SUMMARY = [
  /^`int add/,
  /^pointer$/,
  /^`Vec add/,
  /^48-byte struct/,
  /`f\.with`/,
  /^string (in|out), 16 B, ASCII/,
  /^`f\.out`/,
  /^live: `a\.at/,
  /^layer: `add` through `eightbyte\/bun/,
  /^(Chipmunk2D|SQLite|a script)/,
  /^(struct callback|async call)/,
];

export function summaryOf(runs) {
  const losses = new Set(
    runs.flatMap(({ results }) => results.filter((one) => timesKoffi(one) < 1).map(({ name }) => name)),
  );
  const isShown = ({ name }) => losses.has(name) || SUMMARY.some((pattern) => pattern.test(name));
  return runs.map(({ title, results }) => ({ title, results: results.filter(isShown) }));
}

/** `runs` is a list of `{ title, results }`. The floors are those of the first. */
export function table(runs) {
  const rows = runs[0].results.map(({ name, target, times }) => [
    name,
    ...[times.c, times.luajit].map(duration),
    ...runs.map(({ results }) => cell(results.find((result) => result.name === name))),
    describeTarget(target),
  ]);
  const head = ["Work", "C", "LuaJIT", ...runs.map(({ title }) => title), "Target"];
  const lines = [head, head.map((_, index) => (index === 1 || index === 2 ? "--:" : "---")), ...rows];
  const notes = runs.flatMap(tenfoldNote);
  const note = notes.length > 0 ? `\n\nTen times the symbols take ${notes.join(", ")}.` : "";
  return lines.map((cells) => `| ${cells.join(" | ")} |`).join("\n") + note;
}
