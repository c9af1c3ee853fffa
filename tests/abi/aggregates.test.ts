// Aggregates whose meaning goes beyond their own bytes.
import assert from "node:assert/strict";
import { test } from "node:test";
import { array, complex, dlopen, offsetof, pointer, read, ref, sizeof, struct, write } from "../../mod.ts";
import { buildLibrary } from "../support/compile.ts";
import { hasF128, testUnless } from "../support/runtime.ts";

const path = buildLibrary(`
  typedef struct Node { int value; struct Node *next; } Node;
  int sum_list(Node node) { return node.value + (node.next ? sum_list(*node.next) : 0); }
  Node *push(Node *node, int value, Node *next) { *node = (Node){value, next}; return node; }

  typedef struct { char count; double items[]; } Series;
  double sum_series(const Series *series) {
    double sum = 0;
    for (int i = 0; i < series->count; i++) sum += series->items[i];
    return sum;
  }
`);

const Node = struct({ value: "int", next: pointer(() => Node) });
const Series = struct({ count: "char", items: array("double") });
const c = dlopen(path, {
  sum_list: { parameters: [Node], result: "int" },
  push: { parameters: [pointer(Node), "int", pointer(Node)], result: pointer(Node) },
  sum_series: { parameters: [pointer(Series)], result: "double" },
}).symbols;

test("C follows a list of structs that point to their own type", () => {
  const last = ref(Node, { value: 3, next: null });
  const middle = ref(Node, { value: 20, next: last });
  assert.equal(c.sum_list({ value: 100, next: middle }), 123);
});

test("JavaScript follows a list that C linked", () => {
  const nodes = [ref(Node), ref(Node), ref(Node)];
  const head = nodes.reduce((next, node, index) => c.push(node, index, next), null);
  const values = [];
  for (let at = head; at !== null; at = read(Node, at).next) values.push(read(Node, at).value);
  assert.deepEqual(values, [2, 1, 0]);
});

test("a flexible array aligns its struct, has no value, and is reached through offsetof", () => {
  assert.deepEqual([sizeof(Series), offsetof(Series, "items")], [8, 8]);
  const memory = new Float64Array(4);
  write(Series, memory, { count: 3 });
  write(array("double", 3), memory, [1, 2, 4.5], offsetof(Series, "items"));
  assert.equal(c.sum_series(memory), 7.5);
  assert.deepEqual(read(Series, memory), { count: 3 });
});

testUnless(!hasF128 && "this system has no f128", "a complex of f128 passes and returns", () => {
  const source = `typedef _Complex float __attribute__((mode(TC))) Quad;
    Quad swap_parts(int scale, Quad z) { return __builtin_complex(__imag__ z * scale, __real__ z); }`;
  const swap_parts = { parameters: ["int", complex("f128")], result: complex("f128") };
  const c = dlopen(buildLibrary(source), { swap_parts }).symbols;
  assert.deepEqual(c.swap_parts(2, { re: 0.1, im: 3 }), { re: 6, im: 0.1 });
});
