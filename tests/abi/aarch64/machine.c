/* What only assembly can see. */
#ifdef __APPLE__
#define FUNCTION(name) ".text\n.p2align 2\n.globl _" #name "\n_" #name ":\n"
#elif defined _WIN32
#define FUNCTION(name) ".text\n.p2align 2\n.globl " #name "\n" #name ":\n"
#else
#define FUNCTION(name) ".text\n.p2align 2\n.globl " #name "\n.type " #name ", %function\n" #name ":\n"
#endif

__asm__(FUNCTION(stack_pointer) "mov x0, sp\n ret\n");
__asm__(FUNCTION(whole_x0) "ret\n");
__asm__(FUNCTION(dirty_result) "mov x0, #0x8000\n movk x0, #0x1234, lsl #16\n movk x0, #0x5678, lsl #32\n ret\n");
/* Calls x0 with no arguments, and gives all of what comes back. */
__asm__(FUNCTION(whole_result) "mov x16, x0\n br x16\n");

/* Changes every register that a callee may change, but for the platform's x18. */
__asm__(FUNCTION(destroy_registers)
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17\n mov x\\n, #-1\n .endr\n"
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31\n"
        "movi v\\n\\().16b, #255\n .endr\n ret\n");
__asm__(FUNCTION(destroy_preserved) "mov x23, #0\n movi d9, #0\n ret\n");

/* changed_by(target, double argument) has bit N set if the call changed xN, or for N below 16, dN. */
#define EACH_GPR ".irp n, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28\n"
#define EACH_VECTOR ".irp n, 8, 9, 10, 11, 12, 13, 14, 15\n"
__asm__(FUNCTION(changed_by) "stp x29, x30, [sp, #-256]!\n mov x29, sp\n"
        EACH_GPR "str x\\n, [sp, #8 * \\n]\n mov x\\n, #\\n\n .endr\n"
        EACH_VECTOR "str d\\n, [sp, #8 * \\n]\n mov x9, #\\n\n fmov d\\n, x9\n .endr\n"
        "blr x0\n mov x9, sp\n cmp x9, x29\n cset x0, ne\n lsl x0, x0, #29\n"
        EACH_GPR "cmp x\\n, #\\n\n cset x9, ne\n orr x0, x0, x9, lsl #\\n\n ldr x\\n, [sp, #8 * \\n]\n .endr\n"
        EACH_VECTOR "fmov x9, d\\n\n cmp x9, #\\n\n cset x9, ne\n orr x0, x0, x9, lsl #\\n\n ldr d\\n, [sp, #8 * \\n]\n .endr\n"
        "ldp x29, x30, [sp], #256\n ret\n");

/* The return address in the caller's frame record. */
__asm__(FUNCTION(callers_return) "ldr x0, [x29, #8]\n ret\n");
