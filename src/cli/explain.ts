// `eightbyte explain`: where a call's values travel, and how a type is laid out.
import type { DataModel } from "../abi/model.ts";
import { parseSignature } from "../abi/signature.ts";
import { isRecord, namedFields, type RecordType, type Type } from "../abi/types.ts";
import { Failure } from "../bindgen/failure.ts";
import { parseDeclarations } from "../cdef/cdef.ts";
import { ABIS } from "../cpu/abis.ts";
import { conventionOf } from "../cpu/all.ts";
import { hostModel } from "../system/host.ts";
import { parseWords, UsageError } from "./arguments.ts";
import { drawCall, drawLayout } from "./drawing.ts";

const HELP = `Usage: eightbyte explain DECLARATIONS [--abi NAME]

Draws where each eightbyte of a call travels, and how each struct is laid out. # is data and . is padding.

      --abi NAME    The convention, with the data model of its own system. The default is this machine's.
  -h, --help        Show this text.

${ABIS.map((abi) => `  ${abi.padEnd(18)}${conventionOf(abi).words.title}, and ${conventionOf(abi).words.model}`).join("\n")}

Example: eightbyte explain 'ldiv_t ldiv(long, long)'
`;

const OPTIONS = { abi: { type: "string" }, help: { type: "boolean", short: "h" } } as const;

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
  const { abi = hostModel.abi } = values;
  if (!hostModel.abis.includes(abi))
    throw new UsageError(`--abi must be one of ${ABIS.join(", ")}, got ${JSON.stringify(abi)}`);
  const chosen = conventionOf(abi);
  let drawings: string[];
  try {
    drawings = draw(chosen.model, source);
  } catch (error) {
    // The parser and the classifier word their refusals for users.
    throw new Failure((error as Error).message);
  }
  if (drawings.length === 0) throw new Failure("explain: no function, struct or union is declared");
  return `${[`Data model ${chosen.words.model}`, ...drawings].join("\n\n")}\n`;
}
