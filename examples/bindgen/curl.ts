// libcurl: variadic options, and a download on another thread that calls back into JavaScript. Give it a URL.
// First: eightbyte bindgen curl/curl.h --library curl -o bindings/curl.js
import process from "node:process";
import { callback, ref, view } from "eightbyte";
import * as curl from "./bindings/curl.js";

const c = curl.symbols;
const chunks: ArrayBuffer[] = [];
using receive = callback(curl.curl_write_callback, (data, _size, length) => {
  // The memory is libcurl's, so keep a copy.
  chunks.push(view(data, length).slice(0));
  return length;
});

c.curl_global_init(curl.CURL_GLOBAL_DEFAULT);
const easy = c.curl_easy_init();
c.curl_easy_setopt(easy, curl.CURLOPT_URL, process.argv[2]);
c.curl_easy_setopt(easy, curl.CURLOPT_WRITEFUNCTION, receive);
c.curl_easy_setopt(easy, curl.CURLOPT_FOLLOWLOCATION, 1n);
c.curl_easy_setopt(easy, curl.CURLOPT_NOSIGNAL, 1n);

const outcome = await c.curl_easy_perform.async(easy);
const status = ref("long");
c.curl_easy_getinfo(easy, curl.CURLINFO_RESPONSE_CODE, status);
c.curl_easy_cleanup(easy);
if (outcome !== curl.CURLE_OK) throw new Error(`libcurl: ${c.curl_easy_strerror(outcome)}`);
console.log(`${status.value} ${await new Blob(chunks).text()}`);
