// All of the C++ library, for a file that names what none of its own includes declares here.
#pragma once
#include "../chance.h"
#include "bit.h"
#include "bitset.h"
#include "complex.h"
#include "files.h"
#include "maps.h"
#include "optional.h"
#include "patterns.h"
#include "ranges.h"
#include "span.h"
#include "threads.h"
#include "variant.h"
