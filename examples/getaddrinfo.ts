// Walks the list that getaddrinfo allocates, and frees it. The layouts are Linux's.
import { alloc, array, at, dlopen, type Live, own, pointer, ref, struct } from "../mod.ts";

const sockaddr_in = struct({ sin_family: "u16", sin_port: "u16", sin_addr: array("u8", 4) });
const addrinfo = struct({
  ai_flags: "int",
  ai_family: "int",
  ai_socktype: "int",
  ai_protocol: "int",
  ai_addrlen: "u32",
  ai_addr: "pointer",
  ai_canonname: "cstring",
  ai_next: pointer(() => addrinfo),
});
const [AF_INET, AI_NUMERICHOST] = [2, 4];
const c = dlopen("c", {
  getaddrinfo: { parameters: ["cstring", "cstring", pointer(addrinfo), pointer(pointer(addrinfo))], result: "int" },
  freeaddrinfo: { parameters: [pointer(addrinfo)] },
  gai_strerror: { parameters: ["int"], result: "cstring" },
  ntohs: { parameters: ["u16"], result: "u16" },
}).symbols;

const hints = alloc(addrinfo, { ai_family: AF_INET, ai_flags: AI_NUMERICHOST });
const result = ref(pointer(addrinfo, { live: true }));
const status = c.getaddrinfo("127.0.0.1", "8080", hints, result);
if (status !== 0) throw new Error(`getaddrinfo: ${c.gai_strerror(status)}`);

using list = own(result.value, c.freeaddrinfo);
for (let p: Live<typeof addrinfo> | null = list; p; p = p.ai_next) {
  const { sin_addr, sin_port } = at(sockaddr_in, p.ai_addr);
  console.log(`${["", "stream", "datagram", "raw"][p.ai_socktype]} ${[...sin_addr].join(".")}:${c.ntohs(sin_port)}`);
}
