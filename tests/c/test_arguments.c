/* Seeded calls with arbitrary arguments. */
#include "any_call.h"

int main(void) {
  const size_t calls = affordable(1000);
  uint64_t seed = 1;
  size_t successes = 0;
  for (size_t call = 0; call < calls; call++) {
    uint8_t bytes[160];
    for (size_t i = 0; i < sizeof bytes; i++) {
      draw(&seed);
      bytes[i] = (uint8_t)(seed >> 56);
    }
    successes += any_call(bytes, sizeof bytes);
  }
  CHECK(successes > calls / 2);
  return 0;
}
