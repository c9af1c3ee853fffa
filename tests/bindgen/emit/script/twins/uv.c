// A timer ticks three times. Then a line goes through a pipe.
#include <stdio.h>
#include <stdlib.h>
#include <uv.h>

static uv_loop_t loop;
static uv_pipe_t reader, writer;
static uv_write_t request;
static char room[64];
static int ticks;

static void on_alloc(uv_handle_t *handle, size_t suggested, uv_buf_t *buffer) {
  buffer->base = room;
  buffer->len = sizeof room;
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  if (count > 0) printf("read %.*s\n", (int)count, buffer->base);
  if (count < 0) printf("%s\n", uv_err_name(count));
  if (count == UV_EOF) uv_close((uv_handle_t *)stream, NULL);
}

static void on_written(uv_write_t *request, int status) {
  uv_close((uv_handle_t *)request->handle, NULL);
}

static void on_tick(uv_timer_t *timer) {
  printf("tick %d\n", ++ticks);
  if (ticks < 3) return;
  uv_close((uv_handle_t *)timer, NULL);
  uv_buf_t line = {"through the pipe", 16};
  uv_write(&request, (uv_stream_t *)&writer, &line, 1, on_written);
}

int main(void) {
  uv_loop_init(&loop);
  uv_file ends[2];
  uv_pipe(ends, UV_NONBLOCK_PIPE, UV_NONBLOCK_PIPE);
  uv_pipe_init(&loop, &reader, 0);
  uv_pipe_open(&reader, ends[0]);
  uv_pipe_init(&loop, &writer, 0);
  uv_pipe_open(&writer, ends[1]);
  uv_read_start((uv_stream_t *)&reader, on_alloc, on_read);
  uv_timer_t timer;
  uv_timer_init(&loop, &timer);
  uv_timer_start(&timer, on_tick, 1, 1);
  uv_run(&loop, UV_RUN_DEFAULT);
  printf("closed with %d, by libuv %s\n", uv_loop_close(&loop), uv_version_string());
}
