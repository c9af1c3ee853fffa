// First: eightbyte bindgen glib-object.h --pkg-config gobject-2.0 --live --free g_strdup_printf=g_free -o bindings/glib.ts
import { callback, pointer, readString } from "eightbyte";
import {
  G_SIGNAL_RUN_LAST,
  G_SOURCE_CONTINUE,
  G_SOURCE_REMOVE,
  G_TYPE_INT,
  G_TYPE_NONE,
  G_TYPE_OBJECT,
  GObject,
  GSourceFunc,
  symbols as g,
} from "./bindings/glib.ts";

const ages = g.g_hash_table_new_full(g.g_str_hash, g.g_str_equal, g.g_free, null);
g.g_hash_table_insert(ages, g.g_strdup("oak"), g.GINT_TO_POINTER(300));
g.g_hash_table_insert(ages, g.g_strdup("birch"), g.GINT_TO_POINTER(60));
const lines: string[] = [];
g.g_hash_table_foreach(
  ages,
  (key, value) => void lines.push(`${readString(key)} ${g.GPOINTER_TO_INT(value ?? 0)}`),
  null,
);
console.log(g.g_strdup_printf("%s: %s", "trees", lines.sort().join(", ")));
g.g_hash_table_destroy(ages);

g.g_signal_new.with("size_t")(
  "tick",
  G_TYPE_OBJECT,
  G_SIGNAL_RUN_LAST,
  0,
  null,
  null,
  null,
  G_TYPE_NONE,
  1,
  G_TYPE_INT,
);
const clock = g.G_OBJECT(g.g_object_new(G_TYPE_OBJECT, null))!;
using onTick = callback({ parameters: [pointer(GObject, { live: true }), "int"] }, (object, count) =>
  console.log(`${g.G_OBJECT_TYPE_NAME(object)} tick ${count}`),
);
g.g_signal_connect(clock, "tick", g.G_CALLBACK(onTick), null);

const loop = g.g_main_loop_new(null, 0);
let ticks = 0;
using onTimeout = callback(GSourceFunc, () => {
  g.g_signal_emit_by_name.with("int")(clock, "tick", ++ticks);
  if (ticks < 3) return G_SOURCE_CONTINUE;
  g.g_main_loop_quit(loop);
  return G_SOURCE_REMOVE;
});
g.g_timeout_add(1, onTimeout, null);
g.g_main_loop_run(loop);
g.g_main_loop_unref(loop);
console.log(`${clock.ref_count} reference`);
g.g_object_unref(clock);
