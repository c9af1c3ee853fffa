/* The value types of structs and unions. Nothing here exists at run time. */
import type { ClassSpec, FlexibleSpec, Input, MemberSpec, Output, RecordSpec, TypeSpec } from "./values.ts";

export type Fields = Readonly<Record<string, TypeSpec | MemberSpec>>;

type TypeOf<Field> = Field extends MemberSpec<infer Type> ? Type : Field;
type Flat<T> = T extends unknown ? { [Key in keyof T]: T[Key] } : never;
type IsAnonymous<Field> = Field extends MemberSpec<unknown, true> ? true : false;

type NamedKeys<F> = { [Key in keyof F]: IsAnonymous<F[Key]> extends true ? never : Key }[keyof F];
type ValueKeys<F> = { [Key in NamedKeys<F>]: TypeOf<F[Key]> extends FlexibleSpec ? never : Key }[NamedKeys<F>];
/** The anonymous structs and unions among the fields. */
type Lifted<F> = Extract<
  { [Key in keyof F]: IsAnonymous<F[Key]> extends true ? TypeOf<F[Key]> : never }[keyof F],
  RecordSpec<unknown, unknown, string>
>;

type AllInputs<T> = (T extends unknown ? (value: Input<T>) => void : never) extends (value: infer All) => void
  ? All
  : never;
type AllOutputs<T> = (T extends unknown ? (value: Output<T>) => void : never) extends (value: infer All) => void
  ? All
  : never;

type FieldNames<F> = (NamedKeys<F> & string) | NamesIn<Lifted<F>>;
type NamesIn<T> = T extends RecordSpec<unknown, unknown, infer Name> ? Name : never;

type StructInput<F> = Flat<{ readonly [Key in ValueKeys<F>]: Input<TypeOf<F[Key]>> } & AllInputs<Lifted<F>>>;
type RecordOutput<F> = Flat<{ [Key in ValueKeys<F>]: Output<TypeOf<F[Key]>> } & AllOutputs<Lifted<F>>>;

type OneMember<F> =
  { [Key in ValueKeys<F>]: { readonly [Only in Key]: Input<TypeOf<F[Key]>> } }[ValueKeys<F>] | Input<Lifted<F>>;
type Exclusive<Choice, Name extends string> = Choice extends unknown
  ? Flat<Choice & { readonly [Other in Exclude<Name, keyof Choice>]?: never }>
  : never;
/** Its `toJSON` also tells it from a literal, which may not have more than one member. */
type UnionOutput<F> = Flat<Readonly<RecordOutput<F>> & { readonly toJSON: () => object }>;

export type StructSpec<F, Options> = Options extends { readonly nonTrivial: true }
  ? ClassSpec<RecordOutput<F>, FieldNames<F>>
  : RecordSpec<StructInput<F>, RecordOutput<F>, FieldNames<F>>;

export type UnionSpec<F, Options> = Options extends { readonly nonTrivial: true }
  ? ClassSpec<UnionOutput<F>, FieldNames<F>>
  : RecordSpec<Exclusive<OneMember<F>, FieldNames<F>> | UnionOutput<F>, UnionOutput<F>, FieldNames<F>>;
