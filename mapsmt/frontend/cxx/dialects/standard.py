"""The headers that stand in for the C and C++ libraries. `Prelude` says what the tables mean."""


def _also_for_devices(names: str) -> str:
    return " ".join(f"{name} cuda/std/{name}" for name in names.split())


STANDS_FOR = {
    "assertion.h": "assert.h " + _also_for_devices("cassert"),
    "system.h": """stdio.h stdlib.h string.h strings.h memory.h malloc.h alloca.h stdint.h stdarg.h
        inttypes.h time.h ctype.h errno.h iso646.h stdalign.h features.h sys/cdefs.h sys/types.h
        sys/param.h endian.h linux/limits.h""",
    "standard.h": """cstdio cstdarg cinttypes cctype cerrno ciso646 cstdbool new compare
        cuda/std/functional """
    + _also_for_devices(
        """cstdlib cstring cmath cfloat climits cstdint cstddef ctime type_traits concepts limits
        utility array initializer_list tuple iterator version"""
    ),
    "containers.h": """vector deque list forward_list queue stack string charconv format ios iosfwd
        iostream istream ostream streambuf fstream sstream iomanip locale codecvt exception
        stdexcept system_error typeinfo typeindex source_location memory """
    + _also_for_devices("string_view"),
    "chance.h": "random",
    "clocks.h": _also_for_devices("chrono ratio"),
    "std/algorithms.h": _also_for_devices("algorithm numeric"),
    "std/atomics.h": "atomic",
    "std/bit.h": _also_for_devices("bit numbers"),
    "std/bitset.h": "bitset",
    "std/complex.h": _also_for_devices("complex"),
    "std/everything.h": "bits/stdc++.h",
    "std/files.h": "filesystem",
    "std/function.h": "functional any",
    "std/maps.h": "map set unordered_map unordered_set",
    "std/optional.h": _also_for_devices("optional"),
    "std/patterns.h": "regex",
    "std/ranges.h": "ranges",
    "std/span.h": _also_for_devices("span"),
    "std/threads.h": "thread mutex shared_mutex condition_variable future latch barrier semaphore",
    "std/variant.h": _also_for_devices("variant"),
    # POSIX, OpenMP and the compiler's own
    "std/descriptors.h": "fcntl.h sys/stat.h sys/mman.h sys/ioctl.h dirent.h libgen.h dlfcn.h",
    "std/openmp.h": "omp.h",
    "std/options.h": "getopt.h",
    "std/platform.h": "wchar.h cwchar wctype.h cwctype locale.h clocale fenv.h cfenv cxxabi.h",
    "std/processes.h": "unistd.h sys/time.h sys/resource.h sys/wait.h sys/syscall.h",
    "std/pthreads.h": "pthread.h sched.h semaphore.h",
    "std/signals.h": "signal.h csignal execinfo.h",
    "std/simd.h": "immintrin.h x86intrin.h xmmintrin.h emmintrin.h smmintrin.h mm_malloc.h",
    "std/sockets.h": "sys/socket.h sys/un.h netinet/in.h netinet/tcp.h arpa/inet.h netdb.h",
}
CURES = {
    "system.h": r"'(u?int(8|16|32|64|ptr)_t|U?INT\d+_M(IN|AX)|FILE|std(err|out)|EXIT_\w+"
    r"|exit|abort|[fs]n?printf|[cm]alloc|ato[fil]|s?rand|str(n?cmp|len|cpy)|time)'",
    "standard.h": r"identifier 'std'",
    # The real headers include one another, and files lean on that.
    "std/everything.h": r"in namespace '(cuda::)?std(::\w+)*'",
}
