/*
 * The limit of any quadratic method on this processor: sums of 128 x 128-bit carry-less products, three
 * instructions each, on data in the first-level cache and with no reduction at all. Prints the seconds
 * for one product on one core and the vector width, or nothing if there is no such instruction.
 */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#if defined(__PCLMUL__)
#include <immintrin.h>
#if defined(__VPCLMULQDQ__) && defined(__AVX512F__)
typedef __m512i vector;
#define CLMUL _mm512_clmulepi64_epi128
#else
typedef __m128i vector;
#define CLMUL _mm_clmulepi64_si128
#endif

enum { LENGTH = 64, ROUNDS = 2000000 };
/* For each side, the elements and the sums of their halves. */
static vector data[4][LENGTH];

int main(void) {
  for (size_t i = 0; i < sizeof data; i++) ((char *)data)[i] = rand();
  vector low = {0}, middle = {0}, high = {0};
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  for (int round = 0; round < ROUNDS; round++) {
    for (int i = 0; i < LENGTH; i++) {
      low ^= CLMUL(data[0][i], data[1][i], 0x00);
      high ^= CLMUL(data[0][i], data[1][i], 0x11);
      middle ^= CLMUL(data[2][i], data[3][i], 0x00);
    }
    __asm__ volatile("" : "+x"(low), "+x"(middle), "+x"(high) : "r"(data) : "memory");
  }
  clock_gettime(CLOCK_MONOTONIC, &end);
  double seconds = end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9;
  printf("%g %zu\n", seconds / ROUNDS / LENGTH / (sizeof(vector) / 16), 8 * sizeof(vector));
}
#else
int main(void) { return 0; }
#endif
