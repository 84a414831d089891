"""The headers that stand in for the C and C++ libraries. `Prelude` says what the tables mean."""

STANDS_FOR = {
    "assertion.h": "assert.h cassert cuda/std/cassert",
    "system.h": """stdio.h stdlib.h string.h strings.h memory.h malloc.h stdint.h stdarg.h
        inttypes.h time.h ctype.h errno.h unistd.h sys/types.h sys/time.h""",
    "standard.h": """cstdio cstdlib cstring cmath cfloat climits cstdint cstddef cstdarg cinttypes
        ctime cctype cerrno type_traits limits utility algorithm array functional
        initializer_list tuple new numeric iterator cuda/std/type_traits cuda/std/limits
        cuda/std/utility cuda/std/array cuda/std/functional cuda/std/tuple cuda/std/cstdint
        cuda/std/cstddef cuda/std/cmath cuda/functional""",
    "containers.h": "vector string iostream ostream istream fstream sstream iomanip stdexcept "
    "exception memory typeinfo",
    "chance.h": "random",
    "clocks.h": "chrono ratio",
}
CURES = {
    "system.h": r"'(u?int(8|16|32|64|ptr)_t|U?INT\d+_M(IN|AX))'",
    "standard.h": r"'std'",
}
