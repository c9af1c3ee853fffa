// A user of gauge.h's module, who writes one program for every target.
import { alloc, ref, sizeof } from "eightbyte";
import { symbols as c, GAUGE_SIZE, GAUGE_SYSTEM, GAUGE_WIDE, gauge, gauge_lock, gauge_point } from "./gauge.js";

const one = alloc(gauge, { low: 5, high: 300, at: { x: 2, y: 3 } });
const count: number = c.GAUGE_ADD(one, 2);
const [counted]: [number] = c.gauge_counts.out();
const own = c.gauge_console ?? c.gauge_terminal;
const weight: number | undefined = one.weight;
ref(gauge_lock);
const results = [
  GAUGE_SYSTEM,
  GAUGE_WIDE,
  sizeof(gauge) === GAUGE_SIZE,
  count,
  one.count + 1,
  `${one.total}`,
  one.high,
];
const more = [counted, own?.(), weight, c.GAUGE_NEXT_CALL(), c.gauge_half(one), c.gauge_cleared().count];
console.log(JSON.stringify([...results, ...more, c.gauge_area(one.at), sizeof(gauge_point)]));

export function mistakes(): void {
  // @ts-expect-error: only Windows has it
  c.gauge_console();
  // @ts-expect-error: only Windows has it
  one.label.length;
  // @ts-expect-error: it is a pointer on Windows
  one.handle satisfies number;
  // @ts-expect-error: it is null on the other systems
  GAUGE_WIDE satisfies number;
}
