// A request and its reply, inside one process.
#include <errno.h>
#include <stdio.h>
#include <zmq.h>

int main(void) {
  int major, minor, patch;
  zmq_version(&major, &minor, &patch);
  printf("ZeroMQ %d.%d.%d\n", major, minor, patch);
  void *context = zmq_ctx_new();
  void *server = zmq_socket(context, ZMQ_REP), *client = zmq_socket(context, ZMQ_REQ);
  int linger = 0;
  zmq_setsockopt(client, ZMQ_LINGER, &linger, sizeof linger);
  zmq_bind(server, "inproc://greetings");
  zmq_connect(client, "inproc://greetings");

  char buffer[16] = {0};
  if (zmq_recv(server, buffer, sizeof buffer, ZMQ_DONTWAIT) < 0) printf("%s\n", zmq_strerror(errno));
  zmq_send(client, "Hello", 5, 0);
  zmq_pollitem_t item = {server, 0, ZMQ_POLLIN, 0};
  printf("%d ready\n", zmq_poll(&item, 1, 10000));
  if (item.revents & ZMQ_POLLIN) zmq_recv(server, buffer, sizeof buffer, 0);
  printf("got %s\n", buffer);

  zmq_send(server, "World", 5, 0);
  zmq_msg_t reply;
  zmq_msg_init(&reply);
  zmq_msg_recv(&reply, client, 0);
  printf("got %.*s\n", (int)zmq_msg_size(&reply), (char *)zmq_msg_data(&reply));
  zmq_msg_close(&reply);
  zmq_close(client);
  zmq_close(server);
  zmq_ctx_destroy(context);
}
