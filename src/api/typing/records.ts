// The value types of structs and unions. Nothing here exists at run time.
import type { Accepted, Mode } from "./inputs.ts";
import type { ClassSpec, FlexibleSpec, Input, MemberSpec, Output, PartsOf, RecordSpec, TypeSpec } from "./values.ts";

export type Fields = Readonly<Record<string, TypeSpec | MemberSpec>>;

export type TypeOf<Field> = Field extends MemberSpec<infer Type> ? Type : Field;
export type Flat<T> = T extends unknown ? { [Key in keyof T]: T[Key] } : never;
type IsAnonymous<Field> = Field extends MemberSpec<unknown, true> ? true : false;

type NamedKeys<F> = { [Key in keyof F]: IsAnonymous<F[Key]> extends true ? never : Key }[keyof F];
type ValueKeys<F> = { [Key in NamedKeys<F>]: TypeOf<F[Key]> extends FlexibleSpec ? never : Key }[NamedKeys<F>];
/** The anonymous structs and unions among the fields. */
type Lifted<F> = Extract<
  { [Key in keyof F]: IsAnonymous<F[Key]> extends true ? TypeOf<F[Key]> : never }[keyof F],
  RecordSpec<unknown, unknown, string>
>;

/** With no mode, the plain `Input`. */
type Taken<T, Where> = Where extends Mode ? Accepted<T, Where> : Input<T>;

type AllInputs<T, Where> = (T extends unknown ? (value: Taken<T, Where>) => void : never) extends (
  value: infer All,
) => void
  ? All
  : never;
type AllOutputs<T> = (T extends unknown ? (value: Output<T>) => void : never) extends (value: infer All) => void
  ? All
  : never;

type FieldNames<F> = (NamedKeys<F> & string) | NamesIn<Lifted<F>>;
type NamesIn<T> = T extends RecordSpec<unknown, unknown, infer Name> ? Name : never;

type AllMembers<T> = (T extends unknown ? (value: MembersOf<T>) => void : never) extends (value: infer All) => void
  ? All
  : never;
type Members<F> = { [Key in NamedKeys<F>]: TypeOf<F[Key]> } & AllMembers<Lifted<F>>;

/** The type of each field that has a name, or `unknown` if they are not known. */
export type MembersOf<T> =
  PartsOf<T> extends { readonly struct: infer F } | { readonly union: infer F } ? Members<F> : unknown;

export type StructInput<F, Where = undefined> = Flat<
  { readonly [Key in ValueKeys<F>]: Taken<TypeOf<F[Key]>, Where> } & AllInputs<Lifted<F>, Where>
>;
type RecordOutput<F> = Flat<{ [Key in ValueKeys<F>]: Output<TypeOf<F[Key]>> } & AllOutputs<Lifted<F>>>;

type OneMember<F, Where> =
  | { [Key in ValueKeys<F>]: { readonly [Only in Key]: Taken<TypeOf<F[Key]>, Where> } }[ValueKeys<F>]
  | Taken<Lifted<F>, Where>;
type Exclusive<Choice, Name extends string> = Choice extends unknown
  ? Flat<Choice & { readonly [Other in Exclude<Name, keyof Choice>]?: never }>
  : never;
/** Its `toJSON` also tells it from a literal, which may not have more than one member. */
type UnionOutput<F> = Flat<Readonly<RecordOutput<F>> & { readonly toJSON: () => object }>;

/** A union from C, or a live one. */
type FromC<F> = { readonly [Key in (ValueKeys<F> & string) | "toJSON"]: unknown };

export type UnionInput<F, Where = undefined> = Where extends Mode
  ? Exclusive<OneMember<F, Where>, FieldNames<F>> | FromC<F>
  : Exclusive<OneMember<F, Where>, FieldNames<F>> | UnionOutput<F>;

export type StructSpec<F, Options> = Options extends { readonly nonTrivial: true }
  ? ClassSpec<RecordOutput<F>, FieldNames<F>, { readonly struct: F }>
  : RecordSpec<StructInput<F>, RecordOutput<F>, FieldNames<F>, { readonly struct: F }>;

export type UnionSpec<F, Options> = Options extends { readonly nonTrivial: true }
  ? ClassSpec<UnionOutput<F>, FieldNames<F>, { readonly union: F }>
  : RecordSpec<UnionInput<F>, UnionOutput<F>, FieldNames<F>, { readonly union: F }>;
