// <sys/socket.h>, <netinet/in.h>, <arpa/inet.h> and <netdb.h>.
#pragma once
#include "../system.h"
#define AF_UNSPEC 0
#define AF_UNIX 1
#define AF_INET 2
#define AF_INET6 10
#define SOCK_STREAM 1
#define SOCK_DGRAM 2
#define SOL_SOCKET 1
#define SO_REUSEADDR 2
#define SO_SNDBUF 7
#define SO_RCVBUF 8
#define IPPROTO_TCP 6
#define TCP_NODELAY 1
#define INADDR_ANY 0U
#define INADDR_NONE UINT_MAX
#define INET_ADDRSTRLEN 16
#define h_addr h_addr_list[0]
extern "C" {
typedef unsigned socklen_t, in_addr_t;
struct sockaddr {
  unsigned short sa_family;
  char sa_data[14];
};
struct in_addr {
  in_addr_t s_addr;
};
struct sockaddr_in {
  unsigned short sin_family, sin_port;
  in_addr sin_addr;
  unsigned char sin_zero[8];
};
struct sockaddr_un {
  unsigned short sun_family;
  char sun_path[108];
};
struct hostent {
  char *h_name, **h_aliases;
  int h_addrtype, h_length;
  char **h_addr_list;
};
struct addrinfo {
  int ai_flags, ai_family, ai_socktype, ai_protocol;
  socklen_t ai_addrlen;
  sockaddr *ai_addr;
  char *ai_canonname;
  addrinfo *ai_next;
};
int socket(int, int, int), listen(int, int), shutdown(int, int),
    bind(int, const sockaddr *, socklen_t), connect(int, const sockaddr *, socklen_t),
    accept(int, sockaddr *, socklen_t *), getsockname(int, sockaddr *, socklen_t *),
    setsockopt(int, int, int, const void *, socklen_t);
ssize_t send(int, const void *, size_t, int), recv(int, void *, size_t, int);
uint16_t htons(uint16_t), ntohs(uint16_t);
uint32_t htonl(uint32_t), ntohl(uint32_t), inet_addr(const char *);
int inet_pton(int, const char *, void *),
    getaddrinfo(const char *, const char *, const addrinfo *, addrinfo **);
const char *inet_ntop(int, const void *, char *, socklen_t);
hostent *gethostbyname(const char *);
void freeaddrinfo(addrinfo *);
}
