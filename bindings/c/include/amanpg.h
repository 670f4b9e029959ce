/* amanpg: sparse PCA with exactly orthonormal loadings. Made by cbindgen: run `make header`.
 *
 * A function that can fail returns an amanpg_status, and amanpg_last_error() then says why.
 * A null pointer is refused with AMANPG_INVALID_ARGUMENT; any other must be valid.
 * Buffers belong to the caller. Each handle is released by its _free function, which accepts null.
 * Threads may share a handle that they all pass as const. Callbacks must neither throw nor longjmp.
 */

#ifndef AMANPG_H
#define AMANPG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/**
 * How a solve ended. After any of these there is a solution: the best point so far.
 */
typedef enum amanpg_ending {
  AMANPG_CONVERGED = 0,
  AMANPG_MAX_ITERATIONS = 1,
  /**
   * Rounding allowed no further progress.
   */
  AMANPG_STALLED = 2,
  /**
   * The observer stopped it.
   */
  AMANPG_INTERRUPTED = 3,
} amanpg_ending;

/**
 * Whether a call did its work. Later releases may add values.
 */
typedef enum amanpg_status {
  AMANPG_OK = 0,
  /**
   * A pointer, a shape, a setting or the data cannot be used.
   */
  AMANPG_INVALID_ARGUMENT = 1,
  /**
   * The request is valid, but not in this combination or on this machine.
   */
  AMANPG_UNSUPPORTED = 2,
  /**
   * A matrix cannot be allocated, or has a side past 2^31 - 1.
   */
  AMANPG_TOO_LARGE = 3,
  /**
   * A result is not finite, or a LAPACK routine failed.
   */
  AMANPG_NUMERICAL_ERROR = 4,
  /**
   * A bug in amanpg. The handles of that call may only be freed.
   */
  AMANPG_INTERNAL_ERROR = 5,
} amanpg_status;

/**
 * A view of data with a sample in each row. Nothing is copied, so the buffers must outlive it, and
 * must not change while it lives.
 */
typedef struct amanpg_data amanpg_data;

/**
 * p sparse components of n variables. It holds nothing of the data that it was fitted to.
 */
typedef struct amanpg_model amanpg_model;

/**
 * Options. The defaults centre each variable, scale it to unit norm, and find four components, half
 * of whose loadings are zero. Of lambda, sparsity and non-zeros, the last one set counts. A value
 * out of range is refused by the call that uses it.
 */
typedef struct amanpg_options amanpg_options;

/**
 * Minimises f(X) + sum of lambda_ij |X_ij| over the n x p matrices with orthonormal columns. Each
 * solve starts from the last solution. After set-up, no call that succeeds allocates.
 */
typedef struct amanpg_solver amanpg_solver;

/**
 * Where a matrix's entries lie: (i, j) is at `entries[i * row_stride + j * col_stride]`. So a
 * row-major matrix is {rows, cols, cols, 1}, and a column-major one {rows, cols, 1, rows}.
 */
typedef struct amanpg_layout {
  size_t rows;
  size_t cols;
  size_t row_stride;
  size_t col_stride;
} amanpg_layout;

/**
 * The outcome of a fit or a solve.
 */
typedef struct amanpg_report {
  enum amanpg_ending ending;
  size_t iterations;
  size_t gradients;
  /**
   * f plus the penalty, at the solution.
   */
  double objective;
  /**
   * The method's stopping measure at the end.
   */
  double stationarity;
} amanpg_report;

/**
 * Sees each iteration on the calling thread, and stops the solve by returning false.
 */
typedef bool (*amanpg_observer)(void *context, size_t iteration, double objective, double stationarity);

/**
 * A smooth function f of an n x p matrix. Its callbacks run on the thread that called the solver,
 * and get column-major matrices: entry (i, j) of X is `x[i + j * x_stride]`. One that gives a value
 * that is not finite ends the solve with an error.
 */
typedef struct amanpg_objective {
  /**
   * n.
   */
  size_t variables;
  /**
   * p.
   */
  size_t components;
  /**
   * Returns f(X).
   */
  double (*value)(void *context, const double *x, size_t x_stride);
  /**
   * Overwrites every entry of `gradient` with the Euclidean gradient of f at X.
   */
  void (*gradient)(void *context, const double *x, size_t x_stride, double *gradient, size_t gradient_stride);
  /**
   * A Lipschitz constant of the gradient, which saves some trials, or 0 if none is known.
   */
  double lipschitz;
  /**
   * Passed to the callbacks. It must outlive the solver.
   */
  void *context;
} amanpg_objective;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The library's version, such as "0.1.0".
 */
const char *amanpg_version(void);

/**
 * Views a dense matrix.
 */
enum amanpg_status amanpg_data_dense(const double *entries,
                                     struct amanpg_layout layout,
                                     struct amanpg_data **data);

/**
 * Views a dense matrix in single precision.
 */
enum amanpg_status amanpg_data_dense_float(const float *entries,
                                           struct amanpg_layout layout,
                                           struct amanpg_data **data);

/**
 * Views a matrix of compressed rows. Row i has `values[offsets[i]]` up to `values[offsets[i + 1]]`,
 * in the columns that `indices` has at the same places, which must increase.
 */
enum amanpg_status amanpg_data_csr(size_t rows,
                                   size_t cols,
                                   const int32_t *offsets,
                                   const int32_t *indices,
                                   const double *values,
                                   struct amanpg_data **data);

/**
 * The same for a matrix of compressed columns.
 */
enum amanpg_status amanpg_data_csc(size_t rows,
                                   size_t cols,
                                   const int32_t *offsets,
                                   const int32_t *indices,
                                   const double *values,
                                   struct amanpg_data **data);

/**
 * Releases the view, and not the buffers.
 */
void amanpg_data_free(struct amanpg_data *data);

/**
 * Fits m x n data, in O(mnp) time per iteration. `report` may be null. A solve that stops early is
 * no failure: the report says so.
 */
enum amanpg_status amanpg_fit(const struct amanpg_options *options,
                              const struct amanpg_data *data,
                              struct amanpg_model **model,
                              struct amanpg_report *report);

/**
 * Releases the model.
 */
void amanpg_model_free(struct amanpg_model *model);

/**
 * n, or 0 for null.
 */
size_t amanpg_model_variables(const struct amanpg_model *model);

/**
 * p, or 0 for null.
 */
size_t amanpg_model_components(const struct amanpg_model *model);

/**
 * The share of the standardised data's variance that the components explain, or NaN for null.
 */
double amanpg_model_explained_share(const struct amanpg_model *model);

/**
 * A caveat about the fit, or null past the last one. The text lasts as long as the model.
 */
const char *amanpg_model_warning(const struct amanpg_model *model, size_t index);

/**
 * Writes the n x p loadings: orthonormal columns with exact zeros.
 */
enum amanpg_status amanpg_model_loadings(const struct amanpg_model *model,
                                         double *out,
                                         struct amanpg_layout layout);

/**
 * Writes the n values that are subtracted from the variables.
 */
enum amanpg_status amanpg_model_means(const struct amanpg_model *model, double *out, size_t length);

/**
 * Writes the n values that the variables are then divided by.
 */
enum amanpg_status amanpg_model_scales(const struct amanpg_model *model,
                                       double *out,
                                       size_t length);

/**
 * Writes the p adjusted variances: the sum of squares that each score adds to those before it.
 */
enum amanpg_status amanpg_model_adjusted_variance(const struct amanpg_model *model,
                                                  double *out,
                                                  size_t length);

/**
 * Writes the m x p scores of m x n data, with the threads of the fit.
 */
enum amanpg_status amanpg_transform(const struct amanpg_model *model,
                                    const struct amanpg_data *data,
                                    double *out,
                                    struct amanpg_layout layout);

/**
 * Writes the m x n samples that m x p scores stand for.
 */
enum amanpg_status amanpg_inverse_transform(const struct amanpg_model *model,
                                            const double *scores,
                                            struct amanpg_layout scores_layout,
                                            double *out,
                                            struct amanpg_layout layout);

/**
 * Makes the default options.
 */
enum amanpg_status amanpg_options_new(struct amanpg_options **options);

/**
 * Releases the options. What was made with them does not need them.
 */
void amanpg_options_free(struct amanpg_options *options);

/**
 * Sets the number of components.
 */
enum amanpg_status amanpg_options_set_components(struct amanpg_options *options, size_t components);

/**
 * Sets the weight of the penalty: one for all components, or one for each.
 */
enum amanpg_status amanpg_options_set_lambda(struct amanpg_options *options,
                                             const double *lambdas,
                                             size_t length);

/**
 * Finds the lambda at which this share of the loadings is zero, to within 0.01.
 */
enum amanpg_status amanpg_options_set_sparsity(struct amanpg_options *options, double share);

/**
 * Sets the most non-zero loadings in a component: one count for all, or one for each.
 */
enum amanpg_status amanpg_options_set_nonzeros(struct amanpg_options *options,
                                               const size_t *counts,
                                               size_t length);

/**
 * Whether each variable's mean is taken out.
 */
enum amanpg_status amanpg_options_set_center(struct amanpg_options *options, bool center);

/**
 * Whether each variable is scaled to unit norm.
 */
enum amanpg_status amanpg_options_set_scale(struct amanpg_options *options, bool scale);

/**
 * What is done to each sample first: "none", "log1p", or "counts", which scales it to the median
 * total and then takes log(1 + x).
 */
enum amanpg_status amanpg_options_set_normalize(struct amanpg_options *options, const char *name);

/**
 * A variable that is non-zero in fewer samples gets zero loadings.
 */
enum amanpg_status amanpg_options_set_min_samples(struct amanpg_options *options, size_t samples);

/**
 * Solves from this many starts and keeps the best.
 */
enum amanpg_status amanpg_options_set_starts(struct amanpg_options *options, size_t starts);

/**
 * Seeds all that is drawn at random. The default is fixed, so fits repeat.
 */
enum amanpg_status amanpg_options_set_seed(struct amanpg_options *options, uint64_t seed);

/**
 * Whether iterations may read a single-precision copy of the data, of half its size, as they do by
 * default. The results are in double precision either way.
 */
enum amanpg_status amanpg_options_set_reduced_precision(struct amanpg_options *options,
                                                        bool allowed);

/**
 * Chooses the algorithm by its name, such as "auto" or "amanpg-d".
 */
enum amanpg_status amanpg_options_set_method(struct amanpg_options *options, const char *name);

/**
 * Stops when the method's stationarity measure is under this; by default 1e-10.
 */
enum amanpg_status amanpg_options_set_tolerance(struct amanpg_options *options, double tolerance);

/**
 * Stops a solve after this many iterations; by default 10000.
 */
enum amanpg_status amanpg_options_set_max_iterations(struct amanpg_options *options,
                                                     size_t iterations);

/**
 * Sets the number of threads; 0, the default, is one per core. Results do not depend on it.
 */
enum amanpg_status amanpg_options_set_threads(struct amanpg_options *options, size_t threads);

/**
 * Sets a function that sees each iteration, or with null removes it.
 */
enum amanpg_status amanpg_options_set_observer(struct amanpg_options *options,
                                               amanpg_observer observer,
                                               void *context);

/**
 * Sets a solver up, in O(np) memory, at the first p columns of the identity. Of the options it takes
 * the method, the tolerance, the iteration limit, the threads and the observer.
 */
enum amanpg_status amanpg_solver_new(const struct amanpg_options *options,
                                     const struct amanpg_objective *objective,
                                     struct amanpg_solver **solver);

/**
 * Releases the solver, and ends its threads.
 */
void amanpg_solver_free(struct amanpg_solver *solver);

/**
 * Starts the next solve from the orthonormal matrix nearest to `start`, which must be roughly so.
 */
enum amanpg_status amanpg_solver_set_start(struct amanpg_solver *solver,
                                           const double *start,
                                           struct amanpg_layout layout);

/**
 * Solves with one lambda for every entry. `report` may be null.
 */
enum amanpg_status amanpg_solver_solve(struct amanpg_solver *solver,
                                       double lambda,
                                       struct amanpg_report *report);

/**
 * Solves with an n x p matrix of lambdas. A row stride of 0 gives one for each component.
 */
enum amanpg_status amanpg_solver_solve_weighted(struct amanpg_solver *solver,
                                                const double *lambdas,
                                                struct amanpg_layout layout,
                                                struct amanpg_report *report);

/**
 * Writes the last solution, or before any solve the start.
 */
enum amanpg_status amanpg_solver_solution(const struct amanpg_solver *solver,
                                          double *out,
                                          struct amanpg_layout layout);

/**
 * Why the last call that failed on this thread did so, in UTF-8. The text lasts until the next one
 * fails.
 */
const char *amanpg_last_error(void);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* AMANPG_H */
