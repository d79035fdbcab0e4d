#ifndef MRPP_ENTRY_CLASSICAL_H
#define MRPP_ENTRY_CLASSICAL_H

#include "entry.h"

#define CLASSICAL_ROUTINES

#endif
