// First: eightbyte bindgen cairo.h --pkg-config cairo -o bindings/cairo.js
import * as cairo from "./bindings/cairo.js";

const c = cairo.symbols;
const surface = c.cairo_image_surface_create(cairo.CAIRO_FORMAT_ARGB32, 64, 64);
const cr = c.cairo_create(surface);
c.cairo_move_to(cr, 8, 8);
c.cairo_line_to(cr, 56, 8);
c.cairo_curve_to(cr, 56, 40, 40, 56, 8, 56);
c.cairo_close_path(cr);

const path = c.cairo_copy_path(cr);
for (let i = 0; i < path.num_data; i += path.data[i].header.length) {
  const data = path.data[i];
  switch (data.header.type) {
    case cairo.CAIRO_PATH_MOVE_TO:
      console.log(`move to ${data[1].point.x} ${data[1].point.y}`);
      break;
    case cairo.CAIRO_PATH_LINE_TO:
      console.log(`line to ${data[1].point.x} ${data[1].point.y}`);
      break;
    case cairo.CAIRO_PATH_CURVE_TO:
      console.log(`curve to ${data[3].point.x} ${data[3].point.y}`);
      break;
    case cairo.CAIRO_PATH_CLOSE_PATH:
      console.log("close");
      break;
  }
}
c.cairo_path_destroy(path);

const [left, top, right, bottom] = c.cairo_fill_extents.out(cr);
console.log(`from ${left} ${top} to ${right} ${bottom}`);
c.cairo_set_source_rgb(cr, 1, 0.5, 0);
c.cairo_fill(cr);
c.cairo_surface_flush(surface);
const pixels = c.cairo_image_surface_get_data(surface);
const at = 20 * c.cairo_image_surface_get_stride(surface) + 20 * 4;
console.log(`${pixels[at + 2]} ${pixels[at + 1]} ${pixels[at]}`);
console.log(c.cairo_status_to_string(c.cairo_status(cr)));
c.cairo_destroy(cr);
c.cairo_surface_destroy(surface);
