// The few vector instructions that the routines need, for each kind of processor.
//
// A vector holds one 64-bit word of each of WIDTH field elements. `even_products` and
// `odd_products` are the 128-bit carry-less products of its words 0, 2, ... and 1, 3, ...
// `low_words` and `high_words` sort the halves of those products back into element order. A shift
// by 64 gives zero. `paired_products` multiplies signed 16-bit numbers, and adds each two into 32
// bits. `load_rows` fills each row of 16 bytes from its own address, `pitch` apart.
// `picked` gives, within each row, the bytes of a table at some places, and zero for the place
// 0x80. `capped_size` gives the size of each signed byte, or the cap if that is less.
#include <stddef.h>
#include <stdint.h>

#define INLINE static inline __attribute__((always_inline))

#if defined(__x86_64__) && defined(__AVX512F__)
#include <immintrin.h>
#define EXPORTED(name) avx512_##name
#define WIDTH 8
typedef long long vector __attribute__((vector_size(64)));
INLINE vector load(const uint8_t *at) { return _mm512_loadu_si512((const void *)at); }
INLINE void store(uint8_t *at, vector x) { _mm512_storeu_si512((void *)at, x); }
INLINE vector repeated(uint64_t word) { return _mm512_set1_epi64((long long)word); }
INLINE vector shift_left(vector x, vector count) { return _mm512_sllv_epi64(x, count); }
INLINE vector shift_right(vector x, vector count) { return _mm512_srlv_epi64(x, count); }
INLINE vector even_products(vector x, vector y) { return _mm512_clmulepi64_epi128(x, y, 0x00); }
INLINE vector odd_products(vector x, vector y) { return _mm512_clmulepi64_epi128(x, y, 0x11); }
INLINE vector low_words(vector x, vector y) { return _mm512_unpacklo_epi64(x, y); }
INLINE vector high_words(vector x, vector y) { return _mm512_unpackhi_epi64(x, y); }
INLINE vector paired_products(vector x, vector y) { return _mm512_madd_epi16(x, y); }
#define ROW_AT(i) _mm_loadu_si128((const void *)(at + i * pitch))
INLINE vector load_rows(const uint8_t *at, size_t pitch) {
  return _mm512_inserti64x4(_mm512_castsi256_si512(_mm256_set_m128i(ROW_AT(1), ROW_AT(0))),
                            _mm256_set_m128i(ROW_AT(3), ROW_AT(2)), 1);
}
INLINE vector picked(vector table, vector places) { return _mm512_shuffle_epi8(table, places); }
INLINE vector capped_size(vector x, vector cap) { return _mm512_min_epu8(_mm512_abs_epi8(x), cap); }

#elif defined(__x86_64__) && defined(__AVX2__)
#include <immintrin.h>
#ifdef __VPCLMULQDQ__
#define EXPORTED(name) vpclmulqdq_##name
#define PRODUCTS _mm256_clmulepi64_epi128
#else
// The same code, but that this one instruction is done as two narrow ones.
#define EXPORTED(name) avx2_##name
#define HALF_PRODUCT(x, y, half, words)                                                            \
  _mm_clmulepi64_si128(_mm256_extracti128_si256(x, half), _mm256_extracti128_si256(y, half), words)
#define PRODUCTS(x, y, words)                                                                      \
  _mm256_set_m128i(HALF_PRODUCT(x, y, 1, words), HALF_PRODUCT(x, y, 0, words))
#endif
#define WIDTH 4
typedef long long vector __attribute__((vector_size(32)));
INLINE vector load(const uint8_t *at) { return _mm256_loadu_si256((const void *)at); }
INLINE void store(uint8_t *at, vector x) { _mm256_storeu_si256((void *)at, x); }
INLINE vector repeated(uint64_t word) { return _mm256_set1_epi64x((long long)word); }
INLINE vector shift_left(vector x, vector count) { return _mm256_sllv_epi64(x, count); }
INLINE vector shift_right(vector x, vector count) { return _mm256_srlv_epi64(x, count); }
INLINE vector even_products(vector x, vector y) { return PRODUCTS(x, y, 0x00); }
INLINE vector odd_products(vector x, vector y) { return PRODUCTS(x, y, 0x11); }
INLINE vector low_words(vector x, vector y) { return _mm256_unpacklo_epi64(x, y); }
INLINE vector high_words(vector x, vector y) { return _mm256_unpackhi_epi64(x, y); }
INLINE vector paired_products(vector x, vector y) { return _mm256_madd_epi16(x, y); }
INLINE vector load_rows(const uint8_t *at, size_t pitch) {
  return _mm256_set_m128i(_mm_loadu_si128((const void *)(at + pitch)),
                          _mm_loadu_si128((const void *)at));
}
INLINE vector picked(vector table, vector places) { return _mm256_shuffle_epi8(table, places); }
INLINE vector capped_size(vector x, vector cap) { return _mm256_min_epu8(_mm256_abs_epi8(x), cap); }
INLINE vector low_halves(vector x, vector y) { return _mm256_permute2x128_si256(x, y, 0x20); }
INLINE vector high_halves(vector x, vector y) { return _mm256_permute2x128_si256(x, y, 0x31); }

#elif defined(__x86_64__) && defined(__PCLMUL__)
#include <immintrin.h>
#define EXPORTED(name) pclmulqdq_##name
#define WIDTH 2
typedef long long vector __attribute__((vector_size(16)));
INLINE vector load(const uint8_t *at) { return _mm_loadu_si128((const void *)at); }
INLINE void store(uint8_t *at, vector x) { _mm_storeu_si128((void *)at, x); }
INLINE vector repeated(uint64_t word) { return _mm_set1_epi64x((long long)word); }
INLINE vector shift_left(vector x, vector count) { return _mm_sll_epi64(x, count); }
INLINE vector shift_right(vector x, vector count) { return _mm_srl_epi64(x, count); }
INLINE vector even_products(vector x, vector y) { return _mm_clmulepi64_si128(x, y, 0x00); }
INLINE vector odd_products(vector x, vector y) { return _mm_clmulepi64_si128(x, y, 0x11); }
INLINE vector low_words(vector x, vector y) { return _mm_unpacklo_epi64(x, y); }
INLINE vector high_words(vector x, vector y) { return _mm_unpackhi_epi64(x, y); }
INLINE vector paired_products(vector x, vector y) { return _mm_madd_epi16(x, y); }
INLINE vector picked(vector table, vector places) { return _mm_shuffle_epi8(table, places); }
INLINE vector capped_size(vector x, vector cap) { return _mm_min_epu8(_mm_abs_epi8(x), cap); }

#elif defined(__aarch64__)
#include <arm_neon.h>
#define EXPORTED(name) pmull_##name
#define WIDTH 2
typedef uint64x2_t vector;
INLINE vector load(const uint8_t *at) { return (vector)vld1q_u8(at); }
INLINE void store(uint8_t *at, vector x) { vst1q_u8(at, (uint8x16_t)x); }
INLINE vector repeated(uint64_t word) { return vdupq_n_u64(word); }
INLINE vector shift_left(vector x, vector count) { return vshlq_u64(x, (int64x2_t)count); }
INLINE vector shift_right(vector x, vector count) { return vshlq_u64(x, -(int64x2_t)count); }
INLINE vector even_products(vector x, vector y) {
  return vreinterpretq_u64_p128(vmull_p64((poly64_t)x[0], (poly64_t)y[0]));
}
INLINE vector odd_products(vector x, vector y) {
  return vreinterpretq_u64_p128(vmull_high_p64((poly64x2_t)x, (poly64x2_t)y));
}
INLINE vector low_words(vector x, vector y) { return vzip1q_u64(x, y); }
INLINE vector high_words(vector x, vector y) { return vzip2q_u64(x, y); }
INLINE vector paired_products(vector x, vector y) {
  const int16x8_t a = (int16x8_t)x, b = (int16x8_t)y;
  return (vector)vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
}
INLINE vector picked(vector table, vector places) {
  return (vector)vqtbl1q_u8((uint8x16_t)table, (uint8x16_t)places);
}
INLINE vector capped_size(vector x, vector cap) {
  return (vector)vminq_u8((uint8x16_t)vabsq_s8((int8x16_t)x), (uint8x16_t)cap);
}

#else
#error "The native kernel needs an x86-64 or ARM64 processor."
#endif

// Of the two vectors, the words whose position has the bit `distance` clear, or set, in turns.
// The distance is below WIDTH.
#if WIDTH == 8
INLINE vector lower_places(size_t distance) {
  const vector lanes = {0, 1, 2, 3, 4, 5, 6, 7}, bit = repeated(distance);
  return (lanes & ~bit) | (((lanes & bit) != 0) & WIDTH);
}
INLINE vector lower_lanes(vector x, vector y, size_t distance) {
  return _mm512_permutex2var_epi64(x, lower_places(distance), y);
}
INLINE vector upper_lanes(vector x, vector y, size_t distance) {
  return _mm512_permutex2var_epi64(x, lower_places(distance) | repeated(distance), y);
}
#elif WIDTH == 4
INLINE vector lower_lanes(vector x, vector y, size_t distance) {
  return distance == 1 ? low_words(x, y) : low_halves(x, y);
}
INLINE vector upper_lanes(vector x, vector y, size_t distance) {
  return distance == 1 ? high_words(x, y) : high_halves(x, y);
}
#else
#define load_rows(at, pitch) load(at)
#define lower_lanes(x, y, distance) low_words(x, y)
#define upper_lanes(x, y, distance) high_words(x, y)
#endif
