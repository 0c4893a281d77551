// What the routines share besides vectors: unrolled loops, and words read from bytes.
#include "vector.h"
#include "visible.h"

// Loops over a few words. They vanish where the number of words is a constant.
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed"
#define UNROLLED _Pragma("clang loop unroll(full)")
#else
#define UNROLLED _Pragma("GCC unroll 11")
#endif
#define EACH(i, from, to) UNROLLED for (int i = (from), end = (to); i < end; i++)

// The bytes of a vector.
#define STEP (8 * WIDTH)

// A vector as numbers of other sizes. The shifts of `words` and `bytes` bring in zeros.
typedef uint64_t words __attribute__((vector_size(STEP)));
typedef int32_t ints __attribute__((vector_size(STEP)));
typedef uint8_t bytes __attribute__((vector_size(STEP)));

INLINE uint64_t word_at(const uint8_t *at) {
  uint64_t word;
  __builtin_memcpy(&word, at, 8);
  return word;
}

// The 64 bits from `bit` on, where each byte has its first bit highest. It reads nine bytes.
INLINE uint64_t bits_from(const uint8_t *bytes, uint32_t bit) {
  return __builtin_bswap64(word_at(bytes + bit / 8)) << bit % 8 |
         (uint64_t)bytes[bit / 8 + 8] >> (8 - bit % 8);
}

INLINE uint64_t reversed(uint64_t x) {
  x = (x & 0x5555555555555555) << 1 | (x >> 1 & 0x5555555555555555);
  x = (x & 0x3333333333333333) << 2 | (x >> 2 & 0x3333333333333333);
  x = (x & 0x0f0f0f0f0f0f0f0f) << 4 | (x >> 4 & 0x0f0f0f0f0f0f0f0f);
  return __builtin_bswap64(x);
}
