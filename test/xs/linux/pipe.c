// A blocking exchange with the simulator, which holds the other end of descriptor 3.
#include <fcntl.h>
#include <stdlib.h>
#include <sys/socket.h>
#include "xsmc.h"

void haklab_exchange(xsMachine *the) {
  static int isBlocking;
  if (!isBlocking) isBlocking = fcntl(3, F_SETFL, 0) == 0;
  void *message;
  xsUnsignedValue length;
  xsmcGetBufferWritable(xsArg(0), &message, &length);
  if (send(3, message, length, 0) != length) exit(0);
  if (xsmcTest(xsArg(1)) && recv(3, message, length, MSG_WAITALL) != length) exit(0);
}

void haklab_setting(xsMachine *the) {
  char *value = getenv(xsmcToString(xsArg(0)));
  if (value) xsmcSetString(xsResult, value);
}
