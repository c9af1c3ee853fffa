/* The Chipmunk2D loop of bench/cases/chipmunk.ts, in C. */
#include <chipmunk/chipmunk.h>

double loop_bodies(cpBody **bodies, int body_count, int count) {
  double total = 0;
  for (int step = 0; step < count; step++) {
    for (int i = 0; i < body_count; i++) {
      cpBodySetVelocity(bodies[i], cpv(step, i));
      cpBodySetPosition(bodies[i], cpv(i, step + 0.5));
      total += cpBodyGetPosition(bodies[i]).y + cpBodyGetVelocity(bodies[i]).y;
    }
  }
  return total;
}
