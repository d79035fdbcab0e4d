/* What the .Call entry files share. Only they may include R's headers. */
#ifndef MRPP_ENTRY_H
#define MRPP_ENTRY_H

#define R_NO_REMAP
#include <R.h>
#include <Rinternals.h>

/* One row of the registration table, with its comma. */
#define ROUTINE(name, arity) {#name, (DL_FUNC)(void (*)(void))(name), arity},

#endif
