// Valgrind does not know VPCLMULQDQ. A build that includes this first does that one instruction as
// two of PCLMULQDQ, so that all the rest of the wide variant can run there.
#include <immintrin.h>

#define EMULATED
#undef _mm256_clmulepi64_epi128
#define HALF_PRODUCT(x, y, half, words)                                                            \
  _mm_clmulepi64_si128(_mm256_extracti128_si256(x, half), _mm256_extracti128_si256(y, half), words)
#define _mm256_clmulepi64_epi128(x, y, words)                                                      \
  _mm256_set_m128i(HALF_PRODUCT(x, y, 1, words), HALF_PRODUCT(x, y, 0, words))
