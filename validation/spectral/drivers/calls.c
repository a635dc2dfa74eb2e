// Prints the result of every call for each line of cases.txt. Part of `horbc validate`.
// An argument says that the export is the passive wall.
#include <complex.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "riblet_influence.h"

static void check(riblet_complaint complaint)
{
    if (!complaint) return;
    puts(complaint);
    exit(2);
}

static void show(const riblet_complex numbers[], int count, const char *end)
{
    for (int i = 0; i < count; i++) printf(" %.17g %.17g", creal(numbers[i]), cimag(numbers[i]));
    fputs(end, stdout);
}

static void show_real(const double numbers[], int count)
{
    for (int i = 0; i < count; i++) printf(" %.17g 0", numbers[i]);
    puts("");
}

int main(int argc, char **argv)
{
    FILE *cases = fopen("cases.txt", "r");
    riblet_mode mode, modes[2];
    riblet_complex values[19], rows[3][7], normal_rows[3][6], result[7];
    const riblet_complex *history = values, *state = values + 4;
    const riblet_complex *force = values + 8, *trace = values + 11;
    double k1, k2, nu, growth, frequency, real, imaginary, reals[RIBLET_STAMP_SIZE];
    double un_traces[4][2][4], eta_traces[2][2][2];
    riblet_complex normal_traces[2][6], traces[2][7], histories[2][4], forces[2][3], weights[2][3];
    int wall;

    (void)argv;
    while (fscanf(cases, "%d %lf %lf %lf %lf %lf", &wall, &k1, &k2, &nu, &growth, &frequency) == 6) {
        for (int i = 0; i < 19 && fscanf(cases, "%lf %lf", &real, &imaginary) == 2; i++)
            values[i] = real + imaginary * I;
        check(frequency ? riblet_setup_harmonic(&mode, wall, k1, k2, nu, growth, frequency)
                        : riblet_setup(&mode, wall, k1, k2, nu, growth));
        for (int i = 0; i < 32 && fscanf(cases, "%lf", &real) == 1; i++)
            un_traces[i / 8][i / 4 % 2][i % 4] = real;
        for (int i = 0; i < 8; i++)
            eta_traces[i / 4][i / 2 % 2][i % 2] = un_traces[2 + i / 4][i / 2 % 2][2 + i % 2];
        for (int i = 0; i < 2; i++)
            check(riblet_setup_harmonic(&modes[i], i + 1, k1, k2, nu, growth, frequency));
        memcpy(normal_traces, values, sizeof normal_traces);
        memcpy(traces, values, sizeof traces);
        memcpy(histories, values + 1, sizeof histories);
        memcpy(forces, values + 8, sizeof forces);
        riblet_rows(&mode, rows);
        for (int i = 0; i < 3; i++) show(rows[i], 7, i < 2 ? "" : "\n");
        riblet_rhs(&mode, history, force, result);
        show(result, 3, "\n");
        riblet_update(&mode, history, force, trace, result);
        show(result, 4, "\n");
        riblet_rate(&mode, state, force, trace, result);
        show(result, 4, "\n");
        if (k1) {
            check(riblet_vorticity_rows(&mode, normal_rows));
            for (int i = 0; i < 3; i++) show(normal_rows[i], 6, i < 2 ? "" : "\n");
            check(riblet_vorticity_rhs(&mode, history, force, &values[18], result));
            show(result, 3, "\n");
            check(riblet_vorticity_trace(&mode, trace, &values[18], result));
            show(result, 7, "\n");
            check(riblet_wall_values(modes, un_traces, eta_traces, normal_traces, histories, forces,
                                     &values[17], result));
            show(result, 6, "\n");
        } else if (argc > 1) {
            check(riblet_groove_flux(&mode, state, result));
            show(result, 3, "");
            for (int i = 0; i < 3; i++) reals[3 + i] = cimag(force[i]);
            check(riblet_wall_force(&mode, state, force, trace, reals + 3, reals));
            show_real(reals, 3);
            check(riblet_mean_wall_values(modes, eta_traces, traces, histories, forces, weights));
            for (int i = 0; i < 2; i++) show(weights[i], 3, i < 1 ? "" : "\n");
        }
    }
    riblet_stamp(reals);
    check(riblet_check_stamp(reals));
    show_real(reals, RIBLET_STAMP_SIZE);
    return fclose(cases);
}
