// Turns clang's types into the model's.
import type { TypeName } from "../../abi/model.ts";
import {
  ARRAY_KINDS,
  builtInName,
  type ClangType,
  type Cursor,
  CursorKind,
  declarationComment,
  FUNCTION_KINDS,
  isStandardName,
  type Libclang,
  MAIN_FILE,
  TypeKind,
  type Unit,
} from "../clang/clang.ts";
import { enumConstants } from "../constants/evaluate.ts";
import { type Aggregate, type Constant, type CType, withoutAliases } from "../model/model.ts";
import type { Prototype } from "./lengths.ts";

/** Of CXCallingConv. */
const USUAL_CONVENTION = 1;
const PLAIN_CHARS: readonly number[] = [TypeKind.signedPlainChar, TypeKind.unsignedPlainChar];

/** `_Nullable` and `_Nullable_result`, by CXTypeNullabilityKind. */
const NULLABLE: readonly number[] = [1, 4];

const scalar = (name: TypeName): CType => ({ kind: "scalar", name });

/** Each struct, union, enum and typedef is read once. */
export class TypeReader {
  /** The typedefs read so far that change their type's alignment. */
  readonly realigned = new Set<string>();
  /** Those read so far. */
  readonly prototypes: Prototype[] = [];
  readonly #redeclared: ReadonlyMap<string, Cursor>;
  readonly #hidden: ReadonlySet<string>;
  readonly #unit: Unit;
  readonly #clang: Libclang;
  readonly #isChosenFile: (path: string) => boolean;
  readonly #known = new Map<bigint, CType>();
  /** The typedef after which a struct, union or enum is named. */
  readonly #namers = new Map<bigint, Cursor>();
  /** Structs whose fields are still to be read. Pointers can chain any number, so this takes no recursion. */
  readonly #unfilled: [Aggregate, ClangType][] = [];

  /** `redeclared` has the typedefs from --declare, by the name of the one that each replaces. Enums lack the `hidden` constants. */
  constructor(
    unit: Unit,
    typedefs: readonly Cursor[],
    isChosenFile: (path: string) => boolean,
    redeclared: ReadonlyMap<string, Cursor>,
    hidden: ReadonlySet<string>,
  ) {
    this.#hidden = hidden;
    this.#redeclared = redeclared;
    this.#unit = unit;
    this.#clang = unit.clang;
    this.#isChosenFile = isChosenFile;
    for (const typedef of typedefs) {
      const tagged = this.#taggedBy(typedef);
      if (tagged === undefined || this.#changesAlignment(typedef) || unit.fileOf(typedef) === MAIN_FILE) continue;
      const earlier = this.#namers.get(tagged);
      if (!earlier || unit.name(earlier).startsWith("_")) this.#namers.set(tagged, typedef);
    }
  }

  #taggedBy(typedef: Cursor): bigint | undefined {
    const written = this.#clang.getTypedefDeclUnderlyingType(typedef);
    const type = written.kind === TypeKind.elaborated ? this.#clang.Type_getNamedType(written) : written;
    if (type.kind !== TypeKind.record && type.kind !== TypeKind.enum) return undefined;
    return this.#unit.identity(this.#clang.getTypeDeclaration(type));
  }

  /** eightbyte can align a field or a struct, but not a name for a type. */
  #changesAlignment(typedef: Cursor): boolean {
    const clang = this.#clang;
    const type = clang.getCursorType(typedef);
    return clang.Type_getAlignOf(type) !== clang.Type_getAlignOf(clang.getCanonicalType(type));
  }

  /** The names of a struct, union or enum: its typedef, if it has one, then its tag. */
  namesOf(cursor: Cursor): string[] {
    const unit = this.#unit;
    const namer = this.#namers.get(unit.identity(cursor));
    return [namer ? unit.name(namer) : "", this.#tagOf(cursor)].filter(Boolean);
  }

  /** Newer versions of clang give a type without a tag its typedef's name. */
  #tagOf(cursor: Cursor): string {
    const hasTag = this.#unit.typeSpelling(this.#clang.getCursorType(cursor)).includes(" ");
    return hasTag ? this.#unit.name(cursor) : "";
  }

  /** The type of the function or variable that the module calls `name`. */
  typeOf(cursor: Cursor, name: string): CType {
    return this.#filled(this.#readAt(cursor, name, this.#clang.getCursorType(cursor), `${name}_type`));
  }

  /** The type that a struct, union, enum or typedef declaration declares. */
  declared(cursor: Cursor, hint: string): CType {
    return this.#filled(this.#declared(cursor, hint));
  }

  /** What a typedef stands for. */
  underlying(typedef: Cursor, hint: string): CType {
    return this.#filled(this.#read(this.#clang.getTypedefDeclUnderlyingType(typedef), hint));
  }

  constantsOf(enumeration: Cursor): Constant[] {
    return enumConstants(this.#unit, enumeration).filter(({ name }) => !this.#hidden.has(name));
  }

  isNullable(type: ClangType): boolean {
    return NULLABLE.includes(this.#clang.Type_getNullability(type));
  }

  isConst(type: ClangType): boolean {
    return this.#clang.isConstQualifiedType(this.#clang.getCanonicalType(type)) !== 0;
  }

  #filled(result: CType): CType {
    // The loop also visits the structs that it adds.
    for (const [aggregate, type] of this.#unfilled) this.#fill(aggregate, type);
    this.#unfilled.length = 0;
    return result;
  }

  /** Only a declaration has the names of a function's parameters. */
  #readAt(cursor: Cursor, name: string, written: ClangType, hint: string): CType {
    const type = this.#read(written, hint);
    if (type.kind !== "function" || type.parameterNames) return type;
    this.prototypes.push({ cursor, name, type });
    const parameters = this.#unit.parameters(cursor, type.parameters.length);
    return { ...type, parameterNames: parameters.map((parameter) => this.#unit.name(parameter)) };
  }

  /** An attribute that changes the type, as a calling convention does, has to stay. */
  #withoutAttributes(type: ClangType): ClangType {
    if (type.kind !== TypeKind.attributed) return type;
    const clang = this.#clang;
    const [modified, canonical] = [clang.Type_getModifiedType(type), clang.getCanonicalType(type)];
    if (clang.equalTypes(clang.getCanonicalType(modified), canonical)) return this.#withoutAttributes(modified);
    return FUNCTION_KINDS.includes(canonical.kind) ? type : canonical;
  }

  /** A struct or union without a name of its own gets the name `hint`. */
  #read(given: ClangType, hint: string): CType {
    const clang = this.#clang;
    const type = this.#withoutAttributes(given);
    const builtIn = builtInName(this.#unit, type);
    if (builtIn) return scalar(builtIn);
    switch (type.kind) {
      case TypeKind.elaborated:
        return this.#read(clang.Type_getNamedType(type), hint);
      case TypeKind.typedef:
      case TypeKind.record:
      case TypeKind.enum:
        return this.#declared(clang.getTypeDeclaration(type), hint);
      case TypeKind.pointer:
        return this.#pointerTo(clang.getPointeeType(type), hint);
      case TypeKind.blockPointer:
        return scalar("pointer");
      case TypeKind.attributed:
      case TypeKind.function:
      case TypeKind.functionWithoutPrototype:
        return this.#function(type, hint);
      case TypeKind.array:
      case TypeKind.incompleteArray:
        return this.#array(type, hint);
      case TypeKind.vector:
      case TypeKind.extendedVector:
        return { kind: "vector", element: this.#element(type, hint), length: Number(clang.getNumElements(type)) };
      case TypeKind.complex:
        return { kind: "complex", element: this.#element(type, hint) };
      case TypeKind.atomic: {
        // An atomic struct may be padded, and is passed differently.
        const value = this.#read(clang.Type_getValueType(type), hint);
        if (["scalar", "pointer", "function"].includes(withoutAliases(value).kind)) return value;
      }
    }
    const canonical = clang.getCanonicalType(type);
    if (canonical.kind !== type.kind) return this.#read(canonical, hint);
    const spelling = this.#unit.typeSpelling(canonical).replace(/\((unnamed|anonymous).*:\d+\)/, "{}");
    return { kind: "unsupported", reason: `eightbyte has no type for ${spelling}` };
  }

  #element(type: ClangType, hint: string): CType {
    return this.#read(this.#clang.getElementType(type), hint);
  }

  #kindOf(type: ClangType): number {
    return this.#clang.getCanonicalType(type).kind;
  }

  #array(type: ClangType, hint: string): CType {
    const length = type.kind === TypeKind.array ? Number(this.#clang.getNumElements(type)) : undefined;
    if (length && PLAIN_CHARS.includes(this.#kindOf(this.#clang.getElementType(type))))
      return { kind: "chars", length };
    return { kind: "array", element: this.#element(type, hint), length };
  }

  #pointerTo(pointee: ClangType, hint: string, isConst = this.isConst(pointee)): CType {
    const kind = this.#kindOf(pointee);
    // `void (*)()` is how C says "any function".
    if (kind === TypeKind.functionWithoutPrototype) return scalar("pointer");
    if (isConst && PLAIN_CHARS.includes(kind)) return scalar("cstring");
    const target = this.#read(pointee, hint);
    if (kind === TypeKind.function) return target;
    const plain = withoutAliases(target);
    if (plain.kind === "scalar" && plain.name === "void") return { kind: "scalar", name: "pointer", isConst };
    if (plain.kind === "scalar" && plain.name === "wchar_t" && isConst) return scalar("wstring");
    return { kind: "pointer", target, isConst };
  }

  #isVaList(type: ClangType): boolean {
    const clang = this.#clang;
    if (type.kind === TypeKind.elaborated) return this.#isVaList(clang.Type_getNamedType(type));
    // Clang's own prototypes of functions such as vprintf have it decayed already.
    if (type.kind !== TypeKind.typedef)
      return this.#unit.typeSpelling(type) === this.#unit.target.cpu.dialect.clangList;
    const typedef = clang.getTypeDeclaration(type);
    return (
      this.#unit.name(typedef) === "__builtin_va_list" || this.#isVaList(clang.getTypedefDeclUnderlyingType(typedef))
    );
  }

  #parameter(given: ClangType, hint: string): CType {
    const type = this.#withoutAttributes(given);
    if (this.#isVaList(type)) return scalar("va_list");
    const canonical = this.#clang.getCanonicalType(type);
    if (FUNCTION_KINDS.includes(canonical.kind)) return this.#pointerTo(type, hint);
    if (!ARRAY_KINDS.includes(canonical.kind)) return this.#read(type, hint);
    const element = this.#clang.getElementType(ARRAY_KINDS.includes(type.kind) ? type : canonical);
    const pointer = this.#pointerTo(element, hint, this.isConst(type) || this.isConst(element));
    // An array of one, as GMP's `mpz_t` is, only makes a value pass by reference.
    return pointer.kind === "pointer" && this.#clang.getNumElements(canonical) !== 1n
      ? { ...pointer, isArray: true }
      : pointer;
  }

  #function(type: ClangType, hint: string): CType {
    const clang = this.#clang;
    const { model, cpu } = this.#unit.target;
    const convention = clang.getFunctionTypeCallingConv(type);
    const abi = convention === USUAL_CONVENTION ? model.abi : cpu.dialect.clangConventions[convention];
    if (!abi) return { kind: "unsupported", reason: "eightbyte lacks its calling convention" };
    const result = clang.getResultType(type);
    const parameters = Array.from({ length: clang.getNumArgTypes(type) }, (_, index) => clang.getArgType(type, index));
    return {
      kind: "function",
      parameters: parameters.map((parameter, index) => this.#parameter(parameter, `${hint}_${index + 1}`)),
      nullableParameters: parameters.map((parameter) => this.isNullable(parameter)),
      isResultNullable: this.isNullable(result),
      result: this.#kindOf(result) === TypeKind.void ? scalar("void") : this.#read(result, `${hint}_result`),
      variadic: this.#kindOf(type) === TypeKind.function && clang.isFunctionTypeVariadic(type) !== 0,
      abi: abi === model.abi ? undefined : abi,
      model,
    };
  }

  #declared(cursor: Cursor, hint: string): CType {
    const identity = this.#unit.identity(cursor);
    const known = this.#known.get(identity);
    if (known) return known;
    const type =
      cursor.kind === CursorKind.typedef ? this.#typedef(cursor, identity) : this.#tagged(cursor, identity, hint);
    this.#known.set(identity, type);
    return type;
  }

  #typedef(cursor: Cursor, identity: bigint): CType {
    const name = this.#unit.name(cursor);
    const typed = this.#redeclared.get(name) ?? cursor;
    const written = this.#clang.getTypedefDeclUnderlyingType(typed);
    if (isStandardName(this.#unit, name, written)) return { kind: "scalar", name, typedefs: [name] };
    const comment = declarationComment(this.#unit, cursor);
    // `typedef void CURL` declares a handle, but `typedef void GLvoid` does not.
    if (written.kind === TypeKind.void && !/void/i.test(name)) return { kind: "opaque", name, comment, isTag: false };

    const namer = this.#namers.get(this.#taggedBy(cursor) ?? 0n);
    const isNamer = namer !== undefined && this.#unit.identity(namer) === identity;
    if (this.#changesAlignment(cursor)) this.realigned.add(name);
    const target = this.#readAt(typed, name, written, `${name}_struct`);
    if (!isNamer && this.#isChosenFile(this.#unit.fileOf(cursor)) && !this.realigned.has(name))
      return { kind: "typedef", name, comment, isTag: false, target, constants: [] };
    return target.kind === "scalar" ? { ...target, typedefs: [name, ...(target.typedefs ?? [])] } : target;
  }

  #tagged(declaration: Cursor, identity: bigint, hint: string): CType {
    const [unit, clang] = [this.#unit, this.#clang];
    const type = clang.getCursorType(declaration);
    // This is the definition, if there is one.
    const cursor = clang.getTypeDeclaration(type);
    const namer = this.#namers.get(identity);
    const [ownName] = this.namesOf(cursor);
    const comment = declarationComment(unit, cursor) || (namer ? declarationComment(unit, namer) : "");
    const named = { name: ownName || hint, comment, isTag: namer === undefined, tag: this.#tagOf(cursor) };
    const size = Number(clang.Type_getSizeOf(type));
    // The fields of a FILE are the C library's own business.
    if (named.name === "FILE") return { kind: "opaque", ...named, comment: "" };
    if (size < 0) return { kind: "opaque", ...named };
    if (cursor.kind === CursorKind.enum) {
      const target = this.#read(clang.getEnumDeclIntegerType(cursor), hint);
      return ownName ? { kind: "enum", ...named, target, constants: this.constantsOf(cursor) } : target;
    }

    const kind = cursor.kind === CursorKind.union ? "union" : "struct";
    const align = Number(clang.Type_getAlignOf(type));
    const aggregate: Aggregate = { kind, ...named, fields: [], size, align, model: unit.target.model };
    this.#unfilled.push([aggregate, type]);
    return aggregate;
  }

  #fill(aggregate: Aggregate, type: ClangType): void {
    const [unit, clang] = [this.#unit, this.#clang];
    for (const field of unit.fields(type)) {
      const name = unit.name(field);
      const written = clang.getCursorType(field);
      const width = clang.getFieldDeclBitWidth(field);
      aggregate.fields.push({
        name,
        comment: declarationComment(unit, field),
        type: this.#readAt(
          field,
          `${aggregate.name}.${name}`,
          written,
          `${aggregate.name}_${name || aggregate.fields.length + 1}`,
        ),
        isNullable: this.isNullable(written),
        bitOffset: Number(clang.Cursor_getOffsetOfField(field)),
        width: width < 0 ? undefined : width,
      });
    }
  }
}
