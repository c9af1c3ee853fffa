// libpng: read damaged files without a crash. Its error handler must not return, so it is `noReturn`, under guarded calls.
// First: eightbyte bindgen png.h --pkg-config libpng --live --guarded png_* -o bindings/png.ts
import { alloc, array, at, callback, pointer, ref, view } from "eightbyte";
import {
  symbols as c,
  PNG_FORMAT_GRAY,
  PNG_IMAGE_VERSION,
  PNG_LIBPNG_VER_STRING,
  png_error_ptr,
  png_image,
  png_info,
  png_rw_ptr,
  png_struct,
} from "./bindings/png.ts";

function fail(_png: unknown, message: string | null): never {
  throw new Error(message ?? "libpng failed");
}

function describe(file: Uint8Array): string {
  using onError = callback(png_error_ptr, fail, { noReturn: true });
  let rest = file;
  using onRead = callback(png_rw_ptr, (_png, to, size) => {
    // libpng goes on with what is in its buffer, until a check fails. The call then throws this error, which came first.
    if (size > rest.length) throw new Error("Read Error");
    new Uint8Array(view(to!, size)).set(rest.subarray(0, Number(size)));
    rest = rest.subarray(Number(size));
  });
  const png = c.png_create_read_struct(PNG_LIBPNG_VER_STRING, null, onError, null);
  const info = c.png_create_info_struct(png);
  try {
    c.png_set_read_fn(png, null, onRead);
    c.png_read_png(png, info, 0, null);
    const [width, height] = [c.png_get_image_width(png, info), c.png_get_image_height(png, info)];
    const lastRow = at(array("pointer", height), c.png_get_rows(png, info))[height - 1];
    return `${width}x${height}, ending in ${at(array("u8", width), lastRow)[width - 1]}`;
  } finally {
    c.png_destroy_read_struct(ref(pointer(png_struct), png), ref(pointer(png_info), info), null);
  }
}

const image = alloc(png_image, { version: PNG_IMAGE_VERSION, width: 16, height: 16, format: PNG_FORMAT_GRAY });
const [memory, size] = [new Uint8Array(1000), ref("size_t", 1000)];
c.png_image_write_to_memory(
  image,
  memory,
  size,
  0,
  Uint8Array.from({ length: 256 }, (_, index) => index),
  0,
  null,
);
const good = memory.subarray(0, Number(size.value));

for (const file of [new TextEncoder().encode("This is no picture."), good.subarray(0, 60), good]) {
  try {
    console.log(describe(file));
  } catch (error) {
    console.log((error as Error).message);
  }
}
