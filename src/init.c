#include "entry-blocks.h"
#include "entry-classical.h"
#include "entry-community.h"
#include "entry-groups.h"
#include "entry-regression.h"
#include "entry-tables.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

static const R_CallMethodDef routines[] = {
    GROUPS_ROUTINES BLOCKS_ROUTINES REGRESSION_ROUTINES COMMUNITY_ROUTINES
        CLASSICAL_ROUTINES TABLES_ROUTINES{NULL, NULL, 0}};

void attribute_visible R_init_mrpp(DllInfo *dll);

void attribute_visible R_init_mrpp(DllInfo *dll) {
  R_registerRoutines(dll, NULL, routines, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
  R_forceSymbols(dll, TRUE);
  job_init();
}
