import { cdef, dlopen, offsetof, pointer, read, ref, sizeof, struct } from "../../mod.ts";
import { exactly } from "./expect.ts";

const { types, symbols, constants } = cdef("");
exactly<number | bigint>()(constants.A);
exactly<string>()(cdef<"VERSION">("").constants.VERSION);
exactly<number | bigint>()(cdef<"VERSION">("").constants.MAJOR);
exactly<(number | bigint)[]>()(Object.values(constants));
exactly<number>()(sizeof(types.point) + offsetof(types.point, "x"));
exactly<unknown>()(ref(types.point, { x: 1 }).value);
exactly<unknown>()(read(types.point, 1n));
exactly<{ at: unknown; next: bigint | null }>()(read(struct({ at: types.point, next: pointer(types.point) }), 1n));

exactly<unknown>()(dlopen("c", symbols).symbols.abs(-1));
exactly<Promise<unknown>>()(dlopen("c", symbols).symbols.abs.async(-1));
dlopen("c", { open: { ...symbols.open, errno: true } }).symbols.open("/", 0);

const libc = dlopen("c", "").symbols;
exactly<unknown>()(libc.optind.value);
exactly<unknown>()(libc.printf.with("int")("%d", 1));
