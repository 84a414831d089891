// <getopt.h>.
#pragma once
#include "processes.h"
#define no_argument 0
#define required_argument 1
#define optional_argument 2
extern "C" {
struct option {
  const char *name;
  int has_arg, *flag, val;
};
__MAPSMT_ALIKE((int), ((int, char *const *, const char *, const struct option *, int *)),
               getopt_long, getopt_long_only);
}
