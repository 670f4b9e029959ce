/* Each mistake gets a status and a message, and leaves the handles fit for use. */
#include "check.h"

static double entries[] = {1, 2, 0, 4, 3, 1, 0, 7, 5, 2, 2, 9};
static const amanpg_layout layout = {4, 3, 3, 1};

static void views(void) {
    const int32_t offsets[] = {0, 1, 2}, negative[] = {0, 1, -2}, outside[] = {0, 3};
    amanpg_data *data = (amanpg_data *)entries;
    REFUSED(amanpg_data_dense(NULL, layout, &data), "null");
    CHECK(data == NULL);
    REFUSED(amanpg_data_dense(entries, layout, NULL), "null");
    REFUSED(amanpg_data_dense(entries, (amanpg_layout){4, 3, SIZE_MAX, 1}, &data), "view");
    FAILS(amanpg_data_dense(entries, (amanpg_layout){SIZE_MAX, 1, 0, 0}, &data), AMANPG_TOO_LARGE, "large");
    FAILS(amanpg_data_csr(SIZE_MAX, 3, offsets, outside, entries, &data), AMANPG_TOO_LARGE, "large");
    REFUSED(amanpg_data_csr(2, 3, offsets, outside, entries, &data), "outside");
    REFUSED(amanpg_data_csr(2, 3, negative, outside, entries, &data), "offset");
    REFUSED(amanpg_data_csc(3, 2, offsets, NULL, entries, &data), "indices is null");
}

static void outputs(const amanpg_model *model, const amanpg_data *data) {
    double scores[12], back[12];
    REFUSED(amanpg_model_loadings(model, scores, layout), "must be 3 × 3");
    REFUSED(amanpg_model_loadings(model, scores, (amanpg_layout){3, 3, 1, 1}), "view");
    REFUSED(amanpg_model_means(model, scores, 2), "must be 3 × 1");
    REFUSED(amanpg_transform(model, data, NULL, layout), "null");
    REFUSED(amanpg_transform(NULL, data, scores, layout), "model is null");
    /* With as many components as variables, nothing is lost. */
    OK(amanpg_transform(model, data, scores, layout));
    OK(amanpg_inverse_transform(model, scores, layout, back, layout));
    for (size_t k = 0; k < 12; k++) CHECK(fabs(back[k] - entries[k]) < 1e-9);
}

int main(void) {
    const double negative = -1, large = 100;
    amanpg_options *options;
    amanpg_data *data;
    amanpg_model *model;
    CHECK(*amanpg_last_error() == 0 && strchr(amanpg_version(), '.'));
    views();

    OK(amanpg_options_new(&options));
    OK(amanpg_data_dense(entries, layout, &data));
    REFUSED(amanpg_options_set_components(NULL, 1), "options is null");
    REFUSED(amanpg_options_set_method(options, "\xff"), "choose from auto");
    REFUSED(amanpg_options_set_normalize(options, NULL), "null");
    REFUSED(amanpg_fit(options, NULL, &model, NULL), "data is null");
    OK(amanpg_options_set_lambda(options, &negative, 1));
    REFUSED(amanpg_fit(options, data, &model, NULL), "lambda is -1");
    OK(amanpg_options_set_lambda(options, &large, 1));
    OK(amanpg_options_set_components(options, 4));
    REFUSED(amanpg_fit(options, data, &model, NULL), "rank is only 3");

    OK(amanpg_options_set_components(options, 3));
    OK(amanpg_fit(options, data, &model, NULL));
    CHECK(strstr(amanpg_model_warning(model, 0), "collapsed") && !amanpg_model_warning(model, 99));
    outputs(model, data);
    amanpg_model_free(model);
    amanpg_data_free(data);

    entries[5] = NAN;
    OK(amanpg_data_dense(entries, layout, &data));
    REFUSED(amanpg_fit(options, data, &model, NULL), "NaN at row 1, column 2");
    CHECK(model == NULL);
    amanpg_model_free(model);
    amanpg_data_free(data);
    amanpg_options_free(options);
    return 0;
}
