// The attributes that are known by name: which can be skipped, and what `__has_attribute` says of each.
import { conventionOf } from "../../cpu/all.ts";
import type { Target } from "./target.ts";

/** gcc's, which change neither a layout nor a call. */
const HARMLESS = `access alias alloc_align alloc_size always_inline artificial assume_aligned cleanup cold common
  const constructor deprecated designated_init destructor error externally_visible fallthrough flatten format
  format_arg gnu_inline hot ifunc leaf malloc may_alias maybe_unused naked no_address_safety_analysis no_icf
  no_instrument_function no_profile_instrument_function no_reorder no_sanitize no_sanitize_address
  no_sanitize_coverage no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector
  noclone nocommon nodiscard noinit noinline noipa nonnull nonstring noplt noreturn nothrow optimize persistent
  pure retain returns_nonnull returns_twice section sentinel simd stack_protect symver tainted_args target
  target_clones tls_model unavailable uninitialized unused used visibility warn_if_not_aligned warn_unused
  warn_unused_result warning weak weakref`;
/** Those of other compilers, of later versions or of some targets only. A header loses nothing by doing without. */
const HARMLESS_ELSEWHERE = `_Noreturn allocator analyzer_noreturn annotate availability cdecl counted_by dllexport
  dllimport enum_extensibility fastcall fd_arg fd_arg_read fd_arg_write flag_enum force_align_arg_pointer noalias
  nodebug noescape null_terminated_string_arg reproducible restrict selectany stdcall thiscall thread unsequenced`;
/** Those that matter. Each is either obeyed or refused. */
const WEIGHTY = "aligned copy mode packed scalar_storage_order transparent_union vector_size";
/** The standard's own have the date of their wording. */
const DATED: Record<string, number> = {
  deprecated: 201904,
  fallthrough: 201904,
  maybe_unused: 201904,
  nodiscard: 202003,
};

const sets = new Map<string, Set<string>>();

function isIn(list: string, name: string): boolean {
  if (!sets.has(list)) sets.set(list, new Set(list.split(/\s+/)));
  return sets.get(list)?.has(name) === true;
}

export function isHarmlessAttribute(name: string): boolean {
  return isIn(HARMLESS, name) || isIn(HARMLESS_ELSEWHERE, name);
}

/** What gcc answers when asked for an attribute, such as `packed` or `gnu::packed`. `[[packed]]` needs the prefix. */
export function attributeVersion({ model }: Target, words: readonly string[], needsPrefix: boolean): number {
  const [first, second] = words.map((word) => word.replace(/^__(.+)__$/, "$1"));
  if (second === undefined && Object.hasOwn(DATED, first)) return DATED[first];
  if (second === undefined ? needsPrefix : first !== "gnu") return 0;
  const name = second ?? first;
  const { ownAttributes = "" } = conventionOf(model.abi).cpu.dialect;
  return Number([HARMLESS, WEIGHTY, ownAttributes].some((list) => isIn(list, name)));
}
