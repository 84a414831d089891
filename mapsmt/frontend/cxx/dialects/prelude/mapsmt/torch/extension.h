// <torch/extension.h>
#pragma once
#include "bindings.h"
#include "core.h"
