// <torch/extension.h>
#pragma once
#include "../std/everything.h"
#include "bindings.h"
#include "core.h"
