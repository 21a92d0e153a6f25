// The SDK's Instrumentation module reports the heap only in debug and instrumented builds.
#include "xsAll.h"
#include "xs.h"

void xs_haklab_heapBytes(xsMachine *the) {
  xsResult = xsInteger(the->currentHeapCount * sizeof(txSlot) + the->currentChunksSize);
}
