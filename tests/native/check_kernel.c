// Checks every function of the native kernel against arithmetic done one bit at a time.
// scripts/try_native.ts runs it under sanitizers, under emulators and under Valgrind.
//
// Under the address sanitizer, all memory but the operands is out of bounds. Under Valgrind, the
// elements count as undefined during each call, so a branch or an address that depends on one is
// reported.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(at, size)
#define ASAN_UNPOISON_MEMORY_REGION(at, size)
#endif
#ifdef WITH_VALGRIND
#include <valgrind/memcheck.h>
#else
#define VALGRIND_MAKE_MEM_UNDEFINED(at, size)
#define VALGRIND_MAKE_MEM_DEFINED(at, size)
#endif

typedef uint32_t u32;
// clang-format off
#define ROUTINES(each, v) \
  each(v, products, u32, u32, u32, u32, u32, u32, u32) \
  each(v, add_lanes, u32, u32, u32, u32, u32, u32) \
  each(v, swap_lanes, u32, u32, u32, u32) \
  each(v, read_runs, u32, u32, u32, u32, u32, u32) \
  each(v, read_elements, u32, u32, u32, u32, u32, u32, u32, u32) \
  each(v, hash_blocks, u32, u32, u32, u32, u32, u32, u32) \
  each(v, multiply_groups, u32, u32, u32, u32, u32, u32, u32) \
  each(v, butterflies, u32, u32, u32, u32, u32, u32, u32, u32) \
  each(v, multiply_cells, u32, u32, u32, u32, u32, u32, u32, u32) \
  each(v, add_runs, u32, u32, u32, u32, u32, u32, u32, u32) \
  each(v, gauge_sums, u32, u32, u32, u32, u32, u32, u32, u32, u32, u32) \
  each(v, closest_lag, u32, u32, u32, u32, u32) \
  each(v, add_distances, u32, u32, u32, u32) \
  each(v, cut, u32, u32, u32, u32, u32, u32, u32, u32) \
  each(v, fingerprint, u32, u32, u32, u32, u32, u32) \
  each(v, widen, u32, u32, u32) \
  each(v, overlap, u32, u32, u32)
// clang-format on
#define MEMBER(v, name, ...) void (*name)(uint8_t *, __VA_ARGS__);
#define DECLARATION(v, name, ...) void v##_##name(uint8_t *, __VA_ARGS__);
#define VALUE(v, name, ...) v##_##name,
struct variant {
  const char *name;
  u32 bit;
  void (*clear_stack)(void);
  ROUTINES(MEMBER, _)
};
#define VARIANT(name, bit)                                                                         \
  ROUTINES(DECLARATION, name)                                                                      \
  void name##_clear_stack(void);                                                                   \
  static const struct variant name = {#name, bit, name##_clear_stack, ROUTINES(VALUE, name)};
#ifdef __x86_64__
VARIANT(avx512, 1)
VARIANT(vpclmulqdq, 2)
VARIANT(avx2, 4)
VARIANT(pclmulqdq, 8)
static const struct variant *variants[] = {&avx512, &vpclmulqdq, &avx2, &pclmulqdq, NULL};
#else
VARIANT(pmull, 16)
static const struct variant *variants[] = {&pmull, NULL};
#endif
u32 usable_variants(void);
#ifdef EMULATES_AVX512
#define TRIED (usable_variants() | avx512.bit)
#else
#define TRIED usable_variants()
#endif

// Each operand has a part of the memory to itself. `before` is the memory before a call.
enum { ROOM = 1 << 18, X = ROOM, Y = 2 * ROOM, T = 3 * ROOM, PUBLIC = 4 * ROOM, MOST_BITS = 4096 };
static uint8_t memory[5 * ROOM] __attribute__((aligned(64))), before[4 * ROOM];
static u32 l, words, slab_bytes, sizes[3];

#define CHECK(condition)                                                                           \
  if (!(condition)) fprintf(stderr, "line %d fails in GF(2^%u)\n", __LINE__, l), exit(1)
#define SECRETLY(call)                                                                             \
  do {                                                                                             \
    for (u32 k = 0; k < 3; k++) {                                                                  \
      memcpy(before + X * (k + 1), memory + X * (k + 1), sizes[k]);                                \
      VALGRIND_MAKE_MEM_UNDEFINED(memory + X * (k + 1), sizes[k]);                                 \
    }                                                                                              \
    call;                                                                                          \
    VALGRIND_MAKE_MEM_DEFINED(memory, PUBLIC);                                                     \
  } while (0)

// Where a bit of an element lies. Here element i is in slab i / 128 and lane i mod 128.
static u32 place(u32 at, u32 i, u32 bit) {
  return at + i / 128 * slab_bytes + bit / 64 * 1024 + i % 128 * 8 + bit % 64 / 8;
}
static int bit_of(const uint8_t *from, u32 at, u32 i, u32 bit) {
  return from[place(at, i, bit)] >> bit % 8 & 1;
}

// Makes random operands of these sizes. The elements of x and y have l bits, and those of t
// `length`.
static void prepare(u32 x_bytes, u32 y_bytes, u32 t_bytes, u32 length) {
  static uint64_t state = 1;
  sizes[0] = x_bytes, sizes[1] = y_bytes, sizes[2] = t_bytes;
  ASAN_POISON_MEMORY_REGION(memory, PUBLIC);
  for (u32 k = 0; k < 3; k++) {
    ASAN_UNPOISON_MEMORY_REGION(memory + X * (k + 1), sizes[k]);
    for (u32 i = 0; i < sizes[k]; i++) {
      const int left = (int)(k == 2 ? length : l) - (int)(i % slab_bytes / 1024 * 64 + i % 8 * 8);
      state = state * 6364136223846793005u + 1442695040888963407u;
      memory[X * (k + 1) + i] = left <= 0 ? 0 : state >> (left < 8 ? 64 - left : 56);
    }
  }
}

static void check_products(const struct variant *v, const u32 *modulus, u32 operation, u32 length) {
  prepare(2 * slab_bytes, 2 * slab_bytes, (operation ? 1 : 2) * slab_bytes, length);
  memcpy(memory + PUBLIC, modulus, 16);
  SECRETLY({
    v->products(memory, PUBLIC, operation, X, Y, T, 2 * slab_bytes, length);
    for (u32 at = X; at <= Y; at += ROOM)
      v->products(memory, PUBLIC, 4, at, at, at, 2 * slab_bytes, 0);
  });
  for (u32 i = 0; i<256; i += l> 1000 ? 255 : 51) {
    uint8_t y[MOST_BITS], p[2 * MOST_BITS] = {0};
    for (u32 j = 0; j < l; j++) {
      y[j] = bit_of(before, Y, i, j) ^ (operation == 3 && bit_of(before, X, i, j));
    }
    for (u32 k = 0; k < length; k++) {
      if (bit_of(before, T, operation ? i % 128 : i, k)) {
        for (u32 j = 0; j < l; j++) p[j + k] ^= y[j];
      }
    }
    for (u32 j = l; j-- > 0;) {
      p[j] ^= p[j + l];
      for (u32 k = 1; k < 4 && modulus[k]; k++) p[j + modulus[k]] ^= p[j + l];
    }
    for (u32 j = 0; j < 64 * words; j++) {
      const int x = j < l && (p[j] ^ (operation >= 2 && bit_of(before, X, i, j)));
      CHECK(bit_of(memory, X, i, j) == x);
      CHECK(bit_of(memory, Y, i, j) == (j < l && (y[j] ^ (operation == 2 && x))));
    }
  }
}

// A butterfly on the lanes of one slab is one on two slabs that have traded those lanes.
static void check_pairs(const struct variant *v, const u32 *modulus, u32 bit) {
  prepare(2 * slab_bytes, 2 * slab_bytes, slab_bytes, l);
  memcpy(memory + PUBLIC, modulus, 16);
  memcpy(memory + Y, memory + X, 2 * slab_bytes);
  for (u32 at = 0; at < slab_bytes; at++) memory[T + at] = memory[T + (at & ~(8u << bit))];
  SECRETLY(v->products(memory, PUBLIC, 2, X, X + (8 << bit), T, 2 * slab_bytes, l));
  v->swap_lanes(memory, Y, Y + slab_bytes, slab_bytes, bit);
  v->products(memory, PUBLIC, 2, Y, Y + slab_bytes, T, slab_bytes, l);
  v->swap_lanes(memory, Y, Y + slab_bytes, slab_bytes, bit);
  CHECK(!memcmp(memory + X, memory + Y, 2 * slab_bytes));
}

static void check_lanes(const struct variant *v, u32 bit) {
  const u32 distance = 1 << bit, other = 1 << (bit + 1) % 7;
  const u32 cases[][3] = {{0, 0, 0},
                          {distance, 0, 0},
                          {distance | other, 0, distance},
                          {other, distance, other},
                          {other, distance, bit < 6 ? distance : 0}};
  prepare(slab_bytes, slab_bytes + 56, 0, 0);
  for (u32 c = 0; c < 5; c++) {
    const u32 ones = cases[c][0], zeros = cases[c][1], by = cases[c][2];
    SECRETLY(v->add_lanes(memory, X, Y, slab_bytes, ones, zeros, by));
    for (u32 i = 0; i < 128; i++) {
      const int is_added = i + by < 128 && ((i + by) & (ones | zeros)) == ones;
      for (u32 j = 0; j < l; j += 7) {
        const int term = is_added && bit_of(before, Y, i + by, j);
        CHECK(bit_of(memory, X, i, j) == (bit_of(before, X, i, j) ^ term));
      }
    }
  }
  SECRETLY(v->swap_lanes(memory, X, Y, slab_bytes, bit));
  for (u32 i = 0; i < 128; i++) {
    for (u32 j = 0; j < l; j += 7) {
      CHECK(bit_of(memory, X, i, j) == bit_of(before, i & distance ? Y : X, i & ~distance, j));
      CHECK(bit_of(memory, Y, i, j) == bit_of(before, i & distance ? Y : X, i | distance, j));
    }
  }
}

static void check_reads(const struct variant *v, u32 low_bit_first) {
  u32 starts[128];
  for (u32 i = 0; i < 128; i++) starts[i % 32 * 4 + i / 32] = 5 + 13 * i;
  memcpy(memory + PUBLIC, starts, sizeof starts);
  prepare(slab_bytes, (13 * 127 + l) / 8 + 9, 0, 0);
  SECRETLY(v->read_runs(memory, X, Y, PUBLIC, -5u, l, low_bit_first));
  for (u32 i = 0; i < 128; i++) {
    for (u32 j = 0; j < 64 * words; j++) {
      const u32 at = 13 * i + (low_bit_first ? j : l - 1 - j);
      CHECK(bit_of(memory, X, i, j) == (j < l && (before[Y + at / 8] >> (7 - at % 8) & 1)));
    }
  }
  prepare(2 * slab_bytes, 4 * slab_bytes, 0, 0);
  SECRETLY((v->read_elements(memory, X, 1, 0, Y, 2, 384, 7, words),
            v->read_elements(memory, X, 1, 1, Y, 2, 384, 7, words)));
  for (u32 i = 0; i < 256; i++) {
    const u32 from = 384 + i % 128;
    for (u32 j = 0; j < l; j += 7) {
      CHECK(bit_of(memory, X, i % 2 * 128 + i / 2, j) ==
            bit_of(before, Y, from % 4 * 128 + from / 4, j));
    }
  }
}

// The seed's sums for `count` diagonals. Returns where they end.
static uint64_t *write_sums(uint64_t *to, const uint64_t *s, u32 count, u32 depth) {
  if (depth == 0) return (uint64_t *)memcpy(to, s, 8 * count) + count;
  for (u32 kind = 0; kind < 3; kind++) {
    uint64_t half[64];
    for (u32 k = 0; k < count / 2; k++) half[k] = s[2 * k + 1] ^ (kind ? s[2 * (k + kind - 1)] : 0);
    to = write_sums(to, half, count / 2, depth - 1);
  }
  return to;
}

// Hashes eleven blocks. Entry (i, j) of the matrix is bit i - j + `last` of the diagonals.
static void check_hashes(const struct variant *v, u32 depth, u32 columns, u32 mirrored, u32 tail) {
  const u32 rows = 3, count = 11, last = (64 * columns << depth) - 1;
  const u32 n = last - 20 * depth, m = 64 * ((rows << depth) - 1) - 11 * (columns - 2);
  const u32 in_bytes = (n + tail * m + 7) / 8, out_bytes = (m + 7) / 8;
  const u32 shape[] = {n, m, in_bytes, depth, rows, columns, mirrored, tail};
  uint64_t s[64], sums[256];
  u32 order[8] = {0};
  for (u32 i = 0; i < 64; i++) s[i] = (i + 1) * 0x9e3779b97f4a7c15u * (i + 77);
  for (u32 i = 1; i < 1u << depth; i++) order[i] = order[i / 2] / 2 | (i & 1) << (depth - 1);
  write_sums(sums, s, ((rows + columns) << depth) - 1, depth);
  memcpy(memory + PUBLIC, shape, sizeof shape);
  memcpy(memory + PUBLIC + 64, order, sizeof order);
  memcpy(memory + PUBLIC + 128, sums, sizeof sums);
  l = 64, slab_bytes = 1024;
  prepare(count * out_bytes, count * in_bytes + 9, 64 * (2 * columns + 4 * rows) << depth, 64);
  SECRETLY(v->hash_blocks(memory, PUBLIC, PUBLIC + 64, PUBLIC + 128, T, Y, X, count));
  for (u32 block = 0; block < count; block++) {
    const uint8_t *x = before + Y + block * in_bytes;
    for (u32 i = 0; i < 8 * out_bytes; i += i + 20 < m ? 7 : 1) {
      int bit = i < m && tail && x[(n + i) / 8] >> (7 - (n + i) % 8) & 1;
      for (u32 j = 0; i < m && j < n; j++) {
        const u32 k = mirrored ? i + j : i - j + last;
        bit ^= x[j / 8] >> (7 - j % 8) & s[k / 64] >> (63 - k % 64) & 1;
      }
      CHECK((memory[X + block * out_bytes + i / 8] >> (7 - i % 8) & 1) == bit);
    }
  }
}

static uint64_t word(const uint8_t *from, u32 at, u32 i) {
  uint64_t value;
  memcpy(&value, from + at + 8 * i, 8);
  return value;
}

// The matrix comes from the seed, so its rows are public.
static void check_matrix(const struct variant *v) {
  enum { ROWS = 32, GROUPS = 10, PITCH = ROWS + 3 };
  u32 rows[GROUPS * PITCH] = {0, 1, 0x80000000, 0xffffffff};
  for (u32 i = 4; i < GROUPS * PITCH; i++) rows[i] = i * 0x9e3779b9 * (i + 77);
  memcpy(memory + PUBLIC, rows, sizeof rows);
  l = 64, slab_bytes = 1024;
  prepare(ROWS * 64, GROUPS * 32 * 64, 1 << 17, 0);
  SECRETLY(v->multiply_groups(memory, X, PUBLIC, 4 * PITCH, ROWS, Y, GROUPS, T));
  for (u32 i = 0; i < ROWS * 8; i++) {
    uint64_t sum = word(before, X, i);
    for (u32 j = 0; j < 32 * GROUPS; j++) {
      sum ^= rows[i / 8 + j / 32 * PITCH] >> j % 32 & 1 ? word(before, Y, 8 * j + i % 8) : 0;
    }
    CHECK(word(memory, X, i) == sum);
  }
}

// A product in the field of transform.c, and its point with some number.
static uint64_t times(uint64_t x, uint64_t y) {
  uint64_t product = 0;
  for (; y; y >>= 1, x = x << 1 ^ (x >> 63) * 27) product ^= y & 1 ? x : 0;
  return product;
}
static uint64_t point(u32 number) {
  uint64_t sum = 0;
  for (u32 j = 0; j < 32; j++) sum ^= number >> j & 1 ? word(memory, PUBLIC, j) : 0;
  return sum;
}

static void check_transform(const struct variant *v, u32 flag) {
  uint64_t basis[32];
  for (u32 j = 0; j < 32; j++) basis[j] = (j + 1) * 0x9e3779b97f4a7c15u * (j + 77);
  memcpy(memory + PUBLIC, basis, sizeof basis);
  l = 64, slab_bytes = 1024;
  prepare(1024, 1024, 1024, 64);
  SECRETLY(v->butterflies(memory, X, 1024, 128, 128, PUBLIC, 12, 15 * flag, flag));
  for (u32 i = 0; i < 128; i += i % 16 < 15 ? 1 : 17) {
    const uint8_t *input = flag ? memory : before, *output = flag ? before : memory;
    const uint64_t y = word(input, X, i + 16), t = point((12 + i / 32) ^ 15 * flag);
    CHECK(word(output, X, i) == (word(input, X, i) ^ times(y, t)));
    CHECK(word(output, X, i + 16) == (word(output, X, i) ^ y));
  }
  SECRETLY(v->multiply_cells(memory, X, Y, T, 16, 0, 16, PUBLIC, flag));
  for (u32 i = 0; i < 128; i++) {
    uint64_t sum = flag ? word(before, X, i) : 0;
    for (u32 j = 0, cell = 15 - i / 8; j < 8; j++) {
      const uint64_t term =
          times(word(before, Y, i / 8 * 8 + (i - j) % 8), word(before, T, 8 * cell + j));
      sum ^= j > i % 8 ? times(term, point(cell)) : term;
    }
    CHECK(word(memory, X, i) == sum);
  }
  SECRETLY(v->add_runs(memory, X, 1024, 256, 96, 128, 32, 0, 96));
  for (u32 i = 0; i < 1024; i++) {
    const int is_added = i % 256 < 96 || i % 256 / 32 == 4;
    const uint8_t *terms = i % 256 < 96 ? memory : before;
    CHECK(memory[X + i] == (before[X + i] ^ (is_added ? terms[X + i + 96] : 0)));
  }
  SECRETLY(v->widen(memory, X, X, 128));
  for (u32 i = 0; i < 128; i++) CHECK(word(memory, X, i) == (u32)word(before, X + 4 * i, 0));
  SECRETLY(v->overlap(memory, X, Y + 64, 120));
  for (u32 i = 0; i < 120; i++) {
    CHECK((u32)word(memory, X + 4 * i, 0) ==
          (u32)(word(before, Y, i + 8) ^ word(before, Y, i + 7) >> 32));
  }
}

// The gauge counts in tables, so it makes no secret of the samples.
static void check_gauge(const struct variant *v, u32 width, u32 count) {
  enum { CENTRE = 77, STEPS = 123 };
  static int samples[8192], values[8192 + 16];
  double figures[26], due[26] = {0};
  const u32 shift = width > 12, bit = width < 16 ? 5 + width % 3 : 8;
  l = 64, slab_bytes = 1024;
  prepare(sizeof figures, 8 * count + 256, count * width / 8 + 80, 64);
  v->gauge_sums(memory, X, Y, T, bit, count, width, 0, CENTRE, shift, STEPS);
  memcpy(figures, memory + X, sizeof figures);
  memset(values, 0, sizeof values);
  u32 counts[3][256] = {{0}};
  for (u32 i = 0, at = bit, spare = 32 - width; i < count; i++) {
    samples[i] = 0;
    for (u32 j = 0; j < width; j++, at++)
      samples[i] += samples[i] + (memory[T + at / 8] >> at % 8 & 1);
    const int value = (int)((u32)(samples[i] - CENTRE) << spare) >> (spare + shift);
    values[i] = value > 1023 ? 1023 : value < -1023 ? -1023 : value;
    due[4] += counts[0][samples[i] & 255]++;
    if (width > 8) due[5] += counts[1][samples[i] >> 8]++;
    if (i < count - STEPS) continue;
    const int step = (int)((u32)(samples[i] - samples[i - 1]) << spare) >> spare;
    due[8] += counts[2][(step < 0 ? -2 * step - 1 : 2 * step) & 255]++;
  }
  for (u32 i = 0; i < count; i++) {
    due[0] += values[i];
    due[3] += values[i] == values[i + 2] || values[i] == values[i + 4];
    for (u32 lag = 0; lag <= 16; lag++) due[9 + lag] += values[i] * values[i + lag];
  }
  for (u32 i = 0; i < 26; i++) CHECK(figures[i] == due[i]);
}

// The searches for a lag make no secret of them either.
static void check_lags(const struct variant *v, u32 most) {
  const u32 from = most + most % 11, lags = 16 * (most / 128 + 1);
  l = 64, slab_bytes = 1024;
  prepare(4, 0, from / 8 + 193, 64);
  v->closest_lag(memory, X, T, from, 2, most);
  u32 best = 0, fewest = 113, found;
  for (u32 lag = 1; lag <= most; lag++) {
    // The earlier bits begin a byte.
    const u32 start = from + (lag - from) % 8;
    u32 different[2] = {0};
    for (u32 at = start; at < start + 112; at++) {
      const u32 back = at - lag;
      different[(at - start) / 56] +=
          (memory[T + at / 8] >> at % 8 ^ memory[T + back / 8] >> back % 8) & 1;
    }
    if (different[0] <= 16 && different[0] + different[1] < fewest)
      fewest = different[0] + different[1], best = lag;
  }
  memcpy(&found, memory + X, 4);
  CHECK(found == best);

  u32 probes[16];
  for (u32 i = 0; i < 16; i++) probes[i] = Y + lags + 3 * i;
  memcpy(memory + PUBLIC, probes, sizeof probes);
  prepare(4 * lags, lags + 45 + 48, lags + 48, 64);
  memset(memory + X, 0, 4 * lags);
  for (u32 twice = 0; twice < 2; twice++) v->add_distances(memory, X, PUBLIC, lags, T);
  for (u32 lag = 1; lag <= lags; lag++) {
    u32 sum = 0;
    for (u32 i = 0; i < 16; i++) {
      const int distance = abs((int8_t)(memory[probes[i]] - memory[probes[i] - lag]));
      sum += distance < 15 ? distance : 15;
    }
    memcpy(&found, memory + X + 4 * (lags - lag), 4);
    CHECK(found == 2 * sum);
  }
}

static int tape_bit(u32 bit) { return memory[T + bit / 8] >> bit % 8 & 1; }

static int is_anchor(u32 bit) {
  for (u32 back = 0; back <= 8; back++) {
    int filtered = 0;
    for (u32 i = 0; i < 8; i++)
      filtered ^= tape_bit(bit - back - (i & 1) * 5 - (i >> 1 & 1) * 12 - (i >> 2) * 27);
    if (filtered != (back == 0)) return 0;
  }
  return 1;
}

// Nor does the search for copies.
static void check_pieces(const struct variant *v, u32 from, u32 longest) {
  enum { SHORTEST = 100, ENDS = PUBLIC + 64, PRINTS = PUBLIC + 4096, ROW = 640 };
  const u32 to = 20000 + from;
  u32 count, end, print[4];
  l = 64, slab_bytes = 1024;
  prepare((to - from) / 8 + 72, 64 + 6 * ROW, to / 8 + 64, 64);
  v->cut(memory, PUBLIC, X, ENDS, T, from, to, SHORTEST, longest);
  memcpy(&count, memory + PUBLIC, 4);
  v->fingerprint(memory, PRINTS, Y, T, from, ENDS, count);
  for (u32 piece = 0;; piece++, from = end) {
    for (end = from + SHORTEST; end < to && end < from + longest && !is_anchor(end);) end++;
    CHECK((end >= to) == (piece == count));
    if (end >= to) return;
    CHECK(!memcmp(&end, memory + ENDS + 4 * piece, 4));
    memcpy(print, memory + PRINTS + 16 * piece, sizeof print);
    for (u32 i = 0; i < 3; i++) {
      uint64_t sum = word(memory, Y, 2 * i) + (end - from) * word(memory, Y, 2 * i + 1);
      uint64_t hash = end - from;
      for (u32 run = 0, at = from; at < end; run++) {
        uint64_t x = 0;
        for (u32 j = 0; j < 56 && at < end; j++) x |= (uint64_t)tape_bit(at++) << j;
        sum += (word(memory, Y + 64 + 2 * i * ROW, run) + x % (1 << 28)) *
               (word(memory, Y + 64 + (2 * i + 1) * ROW, run) + (x >> 28));
        hash = (hash << 23 | hash >> 41) + x;
      }
      CHECK(print[i] == sum >> 32 && print[3] == (hash ^ hash >> 32) * 0x9e3779b97f4a7c15 >> 32);
    }
  }
}

int main(void) {
  // The arithmetic holds for any such polynomial, so not all of these are irreducible.
  const u32 moduli[][4] = {
      {2, 1},
      {9, 5},
      {63, 32},
      {64, 4, 3, 1},
      {65, 18},
      {120, 4, 3, 1},
      {127, 62},
      {127, 63},
      {127, 64},
      {128, 7, 2, 1},
      {129, 5},
      {129, 32},
      {129, 63},
      {129, 63, 62, 61},
      {146, 71},
      {190, 8, 7, 6},
      {193, 15},
      {212, 105},
      {256, 10, 5, 2},
      {257, 12},
      {300, 150, 128, 64},
      {320, 4, 3, 1},
      {338, 4, 3, 1},
      {370, 139},
      {380, 47},
      {385, 6},
      {690, 79},
      {1737, 403},
      {4096, 27, 15, 1},
  };
  for (const struct variant **v = variants; *v; v++) {
    if (!(TRIED & (*v)->bit)) continue;
    for (size_t m = 0; m < sizeof moduli / sizeof *moduli; m++) {
      l = moduli[m][0], words = (l + 63) / 64, slab_bytes = 1024 * words;
      check_products(*v, moduli[m], 0, l);
      for (u32 operation = 1; operation < 4; operation++) {
        const u32 lengths[] = {1, 64, 65, l};
        for (u32 k = 0; k < 4; k++) {
          if (lengths[k] <= l) check_products(*v, moduli[m], operation, lengths[k]);
        }
      }
      check_lanes(*v, m % 7);
      // Only a vector of AVX-512 has more than four lanes.
      check_pairs(*v, moduli[m], (*v)->bit == 1 ? 3 + m % 4 : 2 + m % 5);
      check_reads(*v, 0);
      check_reads(*v, 1);
    }
    for (u32 i = 0; i < 18; i++) check_hashes(*v, 2 + i % 2, 2 + i / 2 % 3, i / 6 == 1, i / 6 == 2);
    check_matrix(*v);
    for (u32 width = 2; width <= 16; width++) check_gauge(*v, width, 8 * (40 * width + width % 2));
    for (u32 most = 8; most < 3000; most += 127) check_lags(*v, most);
    for (u32 i = 0; i < 9; i++) check_pieces(*v, 64 + 9 * i, 448 * (i + 1));
    for (u32 flag = 0; flag < 2; flag++) check_transform(*v, flag);
    (*v)->clear_stack();
    printf("%s ", (*v)->name);
  }
  puts("passed");
}
