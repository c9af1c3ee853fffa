// First: eightbyte bindgen liburing.h --pkg-config liburing --live -o bindings/uring.ts
import { openSync } from "node:fs";
import { alloc, pin, pointer, readString, ref } from "eightbyte";
import { symbols as c, io_uring, io_uring_cqe } from "./bindings/uring.ts";

const ring = alloc(io_uring);
if (c.io_uring_queue_init(8, ring, 0) < 0) throw new Error("the kernel gave no ring");

const text = new Uint8Array(9);
using pinned = pin(text);
const request = c.io_uring_get_sqe(ring)!;
c.io_uring_prep_read(request, openSync(new URL(import.meta.url), "r"), pinned, text.length, 0);
c.io_uring_sqe_set_data64(request, 42);
c.io_uring_submit(ring);

const completed = ref(pointer(io_uring_cqe, { live: true }));
c.io_uring_wait_cqe(ring, completed);
const completion = completed.value!;
console.log(`request ${c.io_uring_cqe_get_data64(completion)} read ${completion.res} bytes: ${readString(text)}`);
c.io_uring_cqe_seen(ring, completion);
c.io_uring_queue_exit(ring);
