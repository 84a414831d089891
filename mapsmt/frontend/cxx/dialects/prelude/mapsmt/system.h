// The part of the C library that only host code may use. nvcc declares it in every file.
#pragma once
#include "std/declaring.h"
#include "std/integers.h"
#include "std/errors.h"
#define va_start(list, last) __builtin_va_start(list, last)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_copy(to, from) __builtin_va_copy(to, from)
#define va_end(list) __builtin_va_end(list)
#define alloca(size) __builtin_alloca(size)
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define CLOCKS_PER_SEC 1000000L
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_PROCESS_CPUTIME_ID 2
#define CLOCK_THREAD_CPUTIME_ID 3
#define CLOCK_MONOTONIC_RAW 4
#define __LITTLE_ENDIAN 1234
#define __BIG_ENDIAN 4321
#define __BYTE_ORDER __LITTLE_ENDIAN
#define LITTLE_ENDIAN __LITTLE_ENDIAN
#define BIG_ENDIAN __BIG_ENDIAN
#define BYTE_ORDER __BYTE_ORDER
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4

extern "C++" {
typedef __builtin_va_list va_list;
typedef long off_t, off64_t, time_t, suseconds_t;
typedef int pid_t, clockid_t;
typedef unsigned u_int, mode_t, uid_t, gid_t, useconds_t;
typedef unsigned char u_char;
typedef unsigned short u_short;
typedef unsigned long u_long;
typedef float float_t;
typedef double double_t;
struct alignas(16) max_align_t {
  char __bytes[32];
};

// <stdio.h>
typedef struct _IO_FILE FILE;
extern FILE *stdin, *stdout, *stderr;
__MAPSMT_C(FILE *, (const char *, const char *), fopen, fopen64, popen);
__MAPSMT_C(FILE *, (const char *, const char *, FILE *), freopen);
__MAPSMT_C(FILE *, (int, const char *), fdopen);
__MAPSMT_C(FILE *, (), tmpfile);
__MAPSMT_C(int, (FILE *, const char *, ...), fprintf, fscanf);
__MAPSMT_C(int, (char *, const char *, ...), sprintf);
__MAPSMT_C(int, (char **, const char *, ...), asprintf);
__MAPSMT_C(int, (char *, size_t, const char *, ...), snprintf);
__MAPSMT_C(int, (const char *, ...), scanf);
__MAPSMT_C(int, (const char *, const char *, ...), sscanf);
__MAPSMT_C(int, (const char *, va_list), vprintf);
__MAPSMT_C(int, (FILE *, const char *, va_list), vfprintf);
__MAPSMT_C(int, (char *, const char *, va_list), vsprintf);
__MAPSMT_C(int, (char *, size_t, const char *, va_list), vsnprintf);
__MAPSMT_C(int, (FILE *), fflush, feof, ferror, fgetc, getc, fileno);
__MAPSMT_C(int, (int, FILE *), fputc, putc, ungetc);
__MAPSMT_C(int, (const char *, FILE *), fputs);
__MAPSMT_C(int, (const char *), puts, remove);
__MAPSMT_C(int, (const char *, const char *), rename);
__MAPSMT_C(int, (int), putchar);
__MAPSMT_C(int, (), getchar);
__MAPSMT_C(int, (FILE *, long, int), fseek, fseeko);
__MAPSMT_C(int, (FILE *, char *, int, size_t), setvbuf);
__MAPSMT_C(void, (FILE *, char *), setbuf);
__MAPSMT_C(void, (FILE *), rewind, clearerr);
__MAPSMT_C(void, (const char *), perror);
__MAPSMT_C(long, (FILE *), ftell, ftello);
__MAPSMT_C(long, (char **, size_t *, FILE *), getline);
__MAPSMT_C(char *, (char *, int, FILE *), fgets);
__MAPSMT_C(size_t, (void *, size_t, size_t, FILE *), fread);
__MAPSMT_C(size_t, (const void *, size_t, size_t, FILE *), fwrite);

// <stdlib.h>
struct div_t {
  int quot, rem;
};
struct ldiv_t {
  long quot, rem;
};
typedef int __mapsmt_order(const void *, const void *);
__MAPSMT_C([[noreturn]] void, (int), exit, _Exit, quick_exit);
__MAPSMT_C([[noreturn]] void, (), abort);
__MAPSMT_C(int, (void (*)()), atexit);
__MAPSMT_C(int, (const char *), atoi, system, unsetenv);
__MAPSMT_C(long, (const char *), atol);
__MAPSMT_C(long long, (const char *), atoll);
__MAPSMT_C(double, (const char *), atof);
__MAPSMT_C(float, (const char *, char **), strtof);
__MAPSMT_C(double, (const char *, char **), strtod);
__MAPSMT_C(long, (const char *, char **, int), strtol, strtoimax);
__MAPSMT_C(long long, (const char *, char **, int), strtoll);
__MAPSMT_C(unsigned long, (const char *, char **, int), strtoul, strtoumax);
__MAPSMT_C(unsigned long long, (const char *, char **, int), strtoull);
__MAPSMT_C(int, (), rand);
__MAPSMT_C(int, (unsigned *), rand_r);
__MAPSMT_C(long, (), random, lrand48, mrand48);
__MAPSMT_C(double, (), drand48);
__MAPSMT_C(void, (long), srand, srandom, srand48);
__MAPSMT_C(void *, (size_t, size_t), calloc, aligned_alloc, memalign);
__MAPSMT_C(void *, (void *, size_t), realloc);
__MAPSMT_C(void *, (size_t), valloc);
__MAPSMT_C(int, (void **, size_t, size_t), posix_memalign);
__MAPSMT_C(char *, (const char *), getenv);
__MAPSMT_C(char *, (const char *, char *), realpath);
__MAPSMT_C(int, (const char *, const char *, int), setenv);
__MAPSMT_C(int, (char *), putenv, mkstemp);
__MAPSMT_C(void, (void *, size_t, size_t, __mapsmt_order *), qsort);
__MAPSMT_C(void *, (const void *, const void *, size_t, size_t, __mapsmt_order *), bsearch);
__MAPSMT_C(div_t, (int, int), div);
__MAPSMT_C(ldiv_t, (long, long), div, ldiv);

// <string.h> and <strings.h>
__MAPSMT_C(size_t, (const char *), strlen);
__MAPSMT_C(size_t, (const char *, size_t), strnlen);
__MAPSMT_C(size_t, (const char *, const char *), strspn, strcspn);
__MAPSMT_C(int, (const char *, const char *), strcmp, strcasecmp, strcoll);
__MAPSMT_C(int, (const char *, const char *, size_t), strncmp, strncasecmp);
__MAPSMT_C(int, (const void *, const void *, size_t), memcmp);
__MAPSMT_C(void *, (const void *, int, size_t), memchr);
__MAPSMT_C(void, (void *, size_t), bzero);
__MAPSMT_C(char *, (char *, const char *), strcpy, strcat, strtok);
__MAPSMT_C(char *, (char *, const char *, size_t), strncpy, strncat);
__MAPSMT_C(char *, (char *, const char *, char **), strtok_r);
__MAPSMT_C(char *, (char **, const char *), strsep);
__MAPSMT_C(char *, (const char *, int), strchr, strrchr);
__MAPSMT_C(char *, (const char *, const char *), strstr, strcasestr, strpbrk);
__MAPSMT_C(char *, (const char *), strdup);
__MAPSMT_C(char *, (const char *, size_t), strndup);
__MAPSMT_C(char *, (int), strerror);

// <time.h>
struct timeval {
  long tv_sec, tv_usec;
};
struct timespec {
  long tv_sec, tv_nsec;
};
struct tm {
  int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst;
  long tm_gmtoff;
  const char *tm_zone;
};
__MAPSMT_C(time_t, (time_t *), time);
__MAPSMT_C(time_t, (struct tm *), mktime);
__MAPSMT_C(double, (time_t, time_t), difftime);
__MAPSMT_C(struct tm *, (const time_t *), localtime, gmtime);
__MAPSMT_C(struct tm *, (const time_t *, struct tm *), localtime_r, gmtime_r);
__MAPSMT_C(char *, (const time_t *), ctime);
__MAPSMT_C(char *, (const struct tm *), asctime);
__MAPSMT_C(size_t, (char *, size_t, const char *, const struct tm *), strftime);
__MAPSMT_C(int, (clockid_t, timespec *), clock_gettime, clock_getres);
__MAPSMT_C(int, (const timespec *, timespec *), nanosleep);
}

// These are handed to algorithms and to smart pointers by name, which a template cannot be.
extern "C" {
int fclose(FILE *), pclose(FILE *), toupper(int), tolower(int), isalnum(int), isalpha(int),
    isblank(int), iscntrl(int), isdigit(int), isgraph(int), islower(int), isprint(int),
    ispunct(int), isspace(int), isupper(int), isxdigit(int);
}
