// The sums and counts that the check of the claim takes of every block, for samples of up to 16
// bits. It does the job of `gaugeSums` in lib/guards/check/kernels/gauge.ts, which has the layout
// and the identities, and it gives exactly the same numbers.
//
// Unlike the rest of the kernel, it counts in tables, so its addresses depend on the source.
#include "words.h"

#define ORDER 16
#define MOST_VALUE 1023
// The samples in a vector, and as many as can have their products summed in 32 bits.
#define SAMPLES (STEP / 2)
#define STRETCH 4096
// So many tables take turns, so that a count seldom waits for the one before it.
#define TABLES 4

// The places in `figures`.
enum { SUM, COPIES = 3, PAIRS, STEP_PAIRS = 8, PRODUCT_SUMS };

typedef int16_t shorts __attribute__((vector_size(STEP)));
typedef uint16_t unsigned_shorts __attribute__((vector_size(STEP)));

// Eight samples take `width` bytes, so each eight lie alike, and within 16 bytes, since samples of
// 16 bits begin a byte. The tape has its first bit lowest.
INLINE void read_samples(uint8_t *to, const uint8_t *tape, uint32_t bit, uint32_t count,
                         uint32_t width, uint32_t swapped) {
  static const uint8_t TURNED[16] = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};
  const vector low = load_rows(TURNED, 0), high = (vector)((words)low << 4);
  const vector nibbles = repeated(0x0f0f0f0f0f0f0f0f);
  unsigned_shorts first_two, third, raisers;
  for (uint32_t i = 0; i < SAMPLES; i++) {
    const uint32_t start = bit % 8 + i % 8 * width;
    first_two[i] = (uint16_t)(start / 8 * 0x101 + 1);
    third[i] = (uint16_t)((start / 8 + 2) % 16 + 0x8000);
    raisers[i] = (uint16_t)(1 << start % 8);
  }
  const uint8_t *at = tape + bit / 8;
  for (const uint8_t *last = to + 2 * count; to < last; to += STEP, at += WIDTH / 2 * width) {
    vector rows = load_rows(at, width);
    rows = picked(high, rows & nibbles) | picked(low, (vector)((words)rows >> 4) & nibbles);
    const unsigned_shorts x = (unsigned_shorts)picked(rows, (vector)first_two) * raisers |
                              (unsigned_shorts)picked(rows, (vector)third) * raisers >> 8;
    store(to, (vector)(swapped && width == 16 ? x << 8 | x >> 8 : x >> (16 - width)));
  }
}

INLINE double total(ints x) {
  // Made positive, each two are added as a word.
  const words raised = (words)(x ^ INT32_MIN), pairs = (raised & UINT32_MAX) + (raised >> 32);
  uint64_t sum = 0;
  EACH(i, 0, WIDTH) sum += pairs[i];
  return (double)((int64_t)sum + (int64_t)INT32_MIN * 2 * WIDTH);
}

// How many pairs agree, among every second byte from `at` on.
static double agreeing_pairs(const uint8_t *at, uint32_t count) {
  uint32_t counts[TABLES][256] = {{0}};
  const uint8_t *last = at + 2 * count;
  for (; at + 16 <= last; at += 16)
    EACH(i, 0, 8) counts[i % TABLES][at[2 * i]]++;
  for (; at < last; at += 2) counts[0][*at]++;
  uint64_t squares = 0;
  ints small_squares = {0};
  for (uint32_t value = 0; value < 256; value += 2 * WIDTH) {
    ints all = {0};
    EACH(table, 0, TABLES) all += (ints)load((uint8_t *)&counts[table][value]);
    if (count <= INT16_MAX) small_squares += (ints)paired_products((vector)all, (vector)all);
    else
      EACH(i, 0, 2 * WIDTH) squares += (uint64_t)all[i] * (uint64_t)all[i];
  }
  return ((double)squares + total(small_squares) - count) / 2;
}

// The same for the high bytes of samples of up to 12 bits. Those have few values, and would often
// wait for each other in a table. So each value is compared with whole vectors. Zeros must follow.
static double agreeing_high_pairs(const uint8_t *samples, uint32_t count) {
  const vector one = repeated(0x0001000100010001);
  double squares = 0;
  for (int first = 0; first < 16; first += 8) {
    shorts counts[8] = {{0}};
    for (size_t at = 0; at < 2 * count;) {
      // A byte can count so many.
      const size_t last = at + 255 * 2 * STEP < 2 * count ? at + 255 * 2 * STEP : 2 * count;
      bytes latest[8] = {{0}};
      for (; at < last; at += 2 * STEP) {
        const unsigned_shorts a = (unsigned_shorts)load(samples + at),
                              b = (unsigned_shorts)load(samples + at + STEP);
        const bytes high = (bytes)(a >> 8 | (b & 0xff00)) - (uint8_t)first;
        EACH(i, 0, 8) latest[i] -= (bytes)(high == (uint8_t)i);
      }
      EACH(i, 0, 8)
        counts[i] +=
            (shorts)(((unsigned_shorts)latest[i] & 255) + ((unsigned_shorts)latest[i] >> 8));
    }
    EACH(i, 0, 8) {
      const double all = total((ints)paired_products((vector)counts[i], one)) -
                         (first + i ? 0 : -count % (2 * SAMPLES));
      squares += all * all;
    }
  }
  return (squares - count) / 2;
}

// The low `width` bits of each, with a sign and shifted right.
INLINE shorts with_sign(unsigned_shorts x, uint32_t width, uint32_t shift) {
  return (shorts)(x << (16 - width)) >> (shift < width ? 16 - width + shift : 15);
}

INLINE void add_sums(double *figures, const uint8_t *from, const uint8_t *to) {
  const vector one = repeated(0x0001000100010001);
  ints sum = {0}, squares = {0};
  shorts copies = {0};
  for (const uint8_t *at = from; at < to; at += STEP) {
    const vector x = load(at);
    sum += (ints)paired_products(x, one);
    squares += (ints)paired_products(x, x);
    copies -= ((shorts)x == (shorts)load(at + 4)) | ((shorts)x == (shorts)load(at + 8));
  }
  figures[SUM] += total(sum);
  figures[COPIES] += total((ints)paired_products((vector)copies, one));
  figures[PRODUCT_SUMS] += total(squares);
  for (int lag = 1; lag <= ORDER; lag += 8) {
    ints sums[8] = {{0}};
    for (const uint8_t *at = from; at < to; at += STEP) {
      EACH(i, 0, 8) sums[i] += (ints)paired_products(load(at), load(at + 2 * (lag + i)));
    }
    EACH(i, 0, 8) figures[PRODUCT_SUMS + lag + i] += total(sums[i]);
  }
}

VISIBLE
void EXPORTED(gauge_sums)(uint8_t *memory, uint32_t out, uint32_t room, uint32_t tape, uint32_t bit,
                          uint32_t count, uint32_t width, uint32_t swapped, uint32_t centre,
                          uint32_t shift, uint32_t steps) {
  double figures[PRODUCT_SUMS + ORDER + 1] = {0};
  uint8_t *samples = memory + room, *last = samples + 2 * count, *differences = last + 128;
  read_samples(samples, memory + tape, bit, count, width, swapped);
  __builtin_memset(last, 0, 2 * STEP);
  figures[PAIRS] = agreeing_pairs(samples, count);
  if (width > 12) figures[PAIRS + 1] = agreeing_pairs(samples + 1, count);
  else if (width > 8) figures[PAIRS + 1] = agreeing_high_pairs(samples, count);

  for (size_t i = 0; i < 2 * steps; i += STEP) {
    const uint8_t *at = last - 2 * steps + i;
    const shorts x = with_sign((unsigned_shorts)load(at) - (unsigned_shorts)load(at - 2), width, 0);
    store(differences + i, (vector)((unsigned_shorts)x << 1 ^ (unsigned_shorts)(x >> 15)));
  }
  figures[STEP_PAIRS] = agreeing_pairs(differences, steps);

  for (uint8_t *at = samples; at < last; at += STEP) {
    const shorts x = with_sign((unsigned_shorts)load(at) - (uint16_t)centre, width, shift);
    const shorts above = x > MOST_VALUE, below = x < -MOST_VALUE;
    store(at, (vector)((x & ~(above | below)) | (above & MOST_VALUE) | (below & -MOST_VALUE)));
  }
  __builtin_memset(last, 0, 2 * ORDER + STEP);
  for (uint8_t *from = samples; from < last; from += 2 * STRETCH) {
    add_sums(figures, from, last - from > 2 * STRETCH ? from + 2 * STRETCH : last);
  }
  // The zeros that fill the last vector were counted as copies.
  figures[COPIES] -= -count % SAMPLES;
  __builtin_memcpy(memory + out, figures, sizeof figures);
}
