/* Repeats the calls that record.R wrote, through the package's own entry files,
 * where there is no R. Counts must equal the recorded ones; other numbers may
 * differ by rounding, as processors and maths libraries do. */
#include "entry.h"

#include <R_ext/Rdynload.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* As much of R's API as the routines use. Nothing is ever freed. */

struct SEXPREC {
  int type, rows;
  R_xlen_t length;
  void *data;
  SEXP names;
};

static struct SEXPREC nil;
static const R_CallMethodDef *routines;
SEXP R_NilValue = &nil, R_NamesSymbol, R_DimNamesSymbol, R_BaseEnv;
double R_PosInf = INFINITY, R_NaReal = NAN;

void Rf_error(const char *format, ...) {
  fprintf(stderr, "%s\n", format);
  exit(1);
}

char *R_alloc(size_t count, int size) {
  char *block = calloc(count + 1, (size_t)size);
  if (!block) Rf_error("Out of memory.");
  return block;
}

SEXP Rf_allocMatrix(SEXPTYPE type, int rows, int columns) {
  SEXP x = (SEXP)R_alloc(1, sizeof *x);
  const R_xlen_t n = (R_xlen_t)rows * columns;
  *x = (struct SEXPREC){(int)type, rows, n, R_alloc((size_t)n, 8), &nil};
  return x;
}

/* clang-format off */
int TYPEOF(SEXP x) { return x->type; }
R_xlen_t XLENGTH(SEXP x) { return x->length; }
R_xlen_t Rf_xlength(SEXP x) { return x->length; }
int Rf_nrows(SEXP x) { return x->rows; }
int Rf_ncols(SEXP x) { return (int)(x->length / x->rows); }
int *LOGICAL(SEXP x) { return x->data; }
int *INTEGER(SEXP x) { return x->data; }
double *REAL(SEXP x) { return x->data; }
const int *INTEGER_RO(SEXP x) { return x->data; }
const double *REAL_RO(SEXP x) { return x->data; }
const char *R_CHAR(SEXP x) { return x->data; }
SEXP VECTOR_ELT(SEXP x, R_xlen_t i) { return ((SEXP *)x->data)[i]; }
SEXP STRING_ELT(SEXP x, R_xlen_t i) { return VECTOR_ELT(x, i); }
SEXP SET_VECTOR_ELT(SEXP x, R_xlen_t i, SEXP v) { return ((SEXP *)x->data)[i] = v; }
SEXP Rf_getAttrib(SEXP x, SEXP names) { return x->names; }
SEXP Rf_allocVector(SEXPTYPE type, R_xlen_t n) { return Rf_allocMatrix(type, (int)n, 1); }
SEXP Rf_protect(SEXP x) { return x; }
void Rf_unprotect(int count) {}
void R_CheckUserInterrupt(void) {}
int R_finite(double x) { return isfinite(x); }
Rboolean Rf_isNumeric(SEXP x) { return x->type >= LGLSXP && x->type <= REALSXP; }
static double number(SEXP x, R_xlen_t i) { return x->type == REALSXP ? REAL(x)[i] : INTEGER(x)[i]; }
double Rf_asReal(SEXP x) { return number(x, 0); }
Rboolean R_useDynamicSymbols(DllInfo *dll, Rboolean value) { return value; }
Rboolean R_forceSymbols(DllInfo *dll, Rboolean value) { return value; }
/* clang-format on */

SEXP Rf_ScalarReal(double value) {
  SEXP x = Rf_allocVector(REALSXP, 1);
  REAL(x)[0] = value;
  return x;
}

SEXP Rf_ScalarLogical(int value) {
  SEXP x = Rf_allocVector(LGLSXP, 1);
  LOGICAL(x)[0] = value;
  return x;
}

/* Results are compared by position, so they need no names. */
SEXP Rf_mkNamed(SEXPTYPE type, const char **names) {
  R_xlen_t n = 0;
  while (*names[n]) n++;
  SEXP x = Rf_allocVector(type, n);
  for (R_xlen_t i = 0; type == VECSXP && i < n; i++) SET_VECTOR_ELT(x, i, &nil);
  return x;
}

int R_registerRoutines(DllInfo *dll, const R_CMethodDef *c,
                       const R_CallMethodDef *call,
                       const R_FortranMethodDef *fortran,
                       const R_ExternalMethodDef *external) {
  routines = call;
  return 1;
}

/* Every third thread fails to start, often with a unit half done. */

static long threads_asked;
__typeof__(pthread_create) __real_pthread_create;

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
                          void *(*start)(void *), void *argument) {
  if (++threads_asked % 3 == 0) return 1;
  return __real_pthread_create(thread, attributes, start, argument);
}

/* The replay */

static void read_items(FILE *file, void *to, size_t size, size_t count) {
  if (fread(to, size, count, file) != count) Rf_error("The file is cut short.");
}

static SEXP read_text(FILE *file) {
  int length;
  read_items(file, &length, sizeof length, 1);
  SEXP x = Rf_allocVector(CHARSXP, length);
  read_items(file, x->data, 1, (size_t)length);
  return x;
}

static SEXP read_value(FILE *file) {
  int head[3];
  read_items(file, head, sizeof *head, 3);
  if (head[0] == NILSXP) return &nil;
  SEXP x = Rf_allocVector((SEXPTYPE)head[0], head[1]);
  x->rows = head[2];
  if (Rf_isNumeric(x))
    read_items(file, x->data, x->type == REALSXP ? 8 : 4, (size_t)x->length);
  else
    for (R_xlen_t i = 0; i < x->length; i++)
      SET_VECTOR_ELT(x, i, (x->type == STRSXP ? read_text : read_value)(file));
  if (x->type == VECSXP) x->names = read_value(file);
  return x;
}

static bool agrees(SEXP got, SEXP want, bool exactly) {
  if (got->type != want->type || got->length != want->length) return false;
  if (want->type == VECSXP) {
    for (R_xlen_t i = 0; i < want->length; i++) {
      SEXP part = VECTOR_ELT(want, i);
      if (!agrees(VECTOR_ELT(got, i), part, part == field(want, "count")))
        return false;
    }
    return true;
  }
  double slack = 0;
  for (R_xlen_t i = 0; !exactly && i < want->length; i++)
    if (isfinite(number(want, i)))
      slack = fmax(slack, 1e-11 * fabs(number(want, i)));
  for (R_xlen_t i = 0; i < want->length; i++) {
    const double a = number(got, i), b = number(want, i);
    if (a == b || fabs(a - b) <= slack || (isnan(a) && isnan(b))) continue;
    printf("%.17g should be %.17g\n", a, b);
    return false;
  }
  return true;
}

typedef SEXP (*kernel_entry)(SEXP spec, SEXP run);

static bool replay(SEXP call) {
  const char *name = R_CHAR(STRING_ELT(VECTOR_ELT(call, 0), 0));
  const R_CallMethodDef *routine = routines;
  while (strcmp(routine->name, name) != 0) routine++;
  const kernel_entry f = (kernel_entry)(void (*)(void))routine->fun;
  SEXP got = f(VECTOR_ELT(call, 1), VECTOR_ELT(call, 2));
  if (agrees(got, VECTOR_ELT(call, 3), false)) return true;
  printf("  in %s()\n", name);
  return false;
}

void R_init_mrpp(DllInfo *dll);

int main(int argc, char **argv) {
  FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
  if (!file) Rf_error("Usage: replay FILE");
  R_init_mrpp(NULL);
  int calls = 0, wrong = 0;
  for (int next; (next = getc(file)) != EOF; calls++) {
    ungetc(next, file);
    wrong += !replay(read_value(file));
  }
  printf("%d calls, %d wrong, %ld threads\n", calls, wrong, threads_asked);
  return wrong > 0 || threads_asked < 3;
}
