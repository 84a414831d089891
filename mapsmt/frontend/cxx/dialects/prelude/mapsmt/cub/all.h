// What any header of CUB brings.
#pragma once
#include "device.h"
#include "neighbours.h"
#include "reduce.h"
#include "sort.h"
#include "transfer.h"
