// How the check finds copies: it cuts the tape into pieces, and takes their fingerprints. These do
// the jobs of `cut` and `fingerprint` in lib/guards/check/kernels/, which have the layouts and the
// identities, and they give exactly the same numbers.
//
// As in gauge.c, and unlike the rest of the kernel, branches and addresses depend on the source.
#include "words.h"

// (1 + X^5) (1 + X^12) (1 + X^27).
#define FILTER 0x108108021021
#define KEY_ROW 640
#define RUN_BITS 56

// The anchors among the bits of a vector.
INLINE words anchors_at(const uint8_t *at) {
  const vector filter = repeated(FILTER), own = load(at), before = load(at - 8);
  const vector even = even_products(before, filter), odd = odd_products(before, filter);
  const words filtered = (words)(low_words(even_products(own, filter), odd_products(own, filter)) ^
                                 high_words(even, odd));
  // Whether a one lies among the eight bits before: in the same word, or in the word before it.
  words near = filtered << 1, far = (words)low_words(even, odd) >> 56;
  EACH(i, 0, 3) near |= near << (1 << i), far |= far >> (1 << i);
  return filtered & ~(near | far);
}

// Writes the count to `out`, as a u32. `room` has space for the bits, and for 72 bytes more. The
// tape is read from 8 bytes before the bits to 64 after them.
VISIBLE
void EXPORTED(cut)(uint8_t *memory, uint32_t out, uint32_t room, uint32_t ends, uint32_t tape,
                   uint32_t from, uint32_t to, uint32_t shortest, uint32_t longest) {
  const uint32_t skipped = (from + shortest) / 64 * 8;
  uint8_t *const anchors = memory + room;
  for (size_t i = skipped; 8 * i < to; i += STEP)
    store(anchors + (i - skipped), (vector)anchors_at(memory + tape + i));
  uint32_t count = 0;
  for (; from + shortest < to; count++) {
    const uint32_t first = from + shortest, last = from + longest < to ? from + longest : to;
    uint32_t bit = first & ~63u;
    uint64_t found = word_at(anchors + (bit / 8 - skipped)) & UINT64_MAX << first % 64;
    while (!found && (bit += 64) < last) found = word_at(anchors + (bit / 8 - skipped));
    from = found ? bit + (uint32_t)__builtin_ctzll(found) : last;
    if (from > last) from = last;
    if (from >= to) break;
    __builtin_memcpy(memory + ends + 4 * count, &from, 4);
  }
  __builtin_memcpy(memory + out, &count, 4);
}

INLINE uint64_t rotated(uint64_t x, uint32_t by) { return x << by % 64 | x >> -by % 64; }

// The runs of 56 bits from a place on, one in each word, with some more bits above them.
INLINE words runs_at(const uint8_t *at, uint32_t shift) {
  static const uint8_t TWO_RUNS[16] = {0, 1, 2, 3, 4, 5, 6, 7, 7, 8, 9, 10, 11, 12, 13, 14};
  return (words)picked(load_rows(at, 14), load_rows(TWO_RUNS, 0)) >> shift;
}

// Adds runs to the three sums and the hash. Only the words that are set in `counted` have a run.
INLINE void add_runs(words *sums, uint64_t *hash, const uint8_t *keys, words x, words counted) {
  EACH(i, 0, 3) {
    sums[i] += ((words)load(keys + 2 * i * KEY_ROW) + (x & 0xfffffff)) *
                   ((words)load(keys + (2 * i + 1) * KEY_ROW) + (x >> 28)) &
               counted;
  }
  EACH(i, 0, WIDTH) *hash = rotated(*hash, 23) + x[i];
}

// Up to 64 bytes after the last piece are read and ignored.
VISIBLE
void EXPORTED(fingerprint)(uint8_t *memory, uint32_t prints, uint32_t key, uint32_t tape,
                           uint32_t from, uint32_t ends, uint32_t count) {
  const words all = (words){0} - 1, whole = all >> (64 - RUN_BITS);
  words lanes;
  EACH(i, 0, WIDTH) lanes[i] = (uint64_t)i;
  for (uint32_t piece = 0, end; piece < count; piece++, from = end) {
    __builtin_memcpy(&end, memory + ends + 4 * piece, 4);
    const uint32_t length = end - from;
    const uint8_t *at = memory + tape + from / 8, *keys = memory + key + 64;
    words sums[3] = {{0}};
    uint64_t hash = length;
    uint32_t left = length;
    for (; left > RUN_BITS * WIDTH; left -= RUN_BITS * WIDTH, at += 7 * WIDTH, keys += STEP)
      add_runs(sums, &hash, keys, runs_at(at, from % 8) & whole, all);
    const uint32_t last = (left - 1) / RUN_BITS;
    const words before = -((lanes - last) >> 63), counted = -((lanes - (last + 1)) >> 63);
    const words kept = (whole & before) | (whole >> (RUN_BITS * (last + 1) - left) & counted);
    add_runs(sums, &hash, keys, runs_at(at, from % 8) & kept, counted);
    // The zeros that filled the last vector have only turned the hash.
    hash = rotated(hash, -23 * (WIDTH - 1 - last));
    uint32_t print[4];
    EACH(i, 0, 3) {
      uint64_t sum = word_at(memory + key + 16 * i) + length * word_at(memory + key + 16 * i + 8);
      EACH(lane, 0, WIDTH) sum += sums[i][lane];
      print[i] = (uint32_t)(sum >> 32);
    }
    print[3] = (uint32_t)((hash ^ hash >> 32) * 0x9e3779b97f4a7c15 >> 32);
    __builtin_memcpy(memory + prints + 16 * piece, print, sizeof print);
  }
}
