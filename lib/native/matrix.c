// A matrix over GF(2) times 512 vectors at once. It does the job of kernels/matrix.ts, with the
// same layout. The matrix comes from the seed, and is public. No branch and no address depends on a
// vector.
//
// Layout: a wide plane is 64 bytes, and has one bit of each of 512 blocks. A group of 32 columns
// has a u32 for each row, lowest bit first.
#include "words.h"

#define PLANE_BYTES 64
#define GROUP_BYTES (32 * PLANE_BYTES)

#if WIDTH == 8
// One instruction of GFNI multiplies a tile of 8 by 8 entries with one byte of each of 64 blocks.

// The planes of so many groups stay in the first cache.
#define MOST_GROUPS 8

// Transposes the 8 by 8 bits that each eight planes have in each byte. A byte then has eight bits
// of one block. Doing it again gives back the planes.
INLINE void turn(uint8_t *to, const uint8_t *from, size_t bytes) {
  static const uint64_t MASKS[3] = {0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f};
  for (size_t at = 0; at < bytes; at += 8 * STEP) {
    words x[8];
    EACH(i, 0, 8) x[i] = (words)load(from + at + i * STEP);
    EACH(level, 0, 3) {
      const int apart = 1 << level;
      EACH(i, 0, 8) {
        if (i & apart) continue;
        const words difference = (x[i] >> apart ^ x[i + apart]) & MASKS[level];
        x[i] ^= difference << apart;
        x[i + apart] ^= difference;
      }
    }
    EACH(i, 0, 8) store(to + at + i * STEP, (vector)x[i]);
  }
}

// sums += 16 rows times the turned planes of some groups. Each group has four tiles for its first
// eight rows, and four for the others.
INLINE void add_tiles(uint8_t *sums, const uint8_t *tiles, const uint8_t *turned, size_t count) {
  vector sum[2][8];
  EACH(half, 0, 2)
    EACH(i, 0, 8) sum[half][i] = load(sums + (8 * half + i) * STEP);
  for (size_t pair = 0; pair < 2 * count; pair++, turned += 16 * STEP) {
    const uint8_t *tile = tiles + pair / 2 * STEP + pair % 2 * 16;
    EACH(i, 0, 8) {
      const vector x = load(turned + i * STEP), y = load(turned + (8 + i) * STEP);
      EACH(half, 0, 2) {
        sum[half][i] ^=
            _mm512_gf2p8affine_epi64_epi8(x, repeated(word_at(tile + 32 * half)), 0) ^
            _mm512_gf2p8affine_epi64_epi8(y, repeated(word_at(tile + 32 * half + 8)), 0);
      }
    }
  }
  EACH(half, 0, 2)
    EACH(i, 0, 8) store(sums + (8 * half + i) * STEP, sum[half][i]);
}

INLINE void multiply(uint8_t *sums, const uint8_t *groups, size_t pitch, size_t rows,
                     const uint8_t *planes, size_t count, uint8_t *room) {
  // A tile has a byte for each row, and its last row first.
  bytes places;
  for (int i = 0; i < STEP; i++) places[i] = (uint8_t)(i / 32 * 32 + 4 * (7 - i % 8) + i / 8 % 4);
  uint8_t *const tiles = room + MOST_GROUPS * GROUP_BYTES;
  turn(sums, sums, rows * PLANE_BYTES);
  for (size_t first = 0; first < count; first += MOST_GROUPS) {
    const size_t taken = count - first < MOST_GROUPS ? count - first : MOST_GROUPS;
    turn(room, planes + first * GROUP_BYTES, taken * GROUP_BYTES);
    for (size_t row = 0; row < rows; row += 16) {
      for (size_t i = 0; i < taken; i++) {
        const uint8_t *entries = groups + (first + i) * pitch + 4 * row;
        __builtin_prefetch(entries + 4 * STEP);
        store(tiles + i * STEP, _mm512_permutexvar_epi8((vector)places, load(entries)));
      }
      add_tiles(sums + row * PLANE_BYTES, tiles, room, taken);
    }
  }
  turn(sums, sums, rows * PLANE_BYTES);
}

#else
// The method of the four Russians (Arlazarov, Dinic, Kronrod and Faradzev, 1970): row . x is the
// sum, over the bytes of the row, of table[byte], where a table lists all sums of eight planes of
// x.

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

// Taking two groups at once halves the trips through the sums.
INLINE void multiply(uint8_t *sums, const uint8_t *groups, size_t pitch, size_t rows,
                     const uint8_t *planes, size_t count, uint8_t *tables) {
  for (; count > 0; count -= 2, groups += 2 * pitch, planes += 2 * GROUP_BYTES) {
    for (int i = 0; i < 8; i++) build_table(tables + i * TABLE_BYTES, planes + 8 * i * PLANE_BYTES);
    uint8_t *to = sums;
    for (const uint8_t *row = groups; row < groups + 4 * rows; row += 4, to += PLANE_BYTES) {
      vector sum[PARTS];
      EACH(part, 0, PARTS) sum[part] = load(to + part * STEP);
      EACH(i, 0, 8) {
        const size_t index = i < 4 ? row[i] : (row + pitch)[i - 4];
        const uint8_t *entry = tables + i * TABLE_BYTES + index * PLANE_BYTES;
        EACH(part, 0, PARTS) sum[part] ^= load(entry + part * STEP);
      }
      EACH(part, 0, PARTS) store(to + part * STEP, sum[part]);
    }
  }
}
#endif

// sums += some rows of `count` groups, which lie `pitch` apart, times their wide planes. The rows
// are a multiple of 16, and the count is even. `room` has 128 KiB, which are zero at the first
// call.
VISIBLE
void EXPORTED(multiply_groups)(uint8_t *memory, uint32_t sums, uint32_t groups, uint32_t pitch,
                               uint32_t rows, uint32_t planes, uint32_t count, uint32_t room) {
  multiply(memory + sums, memory + groups, pitch, rows, memory + planes, count, memory + room);
}
