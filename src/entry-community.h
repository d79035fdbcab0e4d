#ifndef MRPP_ENTRY_COMMUNITY_H
#define MRPP_ENTRY_COMMUNITY_H

#include "entry.h"

#define COMMUNITY_ROUTINES

#endif
