// Hosts the mc.so of an mcconfig Linux build, without the SDK's graphical simulator.
#define _DEFAULT_SOURCE
#include <dlfcn.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>
#include "screen.h"

// The SDK's listener binds every interface. This takes the C library's place, and keeps it on loopback.
int bind(int socket, const struct sockaddr *address, socklen_t length) {
  if (address->sa_family != AF_INET) return syscall(SYS_bind, socket, address, length);
  struct sockaddr_in loopback = *(const struct sockaddr_in *)address;
  loopback.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  return syscall(SYS_bind, socket, &loopback, sizeof loopback);
}

static void aborted(txScreen *screen, int status) {
  fprintf(stderr, "XS aborted with status %d\n", status);
  exit(1);
}

static void ignore() {}

int main(int argc, char **argv) {
  void *library = dlopen(argv[1], RTLD_NOW);
  if (!library) return fprintf(stderr, "%s\n", dlerror()), 1;
  setvbuf(stdout, NULL, _IOLBF, 0);
  signal(SIGPIPE, SIG_IGN);
  txScreen *screen = calloc(1, sizeof(txScreen));
  screen->abort = aborted;
  screen->start = (txScreenStartProc)ignore;
  screen->post = (txScreenMessageProc)ignore;
  screen->stop = screen->formatChanged = screen->bufferChanged = ignore;
  ((txScreenLaunchProc)dlsym(library, "fxScreenLaunch"))(screen);
  g_main_loop_run(g_main_loop_new(NULL, FALSE));
}
