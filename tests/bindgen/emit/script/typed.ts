// What TypeScript must take and refuse of the module of shop.h. declarations.check.ts checks it, and nothing runs it.
import {
  addressOf,
  alloc,
  array,
  at,
  bind,
  callback,
  dlopen,
  type Input,
  type Output,
  offsetof,
  own,
  pointer,
  read,
  readString,
  ref,
  sizeof,
  struct,
} from "eightbyte";
import {
  symbols as c,
  goods,
  ITEM_SIZE,
  item,
  library,
  MOST,
  openLibrary,
  point,
  rule,
  STALE,
  shelf,
  sign,
  size_t,
  state,
  till,
} from "./shop.js";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value)` passes only for a value of just that type. */
declare function is<Expected>(): <Given>(
  value: Given,
  ...wrong: Same<Given, Expected> extends true ? [] : [never]
) => void;

// NULL is in a type only where the header or --nullable says so.
const hat = c.first_item();
is<item>()(hat.next.next);
is<item | null>()(c.maybe_item(1));
is<item | null>()(hat.spare);
is<item | null>()(c.find_item("hat"));
is<item | null>()(c.favourite);
is<bigint | null>()(hat.data);
is<string>()(hat.name);
c.across(null);

// Numbers and bigints.
is<number>()(hat.count);
is<number>()(c.price_of(hat));
is<bigint>()(c.serial());
is<number>()(ITEM_SIZE + sizeof(item) + sizeof(hat) + offsetof(item, "grams") + STALE + ref(state).value);
is<bigint>()(MOST + 0n);

// Arrays, indexes and function pointers.
is<number>()(hat.sizes[1] + c.takings[0] + alloc(shelf).heights[0]);
is<shelf>()(alloc(shelf).children[0].children[1]);
is<string>()(c.all_names()[0]);
is<item>()(hat[1]);
is<goods>()(alloc(array(goods, 2))[1]);
is<number>()(c.rule_for(1)(2) + hat.discount(2) + c.policy(2) + bind(1n, rule)(2));
is<string>()(readString(c.mutable_name()));
// @ts-expect-error An element is no field.
hat[1] = hat;

// A setter takes more than its getter gives.
hat.next = null;
hat.place = { x: 1, y: 2 };
hat.sizes = [1, 2];
hat.sizes = new Int32Array(2);
hat.data = "text";
hat.count = 1n;
hat.discount = (price) => price + 1;
hat.discount = callback(rule, (price) => price + 1);
alloc(item, { place: { x: 1 }, next: { name: "sock" }, litres: 0.5 });
alloc(item, hat);
alloc(item, { discount: (price) => price + 1, next: { discount: (price) => price + 1 } });
alloc(array(item, 1), [{ discount: (price) => price + 1 }]);
alloc(struct({ first: item }), { first: { discount: (price) => price + 1 } });
ref(sign, { read: (_, text) => text.length, write: (_, length) => length, paint: null });
ref(sign, alloc(sign));
// @ts-expect-error No such field.
alloc(item, { prize: 1 });
// @ts-expect-error A struct by value needs every field.
c.add({ x: 1 }, { x: 1, y: 2 });
is<Output<typeof point>>()(c.add(hat.place, { x: 1, y: 2 } satisfies Input<typeof point>));
is<number>()(read(point, hat).x);

// Pointers take what begins with their target.
c.across(hat);
c.across(ref(point));
c.across(alloc(array(point, 2)));
c.across(own(alloc(point), () => {}));
c.total(alloc(array(item, 2)), 2, c.policy);
c.sum_bytes("text", 4);
c.fill(alloc(array("int", 2)));
// @ts-expect-error A point does not begin with an item.
c.sizes_of(alloc(point));
// @ts-expect-error C may write to it, so a copy will not do.
c.across({ x: 1, y: 2 });
is<point>()(at(point, hat));

// Out-parameters.
const [status, opened] = c.open_till.out("first");
is<number>()(status);
is<till>()(opened);
c.till_number(own(opened, () => {}));
c.open_till("second", ref(pointer(till)));
const [, count, place] = c.measure.out(hat);
is<number>()(count);
is<point>()(place);
c.measure(hat, ref("size_t"), place);
// @ts-expect-error An array cannot be left out.
c.fill.out();
// @ts-expect-error A bare address is no handle.
c.till_number(1n);
c.describe(new Uint8Array(9), "%d %s", 1, "two");

// Globals and macros.
c.visitors += c.guests + c.NEXT_VISITOR;
c.favourite = null;
is<string>()(c.title);
is<bigint>()(addressOf(c, "visitors"));
is<till>()(addressOf(c, "main_till"));
c.across(c.door);
// @ts-expect-error It is const.
c.floors = 3;
// @ts-expect-error It is const.
c.door.x = 3;
// @ts-expect-error A function is no global.
addressOf(c, "add");
// @ts-expect-error The library lacks it.
c.never_there();

// A module's types serve in hand-written ones.
is<item>()(ref(pointer(item)).value);
ref(pointer(item), null).value = null;
c.measure(hat, ref(size_t), place);
is<number>()(ref(size_t).value);
is<bigint | null>()(ref(pointer(item, { live: false })).value);
const order = alloc(struct({ first: item, last: pointer(item), each: rule }), { first: { count: 1 }, last: hat });
is<item>()(order.first);
c.sizes_of(order);
const byHand = dlopen("shop", { next: { parameters: [pointer(item), rule], result: pointer(item) } }).symbols;
is<item>()(byHand.next(hat, (price) => price));

// A package can export any of it.
export const { add, measure } = openLibrary(new Uint8Array()).symbols;
export const everything = { ...library.symbols };
export const values = {
  hat,
  opened,
  sizes: hat.sizes,
  names: c.all_names(),
  room: ref(pointer(item)),
  handle: ref(pointer(till)),
  type: pointer(item),
  rule,
  sum: c.add(place, place),
};
