import { type DataModel, LLP64, LP64 } from "../abi/model.ts";
import { parseSignature } from "../abi/signature.ts";
import { isRecord, namedFields, type RecordType, type Type } from "../abi/types.ts";
import { Failure } from "../bindgen/failure.ts";
import { parseDeclarations } from "../cdef/parse.ts";
import { hostModel } from "../system/host.ts";
import { parseWords, UsageError } from "./arguments.ts";
import { drawCall, drawLayout } from "./drawing.ts";

const HELP = `Usage: eightbyte explain DECLARATIONS [--abi sysv|win64]

Draws where each eightbyte of a call travels, and how each struct is laid out. # is data and . is padding.

      --abi sysv    System V and LP64, as on Linux and macOS.
      --abi win64   Win64 and LLP64, as on Windows: long has 32 bits, and bit-fields follow Microsoft's rules.
  -h, --help        Show this text.

The default is this machine's.

Example: eightbyte explain 'ldiv_t ldiv(long, long)'
`;

const OPTIONS = { abi: { type: "string" }, help: { type: "boolean", short: "h" } } as const;

const MODELS = new Map([
  ["sysv", { model: LP64, heading: "Data model LP64: long has 64 bits" }],
  ["win64", { model: LLP64, heading: "Data model LLP64: long has 32 bits" }],
]);

/** Adds the structs and unions that a type holds by value, inner ones first. */
function addRecords(records: Set<RecordType>, type: Type): void {
  if (type.kind === "array") addRecords(records, type.element);
  if (!isRecord(type) || records.has(type)) return;
  for (const field of namedFields(type.fields)) addRecords(records, field.type);
  records.add(type);
}

function draw(model: DataModel, source: string): string[] {
  const { types, symbols } = parseDeclarations(model, source, undefined, { site: "explain" });
  const records = new Set<RecordType>();
  const calls: string[] = [];
  for (const type of Object.values(types)) addRecords(records, type);
  for (const [name, entry] of Object.entries(symbols)) {
    if ("type" in entry) {
      addRecords(records, entry.type);
      continue;
    }
    const signature = parseSignature(model, `${name}()`, entry);
    calls.push(drawCall(name, signature));
    for (const type of [...signature.parameters, signature.result])
      addRecords(records, type.kind === "pointer" ? type.target() : type);
  }
  return [...calls, ...[...records].map(drawLayout)];
}

/** Returns what goes to standard output. */
export function runExplain(words: readonly string[]): string {
  const { values, positionals, rest } = parseWords(words, OPTIONS);
  if (values.help) return HELP;
  const source = [...positionals, ...rest].join(" ");
  if (source.trim() === "") throw new UsageError("explain needs C declarations, such as 'ldiv_t ldiv(long, long)'");
  const chosen = MODELS.get(values.abi ?? hostModel.abi);
  if (!chosen) throw new UsageError(`--abi must be sysv or win64, got ${JSON.stringify(values.abi)}`);
  let drawings: string[];
  try {
    drawings = draw(chosen.model, source);
  } catch (error) {
    // The parser and the classifier word their refusals for users.
    throw new Failure((error as Error).message);
  }
  if (drawings.length === 0) throw new Failure("explain: no function, struct or union is declared");
  return `${[chosen.heading, ...drawings].join("\n\n")}\n`;
}
