// First: eightbyte bindgen uv.h --pkg-config libuv -o bindings/uv.js
import { alloc, array, at, callback, pin, readString } from "eightbyte";
import * as uv from "./bindings/uv.js";

const c = uv.symbols;
const loop = alloc(uv.uv_loop_t);
const [reader, writer] = [alloc(uv.uv_pipe_t), alloc(uv.uv_pipe_t)];
const request = alloc(uv.uv_write_t);
const room = new Uint8Array(64);
const line = alloc(uv.uv_buf_t, { base: "through the pipe", len: 16 });
const timer = alloc(uv.uv_timer_t);
let ticks = 0;
// libuv keeps pointers to all of these.
for (const memory of [loop, reader, writer, request, room, line, timer]) pin(memory);

using onAlloc = callback(uv.uv_alloc_cb, (_handle, _suggested, buffer) => {
  buffer.base = room;
  buffer.len = room.length;
});

using onRead = callback(uv.uv_read_cb, (stream, count, buffer) => {
  if (count > 0) console.log(`read ${readString(buffer.base, { length: count })}`);
  if (count < 0) console.log(c.uv_err_name(count));
  if (count === uv.UV_EOF) c.uv_close(at(uv.uv_handle_t, stream), null);
});

using onWritten = callback(uv.uv_write_cb, (request) => {
  c.uv_close(at(uv.uv_handle_t, request.handle), null);
});

using onTick = callback(uv.uv_timer_cb, (timer) => {
  console.log(`tick ${++ticks}`);
  if (ticks < 3) return;
  c.uv_close(at(uv.uv_handle_t, timer), null);
  c.uv_write(request, at(uv.uv_stream_t, writer), line, 1, onWritten);
});

c.uv_loop_init(loop);
const ends = alloc(array(uv.uv_file, 2));
c.uv_pipe(ends, uv.UV_NONBLOCK_PIPE, uv.UV_NONBLOCK_PIPE);
c.uv_pipe_init(loop, reader, 0);
c.uv_pipe_open(reader, ends[0]);
c.uv_pipe_init(loop, writer, 0);
c.uv_pipe_open(writer, ends[1]);
c.uv_read_start(at(uv.uv_stream_t, reader), onAlloc, onRead);
c.uv_timer_init(loop, timer);
c.uv_timer_start(timer, onTick, 1, 1);
c.uv_run(loop, uv.UV_RUN_DEFAULT);
console.log(`closed with ${c.uv_loop_close(loop)}, by libuv ${c.uv_version_string()}`);
