// Turns one runtime's measurements into a Markdown table.

function duration(nanoseconds) {
  if (nanoseconds === undefined) return "";
  const [scale, unit] = nanoseconds >= 1e6 ? [1e6, "ms"] : nanoseconds >= 1e4 ? [1e3, "µs"] : [1, "ns"];
  const value = nanoseconds / scale;
  return `${value.toFixed(value < 100 ? 1 : 0)} ${unit}`;
}

export const timesKoffi = ({ times }) => times.koffi / times.eightbyte;
export const ratio = (value) => `${value.toFixed(value < 2 ? 2 : 1)}x`;

/** Each of a case's targets, as its wording, what was measured and whether it holds. */
function verdicts(result) {
  const { koffiTimes, ownTimes, ownPlus, plainPlus, handTimes, releasedTimes, milliseconds } = result.target;
  const { eightbyte, own, plain, hand, released } = result.times;
  const all = [];
  if (koffiTimes) all.push([`${koffiTimes}x koffi`, timesKoffi(result) >= koffiTimes]);
  if (ownTimes) {
    const holds = eightbyte <= own * ownTimes || eightbyte <= own + (ownPlus ?? 0);
    all.push([`${ownTimes}x${ownPlus ? ` or +${ownPlus} ns` : ""} own (${ratio(eightbyte / own)})`, holds]);
  }
  if (handTimes) all.push([`${handTimes}x by hand (${ratio(eightbyte / hand)})`, eightbyte <= hand * handTimes]);
  if (releasedTimes)
    all.push([
      `${releasedTimes}x the first release (${ratio(eightbyte / released)})`,
      eightbyte <= released * releasedTimes,
    ]);
  if (milliseconds) all.push([duration(milliseconds * 1e6), eightbyte <= milliseconds * 1e6]);
  if (plainPlus) {
    const extra = eightbyte - plain;
    all.push([`plain call +${plainPlus} ns (${extra < 0 ? "" : "+"}${extra.toFixed(1)})`, extra <= plainPlus]);
  }
  return all;
}

function row(result) {
  const { name, times } = result;
  const judged = verdicts(result).map(([wording, holds]) => `${holds ? "met" : "**missed**"}: ${wording}`);
  const cells = [
    name,
    ...[times.eightbyte, times.koffi, times.own, times.c].map(duration),
    times.koffi ? ratio(timesKoffi(result)) : "",
  ];
  return `| ${[...cells, judged.join("; ")].join(" | ")} |`;
}

function notes({ name, times, tenfold }) {
  if (name.startsWith("Chipmunk2D"))
    return [`The Chipmunk2D loop takes ${ratio(times.eightbyte / times.c)} the time of C.`];
  if (!tenfold) return [];
  return [`Ten times the symbols take ${ratio(tenfold.time)} the time and ${ratio(tenfold.memory)} the memory.`];
}

export function table(title, results) {
  return [
    `### ${title}\n`,
    "| Call | eightbyte | koffi | Runtime's own | C | Times koffi | Target |",
    "|---|--:|--:|--:|--:|--:|---|",
    ...results.map(row),
    `\n${results.flatMap(notes).join(" ")}`,
  ].join("\n");
}
