/* Functions that look at registers and the stack, which C cannot. They are declared as System V on every host. */
#include <stdint.h>
#include <string.h>

#ifdef __APPLE__
#define FUNCTION(name) ".globl _" #name "\n_" #name ":\n"
#else
#define FUNCTION(name) ".globl " #name "\n" #name ":\n"
#endif

__asm__(
    ".text\n"
    /* The stack pointer at the call, in either convention. */
    FUNCTION(stack_pointer) "lea 8(%rsp), %rax; ret\n"
    FUNCTION(whole_edi) "mov %edi, %eax; ret\n"
    FUNCTION(whole_ecx) "mov %ecx, %eax; ret\n"
    FUNCTION(al_on_entry) "movzbl %al, %eax; ret\n"
    FUNCTION(dirty_result) "movabs $0x1234567812348000, %rax; ret\n"

    /* Destroys every register that System V allows, and returns edi x87 numbers. */
    FUNCTION(destroy_registers) "test %edi, %edi; jz 2f\n"
    "1: fld1; dec %edi; jnz 1b\n"
    "2: .irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11; mov $-1, %\\r; .endr\n"
    FUNCTION(destroy_vectors)
    ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15; pcmpeqd %xmm\\n, %xmm\\n; .endr\n"
    "ret\n"

    /* unsigned changed_by(void (*target)(double), double argument, int x87_results)
       Bits 0 to 5 of the answer are rbx, rbp and r12-15, 6 and 7 rdi and rsi, and 8 to 17 xmm6-15. */
    FUNCTION(changed_by) ".irp r, rbx, rbp, r12, r13, r14, r15; push %\\r; .endr\n"
    "sub $40, %rsp; mov %esi, 32(%rsp); mov %rdi, %r11\n"
    "movabs $0x5555555555550000, %rax\n"
    ".irp r, rbx, rbp, r12, r13, r14, r15, rdi, rsi; inc %rax; mov %rax, %\\r; .endr\n"
    ".irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15; inc %rax; movq %rax, %xmm\\n; punpcklqdq %xmm\\n, %xmm\\n; .endr\n"
    "call *%r11\n"
    "1: decl 32(%rsp); js 2f; fstp %st(0); jmp 1b\n"
    "2: movabs $0x5555555555550000, %rcx; xor %eax, %eax; mov $1, %edx\n"
    ".irp r, rbx, rbp, r12, r13, r14, r15, rdi, rsi\n"
    "inc %rcx; cmp %rcx, %\\r; je 1f; or %edx, %eax; 1: add %edx, %edx\n"
    ".endr\n"
    ".irp n, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
    "inc %rcx; movups %xmm\\n, (%rsp); cmp %rcx, (%rsp); jne 2f; cmp %rcx, 8(%rsp); je 1f\n"
    "2: or %edx, %eax; 1: add %edx, %edx\n"
    ".endr\n"
    "add $40, %rsp; .irp r, r15, r14, r13, r12, rbp, rbx; pop %\\r; .endr\n"
    "ret\n");

#define SYSV __attribute__((sysv_abi))

/* Zero if the x87 stack is empty. Popping too much moves its top just as pushing too much does. */
SYSV unsigned x87_disorder(void) {
  struct { uint32_t control, status, tags, rest[4]; } state;
  __asm__ volatile("fnstenv %0; fldenv %0" : "=m"(state));
  return (state.status & 0x3800) | (uint16_t)~state.tags;
}

typedef struct { uint8_t bytes[65536]; } Largest;

#define WEIGH(name, convention) \
  __attribute__((convention)) uint32_t name(Largest value) { \
    uint32_t sum = 0; \
    for (unsigned i = 0; i < sizeof value; i++) sum = sum * 31 + value.bytes[i]; \
    return sum; \
  }
WEIGH(weigh_sysv, sysv_abi)
WEIGH(weigh_win64, ms_abi)

typedef struct { int64_t a, b, c; } Triple;

__attribute__((ms_abi)) int64_t overwrite(Triple value) {
  int64_t sum = value.a + value.b + value.c;
  memset(&value, 0xff, sizeof value);
  __asm__ volatile("" : : "r"(&value) : "memory");
  return sum;
}

#ifndef _WIN32
#include <signal.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PAGE = 4096 };

void *before_unmapped_page(int size) {
  char *pages = mmap(0, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(pages + PAGE, PAGE, PROT_NONE);
  return pages + PAGE - size;
}

enum { STOPPED_AT_GUARD = 42 };

static void leave(int signal) { _exit(STOPPED_AT_GUARD); }

/* Runs `call` in a child process, on a stack of four pages. Whether it hit the guard with all below untouched. */
_Bool stops_at_guard(void (*call)(double), double frame) {
  enum { BELOW = 32 * PAGE, SIZE = BELOW + 5 * PAGE };
  char *memory = mmap(0, SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  memset(memory, 0x5a, BELOW);
  mprotect(memory + BELOW, PAGE, PROT_NONE);
  pid_t child = fork();
  if (child == 0) {
    static char handler_stack[1 << 16];
    sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack}, 0);
    struct sigaction action = {.sa_handler = leave, .sa_flags = SA_ONSTACK};
    sigaction(SIGSEGV, &action, 0);
    /* What macOS sends for a protected page. */
    sigaction(SIGBUS, &action, 0);
    __asm__ volatile("movsd %2, %%xmm0; mov %0, %%rsp; call *%1" : : "r"(memory + SIZE), "r"(call), "x"(frame));
    _exit(0);
  }
  int status = 0;
  waitpid(child, &status, 0);
  _Bool is_untouched = memory[0] == 0x5a && memcmp(memory, memory + 1, BELOW - 1) == 0;
  munmap(memory, SIZE);
  return is_untouched && WIFEXITED(status) && WEXITSTATUS(status) == STOPPED_AT_GUARD;
}
#endif
