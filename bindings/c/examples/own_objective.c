/* Sparse, orthonormal modes of a chain: minimise tr(X'LX) + lambda |X|_1, with L the Laplacian of a
 * path. The larger lambda is, the fewer points each mode spans. */
#include <amanpg.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { POINTS = 48, MODES = 3 };

static void check(amanpg_status status) {
    if (status != AMANPG_OK) {
        fprintf(stderr, "%s\n", amanpg_last_error());
        exit(EXIT_FAILURE);
    }
}

static double laplacian(const double *mode, size_t i) {
    return 2 * mode[i] - (i > 0 ? mode[i - 1] : 0) - (i + 1 < POINTS ? mode[i + 1] : 0);
}

static double value(void *context, const double *x, size_t stride) {
    double sum = 0;
    (void)context;
    for (size_t j = 0; j < MODES; j++)
        for (size_t i = 0; i < POINTS; i++) sum += x[i + j * stride] * laplacian(x + j * stride, i);
    return sum;
}

static void gradient(void *context, const double *x, size_t stride, double *out, size_t out_stride) {
    (void)context;
    for (size_t j = 0; j < MODES; j++)
        for (size_t i = 0; i < POINTS; i++) out[i + j * out_stride] = 2 * laplacian(x + j * stride, i);
}

int main(void) {
    const amanpg_objective objective = {POINTS, MODES, value, gradient, 8.0, NULL};
    const amanpg_layout layout = {POINTS, MODES, MODES, 1};
    double x[POINTS][MODES] = {{0}};
    amanpg_options *options;
    amanpg_solver *solver;

    check(amanpg_options_new(&options));
    check(amanpg_solver_new(options, &objective, &solver));
    amanpg_options_free(options);

    for (size_t i = 0; i < POINTS; i++) x[i][i * MODES / POINTS] = sqrt((double)MODES / POINTS);
    check(amanpg_solver_set_start(solver, &x[0][0], layout));
    for (double lambda = 0.05; lambda < 1; lambda *= 3) {
        amanpg_report report;
        int width = 0;
        check(amanpg_solver_solve(solver, lambda, &report));
        check(amanpg_solver_solution(solver, &x[0][0], layout));
        for (size_t i = 0; i < POINTS; i++) width += x[i][0] != 0;
        printf("lambda %.2f: objective %.4f, %d points wide\n", lambda, report.objective, width);
    }
    amanpg_solver_free(solver);
    return 0;
}
