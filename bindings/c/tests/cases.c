/* The library's own answers, from every form of data. The arguments are the files of the cases. */
#include "check.h"

enum { MOST_FIELDS = 24, MOST_VALUES = 1 << 14, FORMS = 5 };

typedef struct {
    char name[32], word[32];
    size_t rows, cols;
    double values[MOST_VALUES];
} field;

static field fields[MOST_FIELDS];
static size_t field_count;

static void read_case(const char *path) {
    FILE *file = fopen(path, "r");
    field *f = fields;
    CHECK(file);
    for (; fscanf(file, "%31s %zu %zu", f->name, &f->rows, &f->cols) == 3; f++) {
        CHECK(f + 1 < fields + MOST_FIELDS && f->rows * f->cols <= MOST_VALUES);
        for (size_t k = 0; k < f->rows * f->cols; k++) {
            char word[400];
            CHECK(fscanf(file, "%399s", word) == 1);
            snprintf(f->word, sizeof f->word, "%.31s", word);
            f->values[k] = atof(word);
        }
    }
    field_count = (size_t)(f - fields);
    fclose(file);
}

static const field *find(const char *name) {
    size_t k = 0;
    while (k < field_count && strcmp(fields[k].name, name)) k++;
    CHECK(k < field_count);
    return &fields[k];
}

static amanpg_status set(amanpg_options *options, const field *f) {
    const double value = f->values[0];
    const size_t counts[] = {(size_t)value, (size_t)f->values[f->rows - 1]};
#define OPTION(option, ...)                                                                        \
    if (!strcmp(f->name, #option)) return amanpg_options_set_##option(options, __VA_ARGS__)
    CHECK(f->rows <= 2);
    OPTION(components, counts[0]);
    OPTION(lambda, f->values, f->rows);
    OPTION(sparsity, value);
    OPTION(nonzeros, counts, f->rows);
    OPTION(center, value == 1);
    OPTION(scale, value == 1);
    OPTION(normalize, f->word);
    OPTION(min_samples, counts[0]);
    OPTION(starts, counts[0]);
    OPTION(seed, counts[0]);
    OPTION(reduced_precision, value == 1);
    OPTION(method, f->word);
    OPTION(tolerance, value);
    return AMANPG_UNSUPPORTED;
}

/* A view in one of the forms, which lasts until the next. */
static amanpg_data *view(const field *f, int form) {
    static double doubles[2 * MOST_VALUES];
    static float floats[MOST_VALUES];
    static int32_t offsets[MOST_VALUES], indices[MOST_VALUES];
    const size_t m = f->rows, n = f->cols;
    amanpg_data *data;
    if (form == 0) {
        OK(amanpg_data_dense(f->values, (amanpg_layout){m, n, 1, m}, &data));
    } else if (form == 1) {
        for (size_t k = 0; k < m * n; k++) doubles[2 * (k % m * n + k / m)] = f->values[k];
        OK(amanpg_data_dense(doubles, (amanpg_layout){m, n, 2 * n, 2}, &data));
    } else if (form == 2) {
        for (size_t k = 0; k < m * n; k++) floats[k] = (float)f->values[k];
        OK(amanpg_data_dense_float(floats, (amanpg_layout){m, n, 1, m}, &data));
    } else {
        const bool by_rows = form == 3;
        int32_t stored = 0;
        for (size_t lane = 0; lane < (by_rows ? m : n); offsets[++lane] = stored)
            for (size_t k = 0; k < (by_rows ? n : m); k++) {
                doubles[stored] = f->values[by_rows ? lane + k * m : k + lane * m];
                indices[stored] = (int32_t)k;
                stored += doubles[stored] != 0;
            }
        OK((by_rows ? amanpg_data_csr : amanpg_data_csc)(m, n, offsets, indices, doubles, &data));
    }
    return data;
}

/* `found` is row-major, unlike the file. */
static void expect(const char *name, const double *found) {
    const field *f = find(name);
    double largest = 0;
    for (size_t k = 0; k < f->rows * f->cols; k++) largest = fmax(largest, fabs(f->values[k]));
    for (size_t k = 0; k < f->rows * f->cols; k++)
        CHECK(fabs(found[k % f->rows * f->cols + k / f->rows] - f->values[k]) <= 1e-5 * largest);
}

static void run(const amanpg_options *options, int form) {
    static double out[MOST_VALUES];
    amanpg_data *data = view(find("data"), form);
    amanpg_model *model;
    amanpg_report report;
    OK(amanpg_fit(options, data, &model, &report));
    amanpg_data_free(data);
    const size_t n = amanpg_model_variables(model), p = amanpg_model_components(model);
    const double share = amanpg_model_explained_share(model);

    expect("objective", &report.objective);
    expect("variance_vs_total", &share);
    OK(amanpg_model_loadings(model, out, (amanpg_layout){n, p, p, 1}));
    expect("loadings", out);
    OK(amanpg_model_means(model, out, n));
    expect("means", out);
    OK(amanpg_model_scales(model, out, n));
    expect("scales", out);
    OK(amanpg_model_adjusted_variance(model, out, p));
    expect("adjusted_variance", out);
    data = view(find("new_data"), form);
    OK(amanpg_transform(model, data, out, (amanpg_layout){find("new_data")->rows, p, p, 1}));
    expect("new_scores", out);
    amanpg_data_free(data);
    amanpg_model_free(model);
}

int main(int count, char **paths) {
    CHECK(count > 1);
    for (int k = 1; k < count; k++) {
        amanpg_options *options;
        puts(paths[k]);
        read_case(paths[k]);
        OK(amanpg_options_new(&options));
        for (const field *f = fields; f < find("data"); f++) OK(set(options, f));
        for (int form = 0; form < FORMS; form++) run(options, form);
        amanpg_options_free(options);
    }
    return 0;
}
