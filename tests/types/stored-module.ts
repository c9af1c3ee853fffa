// A declaration file that a released bindgen wrote keeps its meaning.
import { addressOf, alloc, callback } from "../../mod.ts";
import { symbols as c, compare_t, node, openLibrary } from "../bindgen/stored/format-1.js";

const first = alloc(node, { next: { name: "abc" } });
first.next = null;
first.compare = callback(compare_t, (a, b) => Number(a - b));
export const numbers: number[] = [c.length_of(first[1].name), c.div(7, 2).rem, first.next.rest[0], first.pair[1]];
export const address: bigint = addressOf(openLibrary("c").symbols, "optind");
// @ts-expect-error A node is no int.
c.pipe(first);
