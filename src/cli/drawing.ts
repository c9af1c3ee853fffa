/* Pictures of calls and layouts, in plain ASCII. */
import { type CheckedSignature, isRecord, namedFields, type RecordType, type Type } from "../abi/types.ts";
import { explainSignature, type ValueExplanation } from "../calls/explanation.ts";
import { conventionOf } from "../cpu/all.ts";

/** A run of bits. */
interface Span {
  readonly start: number;
  readonly end: number;
  readonly label: string;
}

const MOST_EIGHTBYTES = 4;
const MOST_NAMES = 6;

function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column].length), 0));
  return rows.map((row) => `  ${row.map((cell, column) => cell.padEnd(widths[column])).join("  ")}`.trimEnd());
}

function count(amount: number, unit: string): string {
  return `${amount} ${unit}${amount === 1 ? "" : "s"}`;
}

function bitCount(bits: number): string {
  return bits % 8 === 0 ? count(bits / 8, "byte") : count(bits, "bit");
}

function fieldSpans(record: RecordType): (Span & { readonly type: Type })[] {
  return namedFields(record.fields)
    .map(({ name, type, offset, bits }) => {
      const start = offset * 8 + (bits?.shift ?? 0);
      return { start, end: start + (bits?.width ?? type.size * 8), label: name, type };
    })
    .sort((a, b) => a.start - b.start);
}

/** One box for each eightbyte that the bytes from `first` up to `end` touch. */
function boxes(first: number, end: number, markOf: (byte: number) => string): string {
  const box = (index: number): string =>
    `[${Array.from({ length: 8 }, (_, byte) => index * 8 + byte)
      .map((byte) => (byte >= first && byte < end ? markOf(byte) : " "))
      .join("")}]`;
  const [low, high] = [Math.floor(first / 8), Math.ceil(end / 8)];
  if (high - low > MOST_EIGHTBYTES) return `${box(low)} ${high - low - 2} more ${box(high - 1)}`;
  return end > first ? Array.from({ length: high - low }, (_, index) => box(low + index)).join("") : "";
}

/** Whether a byte of a value is data, and not padding. */
function holdsData(type: Type, byte: number): boolean {
  if (type.kind === "array") return holdsData(type.element, byte % type.element.size);
  if (!isRecord(type)) return true;
  return fieldSpans(type).some(
    (field) => field.start < byte * 8 + 8 && field.end > byte * 8 && holdsData(field.type, byte - (field.start >> 3)),
  );
}

function fieldsBetween(type: Type, first: number, end: number): string {
  if (!isRecord(type)) return "";
  const names = fieldSpans(type).flatMap((field) =>
    field.start < end * 8 && field.end > first * 8 ? field.label : [],
  );
  return (names.length > MOST_NAMES ? [...names.slice(0, MOST_NAMES), "..."] : names).join(", ");
}

function valueRows(label: string, type: Type, { parts, byAddress }: ValueExplanation): string[][] {
  const isResult = label === "result";
  if (parts.length === 0) return [[label, type.name, "", "nothing", ""]];
  if (byAddress) {
    const note = isResult ? "the callee writes it there" : "a copy that the caller makes";
    return [[label, type.name, "its address", `-> ${parts[0].location}`, note]];
  }
  return parts.map(({ location, offset, size }, index) => [
    index === 0 ? label : "",
    index === 0 ? type.name : "",
    boxes(offset, offset + size, (byte) => (holdsData(type, byte) ? "#" : ".")),
    `${isResult ? "<-" : "->"} ${location}`,
    fieldsBetween(type, offset, offset + size),
  ]);
}

export function drawCall(name: string, signature: CheckedSignature): string {
  const { abi, parameters, result, stackSize } = explainSignature(signature);
  const { words } = conventionOf(abi);
  const rows = parameters.flatMap((value, index) =>
    valueRows(`argument ${index + 1}`, signature.parameters[index], value),
  );
  const lines = [
    `${name}(), ${words.title} convention`,
    ...table([...rows, ...valueRows("result", signature.result, result)]),
  ];
  if (stackSize > 0) lines.push(`  ${stackSize} bytes of stack${words.stack ? `, ${words.stack}` : ""}`);
  if (signature.variadic) lines.push(`  Extra arguments follow, and ${words.extras}.`);
  return lines.join("\n");
}

export function drawLayout(record: RecordType): string {
  const rows = [["offset", "size", "", ""]];
  function addRow({ start, end, label }: Span, mark: string): void {
    const offset = start % 8 === 0 ? `${start / 8}` : `${Math.floor(start / 8)}:${start % 8}`;
    rows.push([offset, bitCount(end - start), boxes(Math.floor(start / 8), Math.ceil(end / 8), () => mark), label]);
  }
  let reached = 0;
  function padTo(end: number): void {
    if (end > reached) addRow({ start: reached, end, label: "(padding)" }, ".");
  }
  for (const field of fieldSpans(record)) {
    padTo(field.start);
    addRow({ ...field, label: `${field.label}: ${field.type.name}` }, "#");
    reached = Math.max(reached, field.end);
  }
  padTo(record.size * 8);
  return [`${record.name}, ${count(record.size, "byte")}, aligned to ${record.align}`, ...table(rows)].join("\n");
}
