/* What whole.f90 does, through horbc_wall.h and with a halo exchange written in C. */
#include <stdio.h>

#include "horbc_wall.h"

enum { N1 = 7, N2 = 6, SUBSTEPS = 6 };

static double inputs[SUBSTEPS][6][N2 * N1], outputs[SUBSTEPS][16][N2 * N1];
static double ghosts[3][(N2 + 2) * (N1 + 2)], state[HORBC_STATE_PLANES * N2 * N1];

static void exchange(double *planes, int n1, int n2, int count, void *calls) {
  ++*(int *)calls;
  for (; count > 0; --count, planes += (n1 + 2) * (n2 + 2))
    for (int j = 0; j < n2 + 2; ++j)
      for (int i = 0; i < n1 + 2; ++i)
        planes[j * (n1 + 2) + i] =
            planes[((j + n2 - 1) % n2 + 1) * (n1 + 2) + (i + n1 - 1) % n1 + 1];
}

static horbc_wall *create(double viscosity, int *calls) {
  const int cells[2] = {N1, N2};
  const double widths[2] = {0.3, 0.2}, heights[2] = {0.03, 0.04};
  return horbc_wall_create(HORBC_UPPER, cells, widths, heights, viscosity, 0, exchange, calls);
}

/* Save the state and hand it to a new wall, which must first refuse two spoilt copies. */
static horbc_wall *handed_over(horbc_wall *wall, int *calls) {
  horbc_wall_save(wall, state);
  horbc_wall_destroy(wall);
  wall = create(0.7, calls);
  for (int i = 0; i < N1 * N2; ++i) state[i] += 1;
  if (horbc_wall_restore(wall, state) != HORBC_NEWER_STATE) return NULL;
  for (int i = 0; i < N1 * N2; ++i) state[i] -= 1;
  state[N1 * N2] *= 2;
  if (horbc_wall_restore(wall, state) != HORBC_FOREIGN_STATE) return NULL;
  state[N1 * N2] /= 2;
  return horbc_wall_restore(wall, state) == HORBC_OK ? wall : NULL;
}

int main(void) {
  const double force[2] = {0.4, -0.9};
  int calls = 0;
  horbc_wall *wall = create(0.7, &calls);
  FILE *file = fopen("inputs.bin", "rb");
  if (!file || fread(inputs, sizeof inputs, 1, file) != 1 || fclose(file)) return 1;
  if (!wall || create(-1.0, &calls)) return 2;

  horbc_wall_start(wall, inputs[SUBSTEPS - 1][0], inputs[SUBSTEPS - 1][1]);
  for (int n = 0; n < SUBSTEPS; ++n) {
    double numbers[10];
    if (n == SUBSTEPS / 2 && !(wall = handed_over(wall, &calls))) return 3;
    horbc_wall_factors(wall, 0.002 * (n + 1), numbers, numbers + 2);
    horbc_wall_begin(wall, 0.002 * (n + 1), force, inputs[n][2], inputs[n][3], outputs[n][0],
                     outputs[n][1], outputs[n][2]);
    horbc_wall_finish(wall, inputs[n][0], inputs[n][1], inputs[n][4], inputs[n][5]);
    horbc_wall_fill(wall, ghosts[0], ghosts[1], ghosts[2]);
    horbc_wall_groove_flux(wall, numbers + 6);
    horbc_wall_force(wall, force, numbers + 8);
    for (int i = 0; i < N1 * N2; ++i) {
      for (int k = 0; k < 3; ++k) outputs[n][3 + k][i] = ghosts[k][i / N1 * (N1 + 2) + i % N1 + 2];
      for (int k = 0; k < 10; ++k) outputs[n][6 + k][i] = numbers[k];
    }
  }
  horbc_wall_destroy(wall);
  file = fopen("outputs.bin", "wb");
  if (!file || fwrite(outputs, sizeof outputs, 1, file) != 1 || fclose(file)) return 1;
  return calls > 0 ? 0 : 4;
}
