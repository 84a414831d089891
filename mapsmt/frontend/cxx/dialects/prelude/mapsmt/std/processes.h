// The process and its descriptors: <unistd.h>, <sys/time.h> and their kin.
#pragma once
#include "../system.h"
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
#define F_OK 0
#define X_OK 1
#define W_OK 2
#define R_OK 4
#define _SC_CLK_TCK 2
#define _SC_PAGESIZE 30
#define _SC_PAGE_SIZE 30
#define _SC_NPROCESSORS_CONF 83
#define _SC_NPROCESSORS_ONLN 84
#define _SC_PHYS_PAGES 85
#define _SC_AVPHYS_PAGES 86
#define RUSAGE_SELF 0
#define RLIMIT_STACK 3
#define RLIMIT_NOFILE 7
#define RLIMIT_AS 9
#define RLIM_INFINITY ULONG_MAX
#define WNOHANG 1
#define WIFEXITED(s) (!((s) & 127))
#define WEXITSTATUS(s) ((s) >> 8 & 255)
extern "C" {
[[noreturn]] void _exit(int);
pid_t fork(), getpid(), getppid(), wait(int *), waitpid(pid_t, int *, int);
uid_t getuid(), geteuid();
int execv(const char *, char *const *), execvp(const char *, char *const *),
    execl(const char *, const char *, ...), execlp(const char *, const char *, ...);
int close(int), dup(int), dup2(int, int), pipe(int *), fsync(int), isatty(int),
    ftruncate(int, off_t);
int access(const char *, int), unlink(const char *), rmdir(const char *), chdir(const char *);
int gethostname(char *, size_t), getpagesize(), usleep(useconds_t);
unsigned sleep(unsigned), alarm(unsigned);
ssize_t read(int, void *, size_t), write(int, const void *, size_t),
    pread(int, void *, size_t, off_t), pwrite(int, const void *, size_t, off_t),
    readlink(const char *, char *, size_t);
long lseek(int, off_t, int), sysconf(int), syscall(long, ...);
char *getcwd(char *, size_t);

extern char *optarg, **environ;
extern int optind, opterr, optopt;
int getopt(int, char *const *, const char *);

struct timezone {
  int tz_minuteswest, tz_dsttime;
};
int gettimeofday(timeval *, void *);
struct rusage {
  timeval ru_utime, ru_stime;
  long ru_maxrss, ru_minflt, ru_majflt, ru_nvcsw, ru_nivcsw;
};
struct rlimit {
  unsigned long rlim_cur, rlim_max;
};
int getrusage(int, rusage *), getrlimit(int, rlimit *), setrlimit(int, const rlimit *);
}
