-- luajit bench/luajit.lua FIXTURE: the cases that LuaJIT's FFI can make, as a line of name, time and total for each.
local ffi = require("ffi")
local band = require("bit").band
ffi.cdef([[
  typedef struct { double x, y; } Vec;
  typedef struct { float x, y; } Point;
  typedef struct { uint8_t r, g, b, a; } Color;
  int add(int, int);
  double multiply(double, double);
  int peek(void *);
  void *cell(int);
  double dot(Vec, Vec);
  int draw(Point, float, Color);
  Vec vec_add(Vec, Vec);
  double sum(int, ...);
  void half(int, int *);
  int length(const char *);
]])
local c = ffi.load(arg[1])
local Vec, Point, Color = ffi.typeof("Vec"), ffi.typeof("Point"), ffi.typeof("Color")
local cells, out = { [0] = c.cell(0), c.cell(1) }, ffi.new("int[1]")
local texts = { [0] = "0123456789abcdef", "fedcba9876543210" }

local cases = {
  ["`int add(int, int)`"] = function(i) return c.add(i, 1) end,
  ["two doubles"] = function(i) return c.multiply(i, 0.5) end,
  ["pointer"] = function(i) return c.peek(cells[band(i, 1)]) end,
  ["`double dot(Vec, Vec)`"] = function(i) return c.dot(Vec(i, 1.5), Vec(0.5, i)) end,
  ["`draw({f32, f32}, f32, {u8 x 4})`"] = function(i) return c.draw(Point(i, 0.5), 2.5, Color(band(i, 255), 2, 3, 255)) end,
  ["`Vec add(Vec, Vec)`"] = function(i) return c.vec_add(Vec(i, 1.5), Vec(0.5, i)).x end,
  ["three variadic doubles, `f.with`"] = function(i) return c.sum(3, i, 0.5, 0.25) end,
  ["`ref` out-parameter"] = function(i) c.half(i, out) return out[0] end,
  ["string in, 16 B, ASCII"] = function(i) return c.length(texts[band(i, 1)]) end,
}

-- Each loop is compiled from its own text, as in setup.ts.
local LOOP = "local step = ... return function(count) local total = 0 for i = 0, count - 1 do total = total + step(i) end return total end"

local function seconds(run, count)
  local start = os.clock()
  run(count)
  return os.clock() - start
end

for name, step in pairs(cases) do
  local run, count, rounds = assert(load(LOOP))(step), 1000, {}
  while seconds(run, count) < 0.02 do count = count * 2 end
  for round = 1, 15 do rounds[round] = seconds(run, count) * 1e9 / count end
  table.sort(rounds)
  print(string.format("%s\t%f\t%.17g", name, rounds[8], run(name:find("string") and 10 or 1000)))
end
