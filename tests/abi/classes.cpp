#include <new>
#include <string>

struct Size { int width, height; };
struct Box { double left, top, right, bottom; };

struct Shape {
  virtual int area() const = 0;
  virtual Box bounds(double margin) const = 0;
  virtual std::string name(std::string prefix) const = 0;
};

struct Square : Shape {
  int side = 3;
  int area() const override { return side * side; }
  Box bounds(double margin) const override { return {-margin, -margin, side + margin, side + margin}; }
  std::string name(std::string prefix) const override { return prefix + "square"; }
};

/* Four bytes, and still never in a register. */
struct Counted {
  static int live;
  int value;
  Counted(int value) : value(value) { live++; }
  Counted(const Counted &other) : Counted(other.value) {}
  ~Counted() { live--; }
};
int Counted::live;

extern "C" {
int string_size() { return sizeof(std::string); }
void string_construct(void *at, const char *text) { new (at) std::string(text); }
void string_destroy(std::string *string) { string->~basic_string(); }
const char *string_text(const std::string *string) { return string->c_str(); }
const void *string_data(const std::string *string) { return string->data(); }
std::string join(std::string left, int count, std::string right) { return left + std::to_string(count) + right; }
int length_through(std::string (*callback)(std::string)) { return callback("abc").size(); }

Shape *the_square() {
  static Square square;
  return &square;
}

int live_count() { return Counted::live; }
Counted make_counted(int value) { return value; }
void destroy_counted(Counted *counted) { counted->~Counted(); }
long long after_six(long long a, long long b, long long c, long long d, long long e, long long f, Counted last) {
  return a + b + c + d + e + f + last.value;
}

#ifdef __x86_64__
/* What MSVC makes of `Size Square::size(int scale)`: `this`, then the hidden pointer, though a Size fits rax. */
__attribute__((ms_abi)) Size *microsoft_size(const Square *self, Size *result, int scale) {
  *result = {self->side * scale, self->side};
  return result;
}
#endif
}
