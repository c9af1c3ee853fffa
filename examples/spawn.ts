// Starts a program with an argv and an environment, and waits for it.
// Node marks its standard streams close-on-exec, so a child gets those only through file actions.
import { dlopen, ref } from "../mod.ts";

const c = dlopen(
  "c",
  `int posix_spawnp(pid_t *pid, const char *file, const posix_spawn_file_actions_t *actions,
                    const posix_spawnattr_t *attributes, char *const argv[], char *const envp[]);
   pid_t waitpid(pid_t pid, int *status, int options);`,
).symbols;

const [pid, status] = [ref("int"), ref("int")];
const error = c.posix_spawnp(pid, "sh", null, null, ["sh", "-c", "exit $(($1 + $MORE))", "sum", "40"], ["MORE=2"]);
if (error !== 0) throw new Error(`posix_spawnp failed with errno ${error}`);
c.waitpid(pid.value, status, 0);
console.log(`exit status ${status.value >> 8}`);
