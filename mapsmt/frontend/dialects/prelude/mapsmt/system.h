// The rest of the C library: exact-width integers, and enough for most host code to compile.
#pragma once
extern "C++" {
#define __MAPSMT_WIDTH(n, T) \
  typedef signed T int##n##_t, int_least##n##_t; \
  typedef unsigned T uint##n##_t, uint_least##n##_t, u_int##n##_t;
__MAPSMT_WIDTH(8, char);
__MAPSMT_WIDTH(16, short);
__MAPSMT_WIDTH(32, int);
__MAPSMT_WIDTH(64, long);
typedef long intptr_t, intmax_t, int_fast32_t, int_fast64_t, off_t, time_t;
typedef unsigned long uintptr_t, uintmax_t, uint_fast32_t, uint_fast64_t;
typedef unsigned char u_char, uint_fast8_t;
typedef __builtin_va_list va_list;
#define INT8_MAX 127
#define INT8_MIN (-128)
#define UINT8_MAX 255
#define INT16_MAX 32767
#define INT16_MIN (-32768)
#define UINT16_MAX 65535
#define INT32_MAX INT_MAX
#define INT32_MIN INT_MIN
#define UINT32_MAX UINT_MAX
#define INT64_MAX LONG_MAX
#define INT64_MIN LONG_MIN
#define UINT64_MAX ULONG_MAX
#define SIZE_MAX ULONG_MAX
#define INT32_C(n) n
#define UINT32_C(n) n##U
#define INT64_C(n) n##L
#define UINT64_C(n) n##UL
#define PRId32 "d"
#define PRIu32 "u"
#define PRId64 "ld"
#define PRIu64 "lu"
#define PRIx64 "lx"
#define va_start(list, last) __builtin_va_start(list, last)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_end(list) __builtin_va_end(list)
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define EOF (-1)
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define CLOCKS_PER_SEC 1000000L

struct FILE;
extern FILE *stdin, *stdout, *stderr;
extern int errno;
struct timeval {
  long tv_sec, tv_usec;
};
struct timespec {
  long tv_sec, tv_nsec;
};
__MAPSMT_WEAK [[noreturn]] void exit(int);
__MAPSMT_WEAK [[noreturn]] void abort();
#define __MAPSMT_HOST(result, name) __MAPSMT_WEAK result name(...);
#define __MAPSMT_HOST4(result, a, b, c, d) \
  __MAPSMT_HOST(result, a); \
  __MAPSMT_HOST(result, b); \
  __MAPSMT_HOST(result, c); \
  __MAPSMT_HOST(result, d)
__MAPSMT_HOST4(int, fprintf, sprintf, snprintf, vfprintf);
__MAPSMT_HOST4(int, scanf, fscanf, sscanf, fflush);
__MAPSMT_HOST4(int, puts, fputs, putchar, getchar);
__MAPSMT_HOST4(int, fclose, fseek, feof, fgetc);
__MAPSMT_HOST4(int, strcmp, strncmp, strcasecmp, strncasecmp);
__MAPSMT_HOST4(int, memcmp, atoi, rand, gettimeofday);
__MAPSMT_HOST4(int, toupper, tolower, isdigit, usleep);
__MAPSMT_HOST4(long, atol, strtol, ftell, time);
__MAPSMT_HOST4(size_t, strlen, fread, fwrite, strtoul);
__MAPSMT_HOST4(char *, strcpy, strncpy, strcat, strtok);
__MAPSMT_HOST4(char *, strchr, strrchr, strstr, strerror);
__MAPSMT_HOST4(void, srand, perror, qsort, srand48);
__MAPSMT_HOST(char *, fgets);
__MAPSMT_HOST(char *, getenv);
__MAPSMT_HOST(FILE *, fopen);
__MAPSMT_HOST(void *, calloc);
__MAPSMT_HOST(void *, realloc);
__MAPSMT_HOST(double, atof);
__MAPSMT_HOST(double, strtod);
__MAPSMT_HOST(double, drand48);
}
