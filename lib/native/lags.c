// The check's two searches for a lag at which the source is like itself. They do the jobs of
// `closestLag` and `addDistances` in lib/guards/check/kernels/, which have the layouts and the
// identities, and they give exactly the same numbers.
//
// As in gauge.c, and unlike the rest of the kernel, branches and addresses depend on the source.
#include "words.h"

#define MOST_DIFFERENT 16
#define MOST_DISTANCE 15
// The bytes of the tape that are compared with a probe at once.
#define WINDOW 128

// The compiler's own would need a library on Windows, for a processor without that instruction.
INLINE uint32_t ones_in(uint64_t x) {
  x -= x >> 1 & 0x5555555555555555;
  x = (x & 0x3333333333333333) + (x >> 2 & 0x3333333333333333);
  return (uint32_t)(((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101 >> 56);
}

INLINE uint64_t run_at(const uint8_t *tape, uint32_t bit) {
  return word_at(tape + bit / 8) >> bit % 8 << 8;
}

// In how many places the 56 bits from each byte of a window differ from the probe. The window is
// given as its low and its high nibbles. Tells whether any of those runs is like the probe.
INLINE int compare(uint8_t *differences, const uint8_t *low, const uint8_t *high,
                   const vector *tables, uint64_t probe) {
  bytes sums[WINDOW / STEP] = {{0}}, alike = {0};
  EACH(i, 0, 7) {
    probe >>= 8;
    EACH(v, 0, WINDOW / STEP) {
      sums[v] += (bytes)picked(tables[probe & 15], load(low + v * STEP + i)) +
                 (bytes)picked(tables[probe >> 4 & 15], load(high + v * STEP + i));
    }
  }
  EACH(v, 0, WINDOW / STEP) {
    store(differences + v * STEP, (vector)sums[v]);
    alike |= sums[v] - (MOST_DIFFERENT + 1);
  }
  uint64_t any = 0;
  EACH(i, 0, WIDTH) any |= ((words)alike)[i];
  return (any & 0x8080808080808080) != 0;
}

// Writes the lag to `out`, as a u32. Up to 192 bytes from the probe on are read.
VISIBLE
void EXPORTED(closest_lag)(uint8_t *memory, uint32_t out, uint32_t tape, uint32_t from,
                           uint32_t runs, uint32_t most) {
  static const uint8_t ONES[16] = {0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4};
  static const uint8_t NIBBLES[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const uint8_t *const bits = memory + tape;
  // Table n tells in how many places each nibble differs from n.
  vector tables[16];
  for (uint8_t n = 0; n < 16; n++)
    tables[n] = picked(load_rows(ONES, 0), (vector)((bytes)load_rows(NIBBLES, 0) ^ n));
  uint32_t best = 0, fewest = UINT32_MAX;
  for (uint32_t first = from - most; first < from; first += 8 * WINDOW) {
    uint8_t low[WINDOW + STEP], high[WINDOW + STEP], differences[WINDOW];
    for (size_t i = 0; i < sizeof low; i += STEP) {
      store(low + i, (vector)((bytes)load(bits + first / 8 + i) & 15));
      store(high + i, (vector)((bytes)load(bits + first / 8 + i) >> 4));
    }
    for (uint32_t shift = 0; shift < 8; shift++) {
      const uint32_t start = from + shift, skipped = (first % 8 + shift + 7) / 8;
      if (!compare(differences, low + skipped, high + skipped, tables, run_at(bits, start)))
        continue;
      for (uint32_t i = 0, at = 8 * (first / 8 + skipped); i < WINDOW && at < start; i++, at += 8) {
        if (differences[i] > MOST_DIFFERENT) continue;
        uint32_t all = differences[i];
        for (uint32_t run = 56; run < 56 * runs; run += 56)
          all += ones_in(run_at(bits, at + run) ^ run_at(bits, start + run));
        if (all < fewest || (all == fewest && start - at < best)) fewest = all, best = start - at;
      }
    }
  }
  __builtin_memcpy(memory + out, &best, sizeof best);
}

// `partial` has room for a whole vector past the lags, and as much is read past each probe.
VISIBLE
void EXPORTED(add_distances)(uint8_t *memory, uint32_t sums, uint32_t probes, uint32_t lags,
                             uint32_t partial) {
  uint32_t places[16];
  __builtin_memcpy(places, memory + probes, sizeof places);
  __builtin_memset(memory + partial, 0, lags);
  for (int first = 0; first < 16; first += 8) {
    bytes values[8];
    EACH(j, 0, 8) values[j] = (bytes){0} + memory[places[first + j]];
    for (size_t i = 0; i < lags; i += STEP) {
      bytes sum = (bytes)load(memory + partial + i);
      EACH(j, 0, 8) {
        const bytes step = (bytes)load(memory + places[first + j] - lags + i) - values[j];
        sum += (bytes)capped_size((vector)step, (vector)((bytes){0} + MOST_DISTANCE));
      }
      store(memory + partial + i, (vector)sum);
    }
  }
  ints widening;
  EACH(i, 0, STEP / 4) widening[i] = (int32_t)0x80808000 + i;
  for (size_t i = 0; i < lags; i += STEP / 4) {
    uint8_t *const to = memory + sums + 4 * i;
    const vector some = picked(load_rows(memory + partial + i, 0), (vector)widening);
    store(to, (vector)((ints)load(to) + (ints)some));
  }
}
