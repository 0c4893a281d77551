// A matrix over GF(2) times 512 vectors at once, by the method of the four Russians (Arlazarov,
// Dinic, Kronrod and Faradzev, 1970). It does the job of kernels/matrix.ts, with the same layout.
//
// Layout: a wide plane is 64 bytes, and has one bit of each of 512 blocks. A group of 32 columns
// has a u32 for each row, lowest bit first.
//
// Identity: row . x is the sum, over the bytes of the row, of table[byte], where a table lists all
// sums of eight planes of x. The tables come from the source, and their indices from the seed.
#include "words.h"

#define PLANE_BYTES 64
#define PARTS (PLANE_BYTES / STEP)
#define TABLE_BYTES (256 * PLANE_BYTES)

// The empty sum is never written, and stays zero.
INLINE void build_table(uint8_t *table, const uint8_t *planes) {
  for (int i = 0; i < 8; i++) {
    const size_t size = (size_t)PLANE_BYTES << i;
    vector plane[PARTS];
    EACH(part, 0, PARTS) plane[part] = load(planes + i * PLANE_BYTES + part * STEP);
    for (uint8_t *from = table; from < table + size; from += PLANE_BYTES) {
      EACH(part, 0, PARTS) store(from + size + part * STEP, load(from + part * STEP) ^ plane[part]);
    }
  }
}

// sums += some rows of two groups, which lie `pitch` apart, times their 64 wide planes. `tables`
// has room for eight tables. Taking two at once halves the trips through the sums.
VISIBLE
void EXPORTED(multiply_groups)(uint8_t *memory, uint32_t sums, uint32_t group, uint32_t pitch,
                               uint32_t rows, uint32_t planes, uint32_t tables) {
  uint8_t *const entries = memory + tables;
  for (int i = 0; i < 8; i++)
    build_table(entries + i * TABLE_BYTES, memory + planes + 8 * i * PLANE_BYTES);
  uint8_t *to = memory + sums;
  const uint8_t *last = memory + group + 4 * (size_t)rows;
  for (const uint8_t *row = memory + group; row < last; row += 4, to += PLANE_BYTES) {
    vector sum[PARTS];
    EACH(part, 0, PARTS) sum[part] = load(to + part * STEP);
    EACH(i, 0, 8) {
      const size_t index = i < 4 ? row[i] : (row + pitch)[i - 4];
      const uint8_t *entry = entries + i * TABLE_BYTES + index * PLANE_BYTES;
      EACH(part, 0, PARTS) sum[part] ^= load(entry + part * STEP);
    }
    EACH(part, 0, PARTS) store(to + part * STEP, sum[part]);
  }
}
