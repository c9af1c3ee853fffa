#define EXPORT __declspec(dllexport)

struct Size { int width, height; };
struct Span { double from, to, step; };

// Knows where it was constructed, so a copy of its bytes shows.
struct EXPORT Anchored {
  const Anchored *self;
  explicit Anchored();
  Anchored(const Anchored &);
  ~Anchored();
};

// Trivial to copy, but it has a constructor.
struct Id {
  int value;
  Id(int value) : value(value) {}
};

struct EXPORT Shape {
  int width, height;
  Shape(int width, int height);
  double area(double scale) const;
  Size grown(int by) const;
  Span span(double step, int a, int b, float c) const;
  Anchored anchor() const;
  virtual Size doubled() const;
};

Anchored::Anchored() : self(this) {}
Anchored::Anchored(const Anchored &) : self(this) {}
Anchored::~Anchored() { self = nullptr; }

Shape::Shape(int width, int height) : width(width), height(height) {}
double Shape::area(double scale) const { return width * height * scale; }
Size Shape::grown(int by) const { return {width + by, height + by}; }
Span Shape::span(double step, int a, int b, float c) const { return {double(width + a), height + b + c, step}; }
Anchored Shape::anchor() const { return Anchored(); }
Size Shape::doubled() const { return {2 * width, 2 * height}; }

extern "C" {
EXPORT bool is_in_place(Anchored anchored) { return anchored.self == &anchored; }
EXPORT int doubled_sum(const Shape *shape) {
  Size size = shape->doubled();
  return 100 * size.width + size.height;
}
}

EXPORT Anchored make_anchored() { return Anchored(); }
EXPORT Id next_id(Id id) { return id.value + 1; }
