// First: eightbyte bindgen stdio.h jpeglib.h --pkg-config libjpeg --live --only j* --only J* --guarded jpeg_* -o bindings/jpeg.ts
import { alloc, array, callback, pointer, readString, ref, view } from "eightbyte";
import {
  symbols as c,
  JCS_GRAYSCALE,
  JMSG_LENGTH_MAX,
  j_common_ptr,
  jpeg_compress_struct,
  jpeg_decompress_struct,
  jpeg_error_mgr,
} from "./bindings/jpeg.ts";

const errors = alloc(jpeg_error_mgr);
c.jpeg_std_error(errors);
using errorExit = callback(
  { parameters: [j_common_ptr] },
  (info) => {
    const text = new Uint8Array(JMSG_LENGTH_MAX);
    errors.format_message?.(info, text);
    throw new Error(readString(text));
  },
  { noReturn: true },
);
errors.error_exit = errorExit;
errors.output_message = () => {};
const row = new Uint8Array(16).fill(128);
const rows = alloc(array(pointer("u8"), 1), [row]);

function compress(): Uint8Array {
  const [info, memory, size] = [alloc(jpeg_compress_struct, { err: errors }), ref(pointer("u8")), ref("unsigned long")];
  c.jpeg_create_compress(info);
  c.jpeg_mem_dest(info, memory, size);
  Object.assign(info, { image_width: 16, image_height: 16, input_components: 1, in_color_space: JCS_GRAYSCALE });
  c.jpeg_set_defaults(info);
  c.jpeg_start_compress(info, 1);
  while (info.next_scanline < info.image_height) c.jpeg_write_scanlines(info, rows, 1);
  c.jpeg_finish_compress(info);
  c.jpeg_destroy_compress(info);
  return new Uint8Array(view(memory.value!, size.value));
}

function describe(file: Uint8Array): string {
  const info = alloc(jpeg_decompress_struct, { err: errors });
  c.jpeg_create_decompress(info);
  try {
    c.jpeg_mem_src(info, file, file.length);
    c.jpeg_read_header(info, 1);
    c.jpeg_start_decompress(info);
    row.fill(0);
    while (info.output_scanline < info.output_height) c.jpeg_read_scanlines(info, rows, 1);
    c.jpeg_finish_decompress(info);
    return `${info.output_width}x${info.output_height}, grey ${row[15]}`;
  } finally {
    c.jpeg_destroy_decompress(info);
  }
}

const good = compress();
for (const file of [new TextEncoder().encode("This is no picture."), good.subarray(0, 110), good]) {
  try {
    console.log(describe(file));
  } catch (error) {
    console.log((error as Error).message);
  }
}
