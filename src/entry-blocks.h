#ifndef MRPP_ENTRY_BLOCKS_H
#define MRPP_ENTRY_BLOCKS_H

#include "entry.h"

#define BLOCKS_ROUTINES

#endif
