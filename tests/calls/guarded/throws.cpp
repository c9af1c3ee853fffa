#ifdef _MSC_VER
/* clang's MSVC target comes without headers. These have the names and the virtual functions of Microsoft's. */
extern "C" bool __uncaught_exception();
extern "C" void **__current_exception();
void *type_info_table __asm__("??_7type_info@@6B@");
void operator delete(void *) noexcept {}
void operator delete(void *, decltype(sizeof 0)) noexcept {}
namespace std {
struct string {
  const char *text;
  string(const char *text) : text(text) {}
  const char *c_str() const { return text; }
};
class exception {
  const char *text;
public:
  exception(const char *text = "") : text(text) {}
  virtual ~exception() {}
  virtual const char *what() const { return text; }
};
class runtime_error : public exception { using exception::exception; };
class out_of_range : public exception { using exception::exception; };
int uncaught_exceptions() { return __uncaught_exception(); }
void *current_exception() { return *__current_exception(); }
template <class T> T make_exception_ptr(T value) { return value; }
template <class T> void rethrow_exception(T value) { throw value; }
}
#else
#include <exception>
#include <stdexcept>
#include <string>
#endif

static int live;

struct Counted {
  Counted() { live++; }
  Counted(const Counted &) { live++; }
  ~Counted() { live--; }
};

namespace app {
struct Tag { virtual ~Tag() {} long padding[3]; };
struct Mixed : Tag, Counted, virtual std::exception {
  std::string text = "from a virtual base";
  const char *what() const noexcept override { return text.c_str(); }
};
struct Hidden : private std::runtime_error { Hidden() : runtime_error("private") {} };
template <class T> struct Plain : Counted {};
}

struct Pair { double x, y; };

__attribute__((noinline)) static void raise(int kind, const char *text) {
  Counted local;
  switch (kind) {
    case 1: throw std::runtime_error(text);
    case 2: throw app::Mixed();
    case 3: throw app::Plain<int>();
    case 4: throw 42;
    case 5: throw "just text";
    case 6: std::rethrow_exception(std::make_exception_ptr(std::out_of_range(text)));
    case 7: throw app::Hidden();
    case 8: try { raise(2, text); } catch (const std::exception &) { throw; }
    case 9: try { raise(1, text); } catch (const std::exception &) {}
  }
}

extern "C" {
Pair attempt(int kind, const char *text) {
  Counted local;
  raise(kind, text);
  return {1, 2};
}

int around(int (*body)(int), int kind) {
  Counted local;
  int result = body(kind);
  raise(kind, "outer");
  return result;
}

int live_count() { return live; }
int uncaught_count() { return std::uncaught_exceptions() + (std::current_exception() != nullptr); }
}
