// Passes hundreds of megabytes, and prints what C saw and how much memory stayed behind.
import process from "node:process";
import { declare, Vec } from "./fixture.ts";

const SIZE = 200_000_000;
const bytes = new Uint8Array(SIZE + 1).fill(120, 0, SIZE);
const text = new TextDecoder().decode(bytes.subarray(0, SIZE));
const length = declare("byte_length", ["cstring"], "u64");
const lengths = declare("both_lengths", ["cstring", Vec, "cstring"], "u64");
const ofBuffer = declare("byte_length", ["pointer"], "u64")(bytes);
lengths("warm", { x: 0, y: 0 }, "up");

const before = process.memoryUsage().rss;
const seen = [ofBuffer, length(text), lengths("before", { x: 1, y: 0 }, text)].map(Number);
try {
  lengths(text, null, "");
} catch {
  seen.push("refused");
}
console.log(JSON.stringify({ seen, growth: process.memoryUsage().rss - before, held: text.length + bytes.length }));
