// What any header of Thrust brings.
#pragma once
#include "algorithms.h"
#include "values.h"
