// Finds the struct that a macro means, from the fields that it reads.
import { type ClangType, CursorKind, TypeKind, type Unit } from "../clang/clang.ts";
import type { Survey } from "./survey.ts";

interface Candidate {
  readonly spelling: string;
  readonly fields: ReadonlySet<string>;
  readonly isChosen: boolean;
}

function fieldNames(unit: Unit, record: ClangType): string[] {
  return unit.fields(record).flatMap((field) => {
    const type = unit.canonicalType(field);
    return unit.name(field) || (type.kind === TypeKind.record ? fieldNames(unit, type) : []);
  });
}

function candidatesIn(survey: Survey): Candidate[] {
  const { unit } = survey;
  const found = new Map<bigint, Candidate>();
  for (const kind of [CursorKind.typedef, CursorKind.struct, CursorKind.union]) {
    for (const [name, cursor] of survey.all(kind)) {
      const type = unit.canonicalType(cursor);
      if (name === "" || type.kind !== TypeKind.record || unit.clang.isConstQualifiedType(type)) continue;
      const definition = unit.clang.getTypeDeclaration(type);
      if (found.has(unit.identity(definition))) continue;
      found.set(unit.identity(definition), {
        spelling: unit.typeSpelling(unit.clang.getCursorType(cursor)),
        fields: new Set(fieldNames(unit, type)),
        isChosen: survey.files.has(unit.fileOf(definition)),
      });
    }
  }
  return [...found.values()];
}

/** Tells whether any struct or union has a field of some name. */
export function createFieldTest(survey: Survey): (name: string) => boolean {
  let all: Set<string> | undefined;
  return (name) => {
    all ??= new Set(candidatesIn(survey).flatMap(({ fields }) => [...fields]));
    return all.has(name);
  };
}

const wordsOf = (name: string): string[] => name.toLowerCase().match(/[a-z\d]+/g) ?? [];

/**
 * Gives the one struct or union that has all of some fields, as C. Among several, the library's own come first, and
 * then those named as the macro is: `mpz_sgn` is for `__mpz_struct`, though `__mpf_struct` has that field too.
 */
export function createRecordFinder(survey: Survey): (macro: string, fields: readonly string[]) => string | undefined {
  let all: Candidate[] | undefined;
  return (macro, fields) => {
    all ??= candidatesIn(survey);
    const fitting = all.filter((candidate) => fields.every((field) => candidate.fields.has(field)));
    const own = fitting.filter(({ isChosen }) => isChosen);
    const alike = own.filter(({ spelling }) => wordsOf(spelling).includes(wordsOf(macro)[0]));
    return [fitting, own, alike].find(({ length }) => length === 1)?.[0].spelling;
  };
}
