// Needs no library, so that it builds for all three systems.
#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT
#endif

struct Size { int width, height; };
struct Box { double left, top, right, bottom; };
struct Words { long long a, b, c; };

// Knows where it was constructed, so a copy of its bytes shows.
struct Anchored {
  const Anchored *self = this;
  Anchored() {}
  Anchored(const Anchored &) {}
};

struct Shape {
  int side = 3;
  virtual Size size(int scale) const { return {side * scale, side}; }
  virtual Box box(double margin) const { return {-margin, -margin, side + margin, side + margin}; }
  virtual Words words(long long first) const { return {first, side, 0}; }
  virtual Anchored anchor() const { return Anchored(); }
};

void *operator new(decltype(sizeof 0), void *at) { return at; }

extern "C" {
EXPORT void construct(void *at) { new (at) Shape; }
EXPORT void construct_anchored(void *at) { new (at) Anchored; }
EXPORT bool is_in_place(int, Anchored anchored) { return anchored.self == &anchored; }
EXPORT Anchored make_anchored(int *out) { return *out = 7, Anchored(); }
EXPORT bool gives_in_place(Anchored (*make)(int)) {
  Anchored made = make(5);
  return made.self == &made;
}
EXPORT int width_of(const Shape *shape) { return shape->size(2).width; }
}
