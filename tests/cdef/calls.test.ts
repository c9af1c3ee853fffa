import assert from "node:assert/strict";
import { test } from "node:test";
import { arg, cdef, chars, dlopen, offsetof, read, ref, sizeof, struct } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { isArm } from "../support/runtime.ts";

const [convention, list] = isArm ? ["", "__builtin_va"] : ["__attribute__((ms_abi))", "__builtin_ms_va"];
const header = `
  typedef struct { double x, y; } point;
  struct node { char name[8]; int weight : 5; const struct node *next; };
  extern int counter;
  point scale(const point *p, double by);
  int total(const struct node *list);
  double dot(const double a[3], const double b[3]);
  int apply(int (*f)(const char *, point), const char *text);
  ${convention} int sum(int count, ...);
  char *copy(const char *text) __asm__("copy_text");
  void release(char *text);
`;
const { types, symbols } = cdef(header);
const library = dlopen(
  buildLibrary(`#include <stdlib.h>
    #include <string.h>
    ${header}
    int counter = 7;
    point scale(const point *p, double by) { return (point){ p->x * by, p->y * by }; }
    int total(const struct node *list) { return list ? list->weight + strlen(list->name) + total(list->next) : 0; }
    double dot(const double a[3], const double b[3]) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
    int apply(int (*f)(const char *, point), const char *text) { return f(text, (point){ 1, 2 }); }
    ${convention} int sum(int count, ...) {
      ${list}_list list;
      ${list}_start(list, count);
      int result = 0;
      while (count--) result += __builtin_va_arg(list, int);
      return result;
    }
    char *copy(const char *text) { counter++; return strcpy(malloc(strlen(text) + 1), text); }
    void release(char *text) { counter--; free(text); }`),
  symbols,
).symbols;

test("pointers to const take plain values", () => {
  assert.deepEqual(library.scale({ x: 1, y: 2 }, 3), { x: 3, y: 6 });
  assert.equal(library.total({ name: "ab", weight: 10, next: { name: "c", weight: -3, next: null } }), 10);
  assert.equal(library.dot([1, 2, 3], new Float64Array([4, 5, 6])), 32);
  assert.throws(() => library.dot([1, 2, 3], new Float64Array(2)), /dot\(\): argument 2 .*24 bytes/);
});

test("function pointers take functions, and variadic functions keep their convention", () => {
  assert.equal(
    library.apply((text, { x, y }) => text.length + x + y, "four"),
    7,
  );
  assert.equal(library.sum(2, arg("int", 20), arg("int", 22)), 42);
});

test("a char * result is an address, so that it can be freed", () => {
  const address = library.copy("héllo");
  assert.deepEqual([read(chars(100), address), library.counter.value], ["héllo", 8]);
  library.release(address);
  assert.equal(library.counter.value, 7);
});

test("declared types work with the builders", () => {
  const segment = struct({ from: types.point, to: types.point });
  assert.deepEqual([sizeof(segment), offsetof(types.point, "y")], [32, 8]);
  assert.deepEqual(library.scale(ref(types.point, { x: 2, y: 4 }), 0.5), { x: 1, y: 2 });
});

test("dlopen takes C in place of a table", () => {
  using libc = dlopen("c", "#include <stdlib.h>\nldiv_t ldiv(long numerator, long denominator)");
  assert.deepEqual(libc.symbols.ldiv(7, 2), { quot: 3n, rem: 1n });
  assert.throws(() => dlopen("c", "int abs(int);\nint @"), /^SyntaxError: dlopen\(\): line 2, column 5: /);
  assert.throws(() => dlopen("c", "int no_such_function(void);"), /has no symbol "no_such_function"/);
});

test("a transparent union is passed as its first member", () => {
  const declarations = `typedef union { int *number; char *text; } either __attribute__((transparent_union));
    union __attribute__((transparent_union)) code { int value; unsigned bits; }; typedef either again;`;
  const path = buildLibrary(`${declarations} int add(again a, union code b) { return *a.number + b.value; }`);
  using library = dlopen(path, `${declarations} int add(again, union code);`);
  assert.equal(library.symbols.add(new Int32Array([40]), 2), 42);
});
