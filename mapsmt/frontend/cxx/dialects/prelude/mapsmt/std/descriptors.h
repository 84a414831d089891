// Files as POSIX has them: <fcntl.h>, <sys/stat.h>, <sys/mman.h>, <dirent.h> and <dlfcn.h>.
#pragma once
#include "../system.h"
#define O_RDONLY 0
#define O_WRONLY 1
#define O_RDWR 2
#define O_CREAT 0100
#define O_EXCL 0200
#define O_TRUNC 01000
#define O_APPEND 02000
#define O_NONBLOCK 04000
#define O_DIRECT 040000
#define O_CLOEXEC 02000000
#define S_IRUSR 0400
#define S_IWUSR 0200
#define S_IXUSR 0100
#define S_IRWXU 0700
#define S_IRGRP 040
#define S_IWGRP 020
#define S_IXGRP 010
#define S_IRWXG 070
#define S_IROTH 4
#define S_IWOTH 2
#define S_IXOTH 1
#define S_IRWXO 7
#define S_IFMT 0170000
#define S_IFDIR 040000
#define S_IFREG 0100000
#define S_ISDIR(m) (!((m) & S_IFMT ^ S_IFDIR))
#define S_ISREG(m) (!((m) & S_IFMT ^ S_IFREG))
#define PROT_NONE 0
#define PROT_READ 1
#define PROT_WRITE 2
#define PROT_EXEC 4
#define MAP_SHARED 1
#define MAP_PRIVATE 2
#define MAP_FIXED 16
#define MAP_ANONYMOUS 32
#define MAP_ANON 32
#define MAP_POPULATE 0x8000
#define MAP_HUGETLB 0x40000
#define MAP_FAILED ((void *)-1)
#define DT_DIR 4
#define DT_REG 8
#define RTLD_LAZY 1
#define RTLD_NOW 2
#define RTLD_LOCAL 0
#define RTLD_GLOBAL 256
#define RTLD_DEFAULT ((void *)0)
extern "C" {
int open(const char *, int, ...), creat(const char *, mode_t), fcntl(int, int, ...),
    ioctl(int, unsigned long, ...);
struct stat {
  unsigned long st_dev, st_ino, st_nlink;
  unsigned st_mode, st_uid, st_gid;
  long st_size, st_blksize, st_blocks, st_atime, st_mtime, st_ctime;
};
int stat(const char *, struct stat *), lstat(const char *, struct stat *),
    fstat(int, struct stat *);
int mkdir(const char *, mode_t), chmod(const char *, mode_t);

void *mmap(void *, size_t, int, int, int, off_t);
int munmap(void *, size_t), mprotect(void *, size_t, int), madvise(void *, size_t, int),
    msync(void *, size_t, int), mlock(const void *, size_t), munlock(const void *, size_t);
int shm_open(const char *, int, mode_t), shm_unlink(const char *);

typedef struct __dirstream DIR;
struct dirent {
  unsigned long d_ino;
  unsigned char d_type;
  char d_name[256];
};
DIR *opendir(const char *);
struct dirent *readdir(DIR *);
int closedir(DIR *);
char *dirname(char *), *basename(char *);

void *dlopen(const char *, int), *dlsym(void *, const char *);
int dlclose(void *);
char *dlerror();
}
