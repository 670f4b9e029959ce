/* A caller's f with a known minimum, solved without allocating. Link with --wrap for each allocator. */
#include "check.h"

enum { N = 21, P = 2 };

static size_t allocations;

#define COUNTED(type, name, parameters, arguments)                                                 \
    type __real_##name parameters;                                                                 \
    type __wrap_##name parameters {                                                                \
        __atomic_add_fetch(&allocations, 1, __ATOMIC_RELAXED);                                     \
        return __real_##name arguments;                                                            \
    }
COUNTED(void *, malloc, (size_t size), (size))
COUNTED(void *, calloc, (size_t count, size_t size), (count, size))
COUNTED(void *, realloc, (void *old, size_t size), (old, size))
COUNTED(int, posix_memalign, (void **out, size_t alignment, size_t size), (out, alignment, size))

/* f(X) = -<C, X>. The columns of C share no row, so each of X is C's, thresholded and normalised. */
static double c(size_t i, size_t j) { return i % P == j ? (double)i : 0; }

static double value(void *factor, const double *x, size_t stride) {
    double sum = 0;
    for (size_t k = 0; k < N * P; k++) sum -= c(k % N, k / N) * x[k % N + k / N * stride];
    return *(double *)factor * sum;
}

static void gradient(void *factor, const double *x, size_t stride, double *out, size_t out_stride) {
    (void)x, (void)stride;
    for (size_t k = 0; k < N * P; k++) out[k % N + k / N * out_stride] = -*(double *)factor * c(k % N, k / N);
}

static bool observe(void *left, size_t iteration, double objective, double stationarity) {
    (void)iteration, (void)objective, (void)stationarity;
    return --*(int *)left > 0;
}

static void expect_minimum(const amanpg_solver *solver, const amanpg_report *report, const double *lambdas) {
    double x[N][P], minimum = 0;
    OK(amanpg_solver_solution(solver, &x[0][0], (amanpg_layout){N, P, P, 1}));
    for (size_t j = 0; j < P; j++) {
        double norm = 0;
        for (size_t i = 0; i < N; i++) norm = hypot(norm, fmax(c(i, j) - lambdas[j], 0));
        for (size_t i = 0; i < N; i++) CHECK(fabs(x[i][j] - fmax(c(i, j) - lambdas[j], 0) / norm) < 1e-4);
        minimum -= norm;
    }
    CHECK(report->ending == AMANPG_CONVERGED && fabs(report->objective - minimum) < 1e-6);
}

int main(void) {
    const double same[] = {2.5, 2.5}, each[] = {4.5, 9.5};
    double factor = 1, start[N][P] = {{0}};
    int left = 1;
    amanpg_objective objective = {N, P, value, NULL, 0, &factor};
    amanpg_options *options;
    amanpg_solver *solver;
    amanpg_report report;

    OK(amanpg_options_new(&options));
    OK(amanpg_options_set_threads(options, 2));
    OK(amanpg_options_set_max_iterations(options, 5000));
    OK(amanpg_options_set_observer(options, observe, &left));
    REFUSED(amanpg_solver_new(options, &objective, &solver), "gradient is null");
    objective.gradient = gradient;
    OK(amanpg_solver_new(options, &objective, &solver));
    amanpg_options_free(options);

    const size_t of_set_up = allocations;
    CHECK(of_set_up > 0);
    start[N - 1][0] = start[N - 2][1] = 1;
    OK(amanpg_solver_set_start(solver, &start[0][0], (amanpg_layout){N, P, P, 1}));
    OK(amanpg_solver_solve(solver, same[0], &report));
    CHECK(report.ending == AMANPG_INTERRUPTED);
    left = 1 << 20;
    OK(amanpg_solver_solve(solver, same[0], &report));
    expect_minimum(solver, &report, same);
    OK(amanpg_solver_solve_weighted(solver, each, (amanpg_layout){N, P, 0, 1}, &report));
    expect_minimum(solver, &report, each);
    CHECK(allocations == of_set_up);

    factor = NAN;
    CHECK(amanpg_solver_solve(solver, 0, NULL) != AMANPG_OK);
    amanpg_solver_free(solver);
    return 0;
}
