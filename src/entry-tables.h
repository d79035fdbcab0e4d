#ifndef MRPP_ENTRY_TABLES_H
#define MRPP_ENTRY_TABLES_H

#include "entry.h"

#define TABLES_ROUTINES

#endif
