/* Seeded calls with arbitrary arguments. */
#include "any_call.h"

int main(void) {
  enum { CALLS = 5000 };
  uint64_t seed = 1;
  int successes = 0;
  for (int call = 0; call < CALLS; call++) {
    uint8_t bytes[96];
    for (size_t i = 0; i < sizeof bytes; i++) {
      draw(&seed);
      bytes[i] = (uint8_t)(seed >> 56);
    }
    successes += any_call(bytes, sizeof bytes) == OD_OK;
  }
  CHECK(successes > CALLS / 10);
  return 0;
}
