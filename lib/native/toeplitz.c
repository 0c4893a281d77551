// One Toeplitz matrix times many blocks, with the carry-less multiply. native_hash.ts calls it.
//
// Layout: a block is a run of 64-bit words x_J, each with its first bit highest. A vector holds the
// same word of WIDTH blocks. The matrix is one of words, s_(R - J), and row R of its product with x
// is a sum z_R of 128 bits, kept as two vectors. Output word I is the high half of z_(I + 1) plus
// the low half of z_I. Words and rows are sorted so that, at each level of halving, the even ones
// come first. The seed and all lengths are public. No branch and no address depends on a block.
//
// Identity (Karatsuba): split x and z into even and odd places, and let E, D and U be the matrices
// of s_2k, s_(2k - 1) and s_(2k + 1). Then, with P = E (x_even + x_odd),
//   z_even = P + (E + D) x_odd   and   z_odd = P + (E + U) x_even.
// The sums of the seed are prepared once, in the order in which they are used here.
//
// Sources: Karatsuba and Ofman, Doklady Akademii Nauk SSSR 145, 1962. For Toeplitz
// matrices, Fan and Hasan, IEEE Transactions on Computers 56, 2007.
#include "words.h"

#define MOST_LEAF_COLUMNS 4

// As `SHAPE` in native_hash.ts.
struct shape {
  uint32_t seeded_bits; // the bits of a block that meet the seed
  uint32_t output_bits;
  uint32_t block_bytes;
  uint32_t depth;     // how often the matrix is halved, at least twice
  uint32_t leaf_rows; // the size of what is left
  uint32_t leaf_columns;
  uint32_t is_mirrored; // whether the bits that meet the seed are taken in reverse order
  uint32_t has_tail;    // whether the bits after them are added to the output
};

INLINE vector seed_word(const uint8_t *seed, size_t i) { return repeated(word_at(seed + 8 * i)); }

// The last halving, in which the three products stay in registers. `term` is added to z, unless it
// is null. Returns where the seed's sums go on.
INLINE const uint8_t *leaf(vector *z, const vector *term, const vector *x, const uint8_t *seed,
                           size_t rows, int columns) {
  const size_t diagonals = rows + (size_t)columns - 1;
  vector sum[MOST_LEAF_COLUMNS];
  EACH(j, 0, columns) sum[j] = x[j] ^ x[columns + j];
  for (size_t row = 0; row < rows; row++) {
    const uint8_t *s = seed + 8 * row;
    vector even = repeated(0), odd = repeated(0);
    EACH(j, 0, columns) {
      const vector word = seed_word(s, (size_t)(columns - 1 - j));
      even ^= even_products(word, sum[j]);
      odd ^= odd_products(word, sum[j]);
    }
    EACH(half, 0, 2) {
      const vector *other = x + (1 - half) * columns;
      const size_t at = 2 * ((size_t)half * rows + row);
      vector own_even = term ? even ^ term[at] : even, own_odd = term ? odd ^ term[at + 1] : odd;
      s += 8 * diagonals;
      EACH(j, 0, columns) {
        const vector word = seed_word(s, (size_t)(columns - 1 - j));
        own_even ^= even_products(word, other[j]);
        own_odd ^= odd_products(word, other[j]);
      }
      z[at] = own_even;
      z[at + 1] = own_odd;
    }
  }
  return seed + 3 * 8 * diagonals;
}

// The last two halvings.
INLINE const uint8_t *twig(vector *z, const vector *x, const uint8_t *seed, size_t rows,
                           int columns, vector *p) {
  vector sum[2 * MOST_LEAF_COLUMNS];
  EACH(j, 0, 2 * columns) sum[j] = x[j] ^ x[2 * columns + j];
  seed = leaf(p, NULL, sum, seed, rows, columns);
  seed = leaf(z, p, x + 2 * columns, seed, rows, columns);
  return leaf(z + 4 * rows, p, x, seed, rows, columns);
}

// z = the matrix times x, at `depth` levels above the leaves. `room` has space for as many vectors
// as x and z together. Returns where the seed's sums go on.
static const uint8_t *multiply(vector *z, const vector *x, const uint8_t *seed, vector *room,
                               const struct shape *shape, uint32_t depth) {
  const size_t rows = shape->leaf_rows, columns = shape->leaf_columns;
  if (depth == 2) {
    if (columns == 4) return twig(z, x, seed, rows, 4, room);
    return columns == 3 ? twig(z, x, seed, rows, 3, room) : twig(z, x, seed, rows, 2, room);
  }
  const size_t half_x = columns << (depth - 1), half_z = 2 * rows << (depth - 1);
  vector *sum = room, *p = room + half_x, *rest = p + half_z;
  // Both halves are multiples of four.
  for (size_t j = 0; j < half_x; j += 4)
    EACH(k, 0, 4) sum[j + k] = x[j + k] ^ x[half_x + j + k];
  seed = multiply(p, sum, seed, rest, shape, depth - 1);
  seed = multiply(z, x + half_x, seed, rest, shape, depth - 1);
  seed = multiply(z + half_z, x, seed, rest, shape, depth - 1);
  for (size_t i = 0; i < half_z; i += 4) {
    EACH(k, 0, 4) {
      const vector shared = p[i + k];
      z[i + k] ^= shared;
      z[half_z + i + k] ^= shared;
    }
  }
  return seed;
}

// Where word or row i lies. `order` has a u32 for each number of `depth` bits: its bits in reverse
// order.
INLINE size_t place_of(uint32_t i, const uint8_t *order, uint32_t depth, uint32_t leaf_size) {
  uint32_t turned;
  __builtin_memcpy(&turned, order + 4 * (i & ((1u << depth) - 1)), 4);
  return (size_t)turned * leaf_size + (i >> depth);
}

// Ones in those bits of word i that are among the first `bits`.
INLINE uint64_t mask_of(uint32_t i, uint32_t bits) {
  return bits >= 64 * (i + 1) ? UINT64_MAX : bits <= 64 * i ? 0 : UINT64_MAX << (64 - bits % 64);
}

INLINE void gather(vector *x, const uint8_t *const *blocks, const uint8_t *order, struct shape s) {
  const uint32_t words = s.leaf_columns << s.depth;
  for (uint32_t j = 0; j < words; j++) {
    const uint64_t mask = mask_of(j, s.seeded_bits);
    vector word = repeated(0);
    if (mask) {
      EACH(lane, 0, WIDTH) {
        const uint64_t bits = bits_from(blocks[lane] + 8 * j, 0) & mask;
        word[lane] = s.is_mirrored ? reversed(bits) : bits;
      }
    }
    x[place_of(s.is_mirrored ? words - 1 - j : j, order, s.depth, s.leaf_columns)] = word;
  }
}

INLINE void scatter(uint8_t *output, uint32_t lanes, const vector *z, const uint8_t *const *blocks,
                    const uint8_t *order, struct shape s) {
  const uint32_t output_bytes = (s.output_bits + 7) / 8;
  const vector *before = z;
  for (uint32_t i = 0; 8 * i < output_bytes; i++) {
    const vector *row = z + 2 * place_of(i + 1, order, s.depth, s.leaf_rows);
    const vector word = high_words(row[0], row[1]) ^ low_words(before[0], before[1]);
    const uint64_t mask = mask_of(i, s.output_bits);
    before = row;
    EACH(lane, 0, WIDTH) {
      if ((uint32_t)lane >= lanes) break;
      const uint64_t tail = s.has_tail ? bits_from(blocks[lane], s.seeded_bits + 64 * i) : 0;
      const uint64_t bits = ((uint64_t)word[lane] ^ tail) & mask, bytes = __builtin_bswap64(bits);
      uint8_t *to = output + (size_t)lane * output_bytes + 8 * i;
      if (8 * i + 8 <= output_bytes) __builtin_memcpy(to, &bytes, 8);
      else
        for (uint32_t k = 0; k < output_bytes % 8; k++) to[k] = (uint8_t)(bits >> (56 - 8 * k));
    }
  }
}

// Hashes `count` blocks. Each block, and each output, starts a byte, and up to 9 bytes after the
// last block are read and ignored. `room` begins on a cache line, and has 64 bytes twice for each
// word and four times for each row.
VISIBLE
void EXPORTED(hash_blocks)(uint8_t *memory, uint32_t shape, uint32_t order, uint32_t sums,
                           uint32_t room, uint32_t blocks, uint32_t output, uint32_t count) {
  struct shape s;
  __builtin_memcpy(&s, memory + shape, sizeof s);
  vector *x = (vector *)(memory + room), *z = x + (s.leaf_columns << s.depth);
  for (uint32_t first = 0; first < count; first += WIDTH) {
    const uint32_t lanes = count - first < WIDTH ? count - first : WIDTH;
    const uint8_t *starts[WIDTH];
    EACH(lane, 0, WIDTH) {
      starts[lane] = memory + blocks + (size_t)(first + (uint32_t)lane % lanes) * s.block_bytes;
    }
    gather(x, starts, memory + order, s);
    multiply(z, x, memory + sums, z + (2 * s.leaf_rows << s.depth), &s, s.depth);
    scatter(memory + output + (size_t)first * ((s.output_bits + 7) / 8), lanes, z, starts,
            memory + order, s);
  }
}
