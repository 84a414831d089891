// <signal.h> and <execinfo.h>.
#pragma once
#include "../system.h"
#define SIGHUP 1
#define SIGINT 2
#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGBUS 7
#define SIGFPE 8
#define SIGKILL 9
#define SIGUSR1 10
#define SIGSEGV 11
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGTERM 15
#define SIG_DFL ((sighandler_t)0)
#define SIG_IGN ((sighandler_t)1)
#define SIG_ERR ((sighandler_t) - 1)
extern "C" {
typedef int sig_atomic_t;
typedef void (*sighandler_t)(int);
struct sigset_t {
  unsigned long __bits[16];
};
struct sigaction {
  sighandler_t sa_handler;
  sigset_t sa_mask;
  int sa_flags;
};
sighandler_t signal(int, sighandler_t);
int raise(int), kill(pid_t, int), sigemptyset(sigset_t *), sigaddset(sigset_t *, int),
    sigaction(int, const struct sigaction *, struct sigaction *);
int backtrace(void **, int);
char **backtrace_symbols(void *const *, int);
void backtrace_symbols_fd(void *const *, int, int);
namespace std {
using ::sig_atomic_t, ::signal, ::raise;
}
}
