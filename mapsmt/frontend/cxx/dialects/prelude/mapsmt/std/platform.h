// Small headers of C and of GNU: <wchar.h>, <locale.h>, <fenv.h> and <cxxabi.h>.
#pragma once
#include "../system.h"
#define LC_NUMERIC 1
#define LC_ALL 6
#define FE_INVALID 1
#define FE_DIVBYZERO 4
#define FE_OVERFLOW 8
#define FE_UNDERFLOW 16
#define FE_INEXACT 32
#define FE_ALL_EXCEPT 61
#define FE_TONEAREST 0
#define FE_DOWNWARD 0x400
#define FE_UPWARD 0x800
#define FE_TOWARDZERO 0xc00
extern "C" {
typedef unsigned wint_t;
size_t wcslen(const wchar_t *), mbstowcs(wchar_t *, const char *, size_t),
    wcstombs(char *, const wchar_t *, size_t);
int wcscmp(const wchar_t *, const wchar_t *), wprintf(const wchar_t *, ...);
char *setlocale(int, const char *);
int fegetround(), fesetround(int), feclearexcept(int), fetestexcept(int), feenableexcept(int);
namespace std {
using ::wint_t, ::wcslen, ::mbstowcs, ::wcstombs, ::wcscmp, ::wprintf, ::setlocale, ::fegetround,
    ::fesetround, ::feclearexcept, ::fetestexcept;
}
namespace abi {
char *__cxa_demangle(const char *, char *, size_t *, int *);
}
}
