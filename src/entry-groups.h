#ifndef MRPP_ENTRY_GROUPS_H
#define MRPP_ENTRY_GROUPS_H

#include "entry.h"

#define GROUPS_ROUTINES

#endif
