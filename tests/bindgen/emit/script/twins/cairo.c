// Draws a shape, walks its path, and looks at a pixel.
#include <cairo.h>
#include <stdio.h>

int main(void) {
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 64, 64);
  cairo_t *cr = cairo_create(surface);
  cairo_move_to(cr, 8, 8);
  cairo_line_to(cr, 56, 8);
  cairo_curve_to(cr, 56, 40, 40, 56, 8, 56);
  cairo_close_path(cr);

  cairo_path_t *path = cairo_copy_path(cr);
  for (int i = 0; i < path->num_data; i += path->data[i].header.length) {
    cairo_path_data_t *data = &path->data[i];
    switch (data->header.type) {
    case CAIRO_PATH_MOVE_TO: printf("move to %g %g\n", data[1].point.x, data[1].point.y); break;
    case CAIRO_PATH_LINE_TO: printf("line to %g %g\n", data[1].point.x, data[1].point.y); break;
    case CAIRO_PATH_CURVE_TO: printf("curve to %g %g\n", data[3].point.x, data[3].point.y); break;
    case CAIRO_PATH_CLOSE_PATH: printf("close\n"); break;
    }
  }
  cairo_path_destroy(path);

  double left, top, right, bottom;
  cairo_fill_extents(cr, &left, &top, &right, &bottom);
  printf("from %g %g to %g %g\n", left, top, right, bottom);
  cairo_set_source_rgb(cr, 1, 0.5, 0);
  cairo_fill(cr);
  cairo_surface_flush(surface);
  unsigned char *pixels = cairo_image_surface_get_data(surface);
  int at = 20 * cairo_image_surface_get_stride(surface) + 20 * 4;
  printf("%d %d %d\n", pixels[at + 2], pixels[at + 1], pixels[at]);
  printf("%s\n", cairo_status_to_string(cairo_status(cr)));
  cairo_destroy(cr);
  cairo_surface_destroy(surface);
}
