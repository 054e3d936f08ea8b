/* The entry for libFuzzer: see tools/fuzz.sh. */
#include "any_call.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  any_call(bytes, size);
  return 0;
}
