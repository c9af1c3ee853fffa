// Draws the README's chart: how many times faster than koffi, for a spread of calls that includes the worst.
import { ratio, timesKoffi } from "./report.mjs";

const SHOWN = [
  "`int add(int, int)`",
  "`Vec add(Vec, Vec)`",
  "48-byte struct",
  "three variadic doubles, `f.with`",
  "`ref` out-parameter",
  "Chipmunk2D, set and read one of 1,000 bodies",
  "SQLite, a row read into an object",
  "struct callback",
  "string in, 16 B, ASCII",
  "string in, 1 KiB, ASCII",
];
const COLOURS = ["#d9772b", "#2f6fb5", "#3f9142"];
const [WIDTH, LEFT, TOP, ROW, BAR] = [780, 300, 52, 48, 12];

const text = (x, y, content, attributes = "") => `<text x="${x}" y="${y}" ${attributes}>${content}</text>`;

/** `runs` is a list of `{ title, results }`. */
export function chart(runs) {
  const ratios = SHOWN.map((name) =>
    runs.map(({ results }) => timesKoffi(results.find((result) => result.name === name))),
  );
  const scale = (WIDTH - LEFT - 60) / Math.max(...ratios.flat());
  const height = TOP + ROW * SHOWN.length + 22;
  const rows = SHOWN.flatMap((name, row) => [
    text(LEFT - 10, TOP + row * ROW + BAR + 11, name.replaceAll("`", ""), 'text-anchor="end"'),
    ...ratios[row].flatMap((value, run) => {
      const [y, width] = [TOP + row * ROW + run * (BAR + 1), Math.round(value * scale)];
      const bar = `<rect x="${LEFT}" y="${y}" width="${width}" height="${BAR}" fill="${COLOURS[run]}"/>`;
      return [bar, text(LEFT + Math.max(width, scale) + 5, y + BAR - 2, ratio(value), 'font-size="11"')];
    }),
  ]);
  const parity = Math.round(LEFT + scale);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" font-family="sans-serif" font-size="12" fill="#222">
<title>Times faster than koffi</title>
<rect width="100%" height="100%" fill="#fff"/>
${text(16, 28, "Times faster than koffi", 'font-size="16" font-weight="bold"')}
${runs.map(({ title }, run) => text(LEFT + 110 * run, 28, `■ ${title}`, `fill="${COLOURS[run]}"`)).join("\n")}
${rows.join("\n")}
<path d="M${parity} ${TOP - 6}V${height - 24}" stroke="#222" stroke-dasharray="3"/>
${text(parity, height - 10, "koffi", 'text-anchor="middle"')}
</svg>
`;
}
