#ifndef MRPP_ENTRY_REGRESSION_H
#define MRPP_ENTRY_REGRESSION_H

#include "entry.h"

#define REGRESSION_ROUTINES

#endif
