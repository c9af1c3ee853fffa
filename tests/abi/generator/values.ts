/* Draws a value for a shape: the JavaScript value, and its scalars as C designators and literals. */

function randomInteger(random, width, signed) {
  const top = 1n << BigInt(width - 1);
  const raw = random.chance(12) ? random.pick([0n, -1n, top, top - 1n]) : random.bigint(width);
  return signed ? BigInt.asIntN(width, raw) : BigInt.asUintN(width, raw);
}

function integerLiteral(value, { c, size }) {
  const hex = (part) => `0x${BigInt.asUintN(64, part).toString(16)}ULL`;
  if (size <= 4) return `${value}`;
  return size === 8 ? `(${c})${hex(value)}` : `(${c})((unsigned __int128)${hex(value >> 64n)} << 64 | ${hex(value)})`;
}

/** Every bit of the significand is random, and the type holds the number exactly. */
function randomFloat(random, { precision }) {
  if (random.drawsNaN && random.chance(8)) return [Number.NaN, '__builtin_nan("")'];
  if (random.chance(3))
    return random.pick([
      [0, "0.0"],
      [-0, "-0.0"],
      [Infinity, "__builtin_inf()"],
    ]);
  const significand = random.bigint(precision) | (1n << BigInt(precision - 1));
  const exponent = random.between(-12, 14) - precision;
  const magnitude =
    exponent < 0 ? Number(significand) / Number(1n << BigInt(-exponent)) : Number(significand << BigInt(exponent));
  const literal = `0x${significand.toString(16)}p${exponent}`;
  return random.chance(50) ? [magnitude, literal] : [-magnitude, `-${literal}`];
}

function randomScalar(random, shape, width = shape.size * 8) {
  if (shape.kind === "float") return randomFloat(random, shape);
  if (shape.kind === "bool")
    return random.pick([
      [false, "0"],
      [true, "1"],
    ]);
  const value = randomInteger(random, width, shape.signed);
  const literal = integerLiteral(value, shape);
  if (shape.kind === "pointer") return [value || null, literal];
  return [shape.size > 4 ? value : Number(value), literal];
}

function hasNames({ anonymous, shape }) {
  return !anonymous || (shape.fields?.some(hasNames) ?? false);
}

/** Of a union, one member: most often the largest, which covers every eightbyte. */
function liveFields(random, { kind, fields }) {
  const named = fields.filter(hasNames);
  if (kind === "struct" || named.length === 0) return named;
  return [random.chance(60) ? named.reduce((a, b) => (b.shape.size > a.shape.size ? b : a)) : random.pick(named)];
}

function drawRecord(random, shape, path, bit, leaves) {
  const value = {};
  for (const field of liveFields(random, shape)) {
    const placed = shape.type.fields.find(({ name }) => name === field.name);
    const at = bit + placed.offset * 8 + (placed.bits?.shift ?? 0);
    const inner = `${path}.${field.name}`;
    if (field.anonymous) Object.assign(value, drawRecord(random, field.shape, path, at, leaves));
    else if (field.shape.kind === "flexible") leaves.push({ path: inner, bit: at, bits: 0 });
    else value[field.name] = draw(random, field.shape, inner, at, leaves, field.width);
  }
  return value;
}

/** An x87 number's last six bytes are padding. */
const significantBits = (shape) => (shape.type === "f80" ? 80 : shape.size * 8);

function draw(random, shape, path, bit, leaves, width) {
  const { kind, element, length } = shape;
  if (shape.fields) return drawRecord(random, shape, path, bit, leaves);
  if (kind === "array") {
    const drawAt = (index) => draw(random, element, `${path}[${index}]`, bit + index * element.size * 8, leaves);
    return Array.from({ length }, (_, index) => drawAt(index));
  }
  if (kind === "chars") {
    const text = Array.from({ length: random.between(0, shape.size - 1) }, () => random.pick("eightbyte")).join("");
    leaves.push({ path, bit, bits: shape.size * 8, literal: `"${text}"` });
    return text;
  }
  if (kind === "vector") {
    const lanes = Array.from({ length }, () => randomScalar(random, element));
    leaves.push({ path, bit, bits: shape.size * 8, literal: `{${lanes.map((lane) => lane[1])}}` });
    return lanes.map((lane) => lane[0]);
  }
  if (kind === "complex") {
    const [re, im] = [randomFloat(random, element), randomFloat(random, element)];
    const literal = `COMPLEX((${element.c})${re[1]}, (${element.c})${im[1]})`;
    const bits = significantBits(element);
    leaves.push({ path, bit, bits, literal }, { path, skip: element.size, bit: bit + element.size * 8, bits });
    return { re: re[0], im: im[0] };
  }
  const [value, literal] = randomScalar(random, shape, width);
  leaves.push({ path, bit, bits: width ?? significantBits(shape), literal, isBitField: width !== undefined });
  return value;
}

/** Each leaf has the `bit` at which eightbyte believes that it starts, to compare with the compiler's. */
export function randomValue(random, shape) {
  const leaves = [];
  return { shape, value: draw(random, shape, "", 0, leaves), leaves };
}

/** Describes the first difference, if any. Of a union, only the member that `expected` has is read. */
export function difference(actual, expected, path = "") {
  if (typeof expected !== "object" || expected === null || typeof actual !== "object" || actual === null) {
    return Object.is(actual, expected) ? undefined : `${path} is ${actual}, expected ${expected}`;
  }
  for (const key of Array.isArray(expected) ? ["length", ...expected.keys()] : Object.keys(expected)) {
    const found = difference(actual[key], expected[key], `${path}.${key}`);
    if (found) return found;
  }
  return undefined;
}
