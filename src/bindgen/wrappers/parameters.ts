// Finds the types of a macro's parameters, from what its expansion does with them.
import { CursorKind, TypeKind } from "../clang/clang.ts";
import type { Spelled, Survey } from "../survey/survey.ts";
import { isIdentifier, partnersIn, withoutParentheses } from "../survey/tokens.ts";

export const TYPE_WORD =
  /^(void|char|short|int|long|float|double|signed|unsigned|_Bool|const|volatile|struct|union|enum|__int128|_*typeof_*)$/;
const NOT_CALLED = /^(return|else|do|__extension__)$/;
const ASKS_FOR_TYPE = /^(sizeof|_*[Aa]lignof_*|_Generic)$/;
const POSTFIX = ["(", "[", ".", "->"];

/** What is known of a parameter's type. */
export interface Inferred extends Spelled {
  /** A number whose type matters, and is the argument's own. */
  readonly isUntyped?: boolean;
  readonly isGuess?: boolean;
  /** The type is that of a cast to an integer or a bool, which takes values that the type cannot hold. */
  readonly isNarrowed?: boolean;
}

const INT: Inferred = { type: "int", isUntyped: true };
const ANY_POINTER: Inferred = { type: "void *" };

/** One place where a parameter appears. */
interface Use {
  /** The type of the innermost cast around it. */
  readonly cast: readonly string[] | undefined;
  /** What it is a whole argument of. */
  readonly callee?: string;
  readonly position?: number;
  /** The operator and the name of a field that is read from it. */
  readonly field?: readonly [operator: string, name: string];
}

/** A macro's expansion, whose brackets pair up. */
export class Expansion {
  readonly #tokens: readonly string[];
  readonly #partners: readonly number[];
  readonly #survey: Survey;

  constructor(tokens: readonly string[], partners: readonly number[], survey: Survey) {
    this.#tokens = tokens;
    this.#partners = partners;
    this.#survey = survey;
  }

  #opensArguments(open: number): boolean {
    const before = this.#tokens[open - 1];
    if (before === ")") return !this.#opensCast(this.#partners[open - 1]) && !this.#opensCondition(open - 1);
    return before === "]" || (isIdentifier(before) && !NOT_CALLED.test(before));
  }

  #opensCondition(close: number): boolean {
    return /^(if|while|for)$/.test(this.#tokens[this.#partners[close] - 1]);
  }

  #opensCast(open: number): boolean {
    const first = this.#tokens[open + 1];
    return (TYPE_WORD.test(first) || this.#survey.all(CursorKind.typedef).has(first)) && !this.#opensArguments(open);
  }

  /** Whether it makes an unnamed object, as `(char[8]){0}` does. */
  hasCompoundLiteral(): boolean {
    return this.#tokens.some(
      (token, index) => token === "{" && this.#tokens[index - 1] === ")" && this.#opensCast(this.#partners[index - 1]),
    );
  }

  #calleeBefore(open: number): string | undefined {
    const tokens = this.#tokens;
    if (tokens[open - 1] !== ")") return [".", "->"].includes(tokens[open - 2]) ? undefined : tokens[open - 1];
    const inside = withoutParentheses(tokens.slice(this.#partners[open - 1], open).filter((token) => token !== "*"));
    return inside.length === 1 ? inside[0] : undefined;
  }

  #useAt(index: number): Use {
    const [tokens, partners] = [this.#tokens, this.#partners];
    let [before, after] = [index - 1, index + 1];
    let cast: readonly string[] | undefined;
    for (;;) {
      if (tokens[before] === "(" && tokens[after] === ")" && !this.#opensArguments(before)) {
        [before, after] = [before - 1, after + 1];
      } else if (tokens[before] === ")" && this.#opensCast(partners[before]) && !POSTFIX.includes(tokens[after])) {
        cast ??= tokens.slice(partners[before] + 1, before);
        before = partners[before] - 1;
      } else break;
    }
    if (!cast && [".", "->"].includes(tokens[after])) return { cast, field: [tokens[after], tokens[after + 1]] };
    if (tokens[before] === "sizeof") return { cast, callee: "sizeof" };
    if (![",", ")"].includes(tokens[after]) || ![",", "("].includes(tokens[before])) return { cast };
    let position = 0;
    for (; before >= 0 && !(partners[before] > before); before = (partners[before] ?? before) - 1) {
      if (tokens[before] === ",") position++;
    }
    const isCall = tokens[before] === "(" && this.#opensArguments(before);
    return isCall ? { cast, callee: this.#calleeBefore(before), position } : { cast };
  }

  #usesOf(marker: string): Use[] {
    return this.#tokens.flatMap((token, index) => (token === marker ? [this.#useAt(index)] : []));
  }

  /** What a cast's type points to, as a kind of type. Undefined if it is no pointer. */
  #pointeeOf(cast: readonly string[]): number | undefined {
    const words = cast.filter((word) => word !== "const" && word !== "volatile");
    if (!words.includes("*")) return this.#survey.pointeeKind(words[0]);
    if (words.join("") === "void*") return TypeKind.void;
    return words.join("") === "char*" ? TypeKind.signedPlainChar : TypeKind.record;
  }

  #pointsToBytes(cast: readonly string[]): boolean {
    const { type, plain = type } = this.#survey.castTo(cast.slice(0, -1));
    return cast.at(-1) === "*" && /\bchar$/.test(plain);
  }

  #passedAs({ cast, callee = "", position = 0 }: Use): Inferred | undefined {
    const parameter = this.#survey.prototype(callee)?.parameters[position];
    if (!parameter || !cast) return parameter;
    // The cast is there so that a pointer to any struct will do.
    if (this.#pointeeOf(cast) === TypeKind.record) return ANY_POINTER;
    const spelled = this.#survey.castTo(cast);
    const plain = spelled.plain ?? spelled.type;
    const isInteger = spelled.isNumber && !/\b(float|double|_Float\w+|__float128|__int128)\b/.test(plain);
    return { ...spelled, isNarrowed: isInteger || /^(_Bool|bool)$/.test(plain) };
  }

  /** Whether a token that has `text` goes into its value, and is not just passed to a function or stored. */
  givesValueOf(text: string): boolean {
    const tokens = this.#tokens;
    const assigns = (at: number): boolean => tokens[at + 1] !== "=" && !/^[=!<>]$/.test(tokens[at - 1]);
    if (tokens.some((token, at) => token === ";" || (token === "=" && assigns(at)))) return false;
    for (let at = 0; at < tokens.length; at++) {
      if (tokens[at].includes(text)) return true;
      if (tokens[at] === "(" && this.#opensArguments(at)) at = this.#partners[at];
    }
    return false;
  }

  /** Whether the expansion depends on what a function cannot know: the argument's text or its type. */
  isAboutSpelling(marker: string): boolean {
    const mentions = this.#tokens.filter((token) => token.includes(marker));
    const isPasted = mentions.some((token) => token !== marker && !token.endsWith('"'));
    return isPasted || (mentions.length > 0 && !mentions.includes(marker));
  }

  isAboutType(marker: string): boolean {
    return this.#usesOf(marker).some(({ callee = "", cast }) => !cast && ASKS_FOR_TYPE.test(callee));
  }

  /** The fields that are read from a parameter, and whether through a pointer. */
  fieldsOf(marker: string): { names: string[]; isPointer: boolean } {
    const fields = this.#usesOf(marker).flatMap(({ field }) => (field ? [field] : []));
    return { names: fields.map(([, name]) => name), isPointer: fields[0]?.[0] === "->" };
  }

  /** The function, if the whole expansion is one call. */
  callee(): string | undefined {
    const tokens = withoutParentheses(this.#tokens);
    const isCall = isIdentifier(tokens[0]) && tokens[1] === "(" && partnersIn(tokens)?.[1] === tokens.length - 1;
    return isCall ? tokens[0] : undefined;
  }

  typeOf(marker: string): Inferred {
    const uses = this.#usesOf(marker);
    const passed = uses.flatMap((use) => this.#passedAs(use) ?? []);
    if (passed.length > 0) {
      const chosen = passed.find(({ type }) => !/^(const )?void \*$/.test(type)) ?? passed[0];
      // Only if every use converts it to one type can the wrapper do that first.
      const isSame = ({ type, plain = type }: Spelled): boolean => plain === (chosen.plain ?? chosen.type);
      return { ...chosen, isUntyped: chosen.isNumber && (passed.length < uses.length || !passed.every(isSame)) };
    }
    // An int can be stored in a `void *`, but it cannot be the address of anything.
    const isAddress = uses.some(({ cast }) => cast && (this.#pointeeOf(cast) ?? TypeKind.void) !== TypeKind.void);
    if (!isAddress) return INT;
    const isBytes = uses.some(({ cast }) => cast && this.#pointsToBytes(cast)) && !this.#tokens.includes("sizeof");
    return isBytes ? { ...ANY_POINTER, countsBytes: true } : ANY_POINTER;
  }
}
