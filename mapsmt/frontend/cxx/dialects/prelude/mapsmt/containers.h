// What most host code takes for granted, whichever header it names.
//
// Host code needs declarations alone, so that the launches in it survive; no kernel can call them.
// The analysis of host code believes them, so all over `std/` they keep to three rules:
// - what the real function may change is taken by a pointer or a reference that is not `const`;
// - a class that may keep hold of an argument has a pointer among its members;
// - a template that is handed a callable calls it, so that clang instantiates the kernels in it.
#pragma once
#include "standard.h"
#include "std/algorithms.h"
#include "std/sequences.h"
#include "std/strings.h"
#include "std/exceptions.h"
#include "std/streams.h"
#include "std/memory.h"
