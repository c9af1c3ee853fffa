// First: eightbyte bindgen zmq.h --library zmq --errno zmq_recv -o bindings/zmq.js
import { alloc, errno, readString, ref, sizeof } from "eightbyte";
import * as zmq from "./bindings/zmq.js";

const c = zmq.symbols;
const [major, minor, patch] = c.zmq_version.out();
console.log(`ZeroMQ ${major}.${minor}.${patch}`);
const context = c.zmq_ctx_new();
const [server, client] = [c.zmq_socket(context, zmq.ZMQ_REP), c.zmq_socket(context, zmq.ZMQ_REQ)];
const linger = ref("int", 0);
c.zmq_setsockopt(client, zmq.ZMQ_LINGER, linger, sizeof(linger));
c.zmq_bind(server, "inproc://greetings");
c.zmq_connect(client, "inproc://greetings");

const buffer = new Uint8Array(16);
if (c.zmq_recv(server, buffer, buffer.length, zmq.ZMQ_DONTWAIT) < 0) console.log(c.zmq_strerror(errno()));
c.zmq_send(client, "Hello", 5, 0);
const item = alloc(zmq.zmq_pollitem_t, { socket: server, events: zmq.ZMQ_POLLIN });
console.log(`${c.zmq_poll(item, 1, 10000)} ready`);
if (item.revents & zmq.ZMQ_POLLIN) c.zmq_recv(server, buffer, buffer.length, 0);
console.log(`got ${readString(buffer)}`);

c.zmq_send(server, "World", 5, 0);
const reply = alloc(zmq.zmq_msg_t);
c.zmq_msg_init(reply);
c.zmq_msg_recv(reply, client, 0);
console.log(`got ${readString(c.zmq_msg_data(reply), { length: c.zmq_msg_size(reply) })}`);
c.zmq_msg_close(reply);
c.zmq_close(client);
c.zmq_close(server);
c.zmq_ctx_destroy(context);
