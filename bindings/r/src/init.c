#include <R_ext/Rdynload.h>

void R_init_orthospca_extendr(DllInfo *dll);

void R_init_orthospca(DllInfo *dll) { R_init_orthospca_extendr(dll); }
