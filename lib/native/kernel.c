// Arithmetic in GF(2^l) with the processor's carry-less multiply. native_field.ts calls it.
//
// Layout: an element is W = ceil(l / 64) words, lowest first. A slab holds 128 elements as W rows
// of 1,024 bytes, and row w has word w of each element in turn. Every function takes the start of
// the engine's memory, and positions within it. Lengths and positions are public. No branch and no
// address depends on an element.
//
// Identity (Barrett): let the modulus be X^l + r, where r has degree a and 2a <= l + 1. A product
// L + X^l H has the quotient Q = H + floor(H r / X^l), and so the remainder (L + Q r) mod X^l.
//
// Identity (delayed reduction): let s = 64 W - l. If X^s r fits in a word, a product is reduced
// only modulo X^s times the modulus, which is X^(64 W) + X^s r. That takes one multiplication for
// each high word, and no shift. Such an element fills all W words, until FINISH reduces it fully.
//
// Identity (one bit past a word): if l = 64 (W - 1) + 1, the highest word of an element is 0 or 1,
// and a mask does its products. That saves half of the multiplications in GF(2^129).
//
// Sources: Barrett, CRYPTO 1986, and Karatsuba and Ofman, Doklady Akademii Nauk SSSR 145, 1962.
#ifdef __linux__
#include <sys/mman.h>
#endif

#include "words.h"

#define LANES 128
#define ROW (8 * LANES)
#define MOST_WORDS 64
#define MOST_QUICK_WORDS 4

// What `products` does with each element. t is a single slab, which serves all the others.
enum operation {
  MULTIPLY,  // x = y t, where t moves along with x and y
  SCALE,     // x = y t
  BUTTERFLY, // (x, y) = (x + t y, x + (t + 1) y)
  UNDO,      // the inverse of BUTTERFLY
  FINISH,    // x = the same element, with no more than l bits
};

// A shift to the right by 0 to 64 bits, across two words.
struct shift {
  vector right, left;
};

// The values of `terms` that stand for other ways to reduce.
#define DELAYED 0
#define ONE_BIT_PAST -1

struct field {
  struct shift top;     // by the bits in an element's highest word
  vector top_mask;      // those bits
  vector raised;        // X^s r, if reductions are delayed
  int terms;            // the terms of r besides 1: one or three, DELAYED or ONE_BIT_PAST
  int words_of[3];      // each one's exponent, divided by 64
  struct shift rest[3]; // by 64, less the remainder of that division
};

INLINE struct shift shift_by(uint32_t bits) {
  return (struct shift){repeated(bits), repeated(64 - bits)};
}

// The 64 bits of x that begin `by` bits into word i. Words outside x are zero.
INLINE vector window(const vector *x, int count, int i, const struct shift *by) {
  vector bits = repeated(0);
  if (i >= 0 && i < count) bits = shift_right(x[i], by->right);
  if (i + 1 >= 0 && i + 1 < count) bits ^= shift_left(x[i + 1], by->left);
  return bits;
}

// The products of words, summed by their place. Those of place k reach into words k and k + 1.
struct sums {
  vector even[2 * MOST_WORDS], odd[2 * MOST_WORDS];
};

// Word k of a polynomial with so many places.
INLINE vector word_of(const struct sums *s, int places, int k) {
  const vector low = k < places ? low_words(s->even[k], s->odd[k]) : repeated(0);
  return k > 0 ? low ^ high_words(s->even[k - 1], s->odd[k - 1]) : low;
}

// s = y t as polynomials, in W + T - 1 places. t has only T words. If T = W, it uses Karatsuba's
// identity y_i t_j + y_j t_i = (y_i + y_j)(t_i + t_j) + y_i t_i + y_j t_j, which halves the
// multiplications.
INLINE void long_product(struct sums *s, const vector *y, const vector *t, int W, int T) {
  vector even_of[MOST_WORDS], odd_of[MOST_WORDS];
  vector even_sum = repeated(0), odd_sum = repeated(0);
  EACH(k, 0, W + T - 1) {
    const int first = k < T ? 0 : k - T + 1;
    if (T == W && k < W) {
      even_sum ^= even_of[k] = even_products(y[k], t[k]);
      odd_sum ^= odd_of[k] = odd_products(y[k], t[k]);
    } else if (T == W) {
      even_sum ^= even_of[k - W];
      odd_sum ^= odd_of[k - W];
    }
    vector even = even_sum, odd = odd_sum;
    EACH(i, first, T == W ? (k + 1) / 2 : k < W ? k + 1 : W) {
      const vector left = T == W ? y[i] ^ y[k - i] : y[i];
      const vector right = T == W ? t[i] ^ t[k - i] : t[k - i];
      even ^= even_products(left, right);
      odd ^= odd_products(left, right);
    }
    s->even[k] = even;
    s->odd[k] = odd;
  }
}

// Reduces the W + T words of p to its first W. `near` says that r has a degree below 64.
INLINE void reduce(vector *p, const struct field *f, int W, int T, int near, int terms) {
  vector high[MOST_WORDS], q[MOST_WORDS];
  // The product of a short t has a short H, and H r then stays below X^l.
  const int count = T + 1 < W && near ? T : W;
  EACH(i, 0, count) q[i] = high[i] = window(p, W + T, W - 1 + i, &f->top);
  if (count == W) {
    // Move H up until X^l is at the end of its last word.
    EACH(i, near ? W - 1 : 0, W) high[i] = window(q, W, i - 1, &f->top);
    EACH(j, 0, terms) {
      const int words = near ? 0 : f->words_of[j];
      EACH(i, 0, near ? 1 : W) q[i] ^= window(high, W, W - 1 - words + i, &f->rest[j]);
    }
  }
  EACH(i, 0, count) p[i] ^= q[i];
  EACH(j, 0, terms) {
    const int words = near ? 0 : f->words_of[j];
    EACH(i, 0, W) p[i] ^= window(q, count, i - 1 - words, &f->rest[j]);
  }
  p[W - 1] &= f->top_mask;
}

// Reduces a product to its first W words, modulo the multiple of the modulus.
INLINE void fold(struct sums *s, const struct field *f, int W, int T) {
  EACH(i, 0, T) {
    const int k = T - 1 - i;
    const vector high = word_of(s, W + T - 1, W + k);
    s->even[k] ^= even_products(high, f->raised);
    s->odd[k] ^= odd_products(high, f->raised);
  }
}

// p = y t, reduced, in a field with one bit past a word. The modulus is X^l + X^a + 1, with a
// <= 32.
INLINE void times_one_bit_past(vector *p, const vector *y, const vector *t, const struct field *f,
                               int W, int T) {
  const int top = W - 1, whole = T < W ? T : top;
  struct sums s;
  long_product(&s, y, t, top, whole);
  EACH(w, 0, W + T) p[w] = w < top + whole ? word_of(&s, top + whole - 1, w) : repeated(0);
  EACH(j, 0, T) p[top + j] ^= t[j] & -y[top];
  EACH(i, 0, T == W ? top : 0) p[top + i] ^= y[i] & -t[top];

  vector high[MOST_WORDS];
  EACH(i, 0, whole) high[i] = (vector)((words)p[top + i] >> 1 ^ (words)p[top + i + 1] << 63);
  p[top] &= 1;
  EACH(i, 0, whole) {
    p[i] ^= high[i] ^ shift_left(high[i], f->rest[0].left);
    p[i + 1] ^= shift_right(high[i], f->rest[0].right);
  }
  if (whole < top) return;
  const vector over = (vector)((words)p[top] >> 1);
  p[0] ^= over ^ shift_left(over, f->rest[0].left);
  p[top] &= 1;
}

// The reduction that was delayed, for the slabs at x.
static void finish(uint8_t *x, size_t bytes, const struct field *f, int W, uint64_t r) {
  for (size_t slab = 0; slab < bytes; slab += (size_t)W * ROW) {
    for (uint8_t *low = x + slab; low < x + slab + ROW; low += STEP) {
      uint8_t *top = low + (W - 1) * ROW;
      const vector high = shift_right(load(top), f->top.right), rest = repeated(r);
      store(low, load(low) ^ low_words(even_products(high, rest), odd_products(high, rest)));
      store(top, load(top) & f->top_mask);
    }
  }
}

struct operands {
  enum operation operation;
  uint8_t *x, *y;
  const uint8_t *t;
  size_t bytes;
};

INLINE void run(struct operands o, const struct field *f, int W, int T, int near, int terms) {
  // If y lies in the first row of x, the pairs share their slabs.
  const size_t apart = (size_t)(o.y - o.x), gap = apart < ROW ? apart : 0;
  for (size_t slab = 0; slab < o.bytes; slab += (size_t)W * ROW) {
    const uint8_t *factor = o.operation == MULTIPLY ? o.t + slab : o.t;
    for (size_t at = 0; at < ROW; at = ((at | gap) + STEP) & ~gap) {
      uint8_t *x_at = o.x + slab + at, *y_at = o.y + slab + at;
      vector y[MOST_WORDS], t[MOST_WORDS], p[2 * MOST_WORDS];
      EACH(w, 0, W) y[w] = load(y_at + w * ROW);
      EACH(w, 0, T) t[w] = load(factor + at + w * ROW);
      if (o.operation == UNDO)
        EACH(w, 0, W) y[w] ^= load(x_at + w * ROW);
      if (terms == ONE_BIT_PAST) times_one_bit_past(p, y, t, f, W, T);
      else {
        struct sums s;
        long_product(&s, y, t, W, T);
        if (terms == DELAYED) fold(&s, f, W, T);
        EACH(w, 0, terms == DELAYED ? W : W + T) p[w] = word_of(&s, W + T - 1, w);
        if (terms != DELAYED) reduce(p, f, W, T, near, terms);
      }
      if (o.operation == BUTTERFLY || o.operation == UNDO) {
        EACH(w, 0, W) p[w] ^= load(x_at + w * ROW);
        if (o.operation == BUTTERFLY)
          EACH(w, 0, W) y[w] ^= p[w];
        EACH(w, 0, W) store(y_at + w * ROW, y[w]);
      }
      EACH(w, 0, W) store(x_at + w * ROW, p[w]);
    }
  }
}

// The quickest products are also spared the tests of the operation.
INLINE void run_quickly(struct operands o, struct field f, int W, int T, int terms) {
  if (o.operation == BUTTERFLY)
    run((struct operands){BUTTERFLY, o.x, o.y, o.t, o.bytes}, &f, W, T, 1, terms);
  else if (o.operation == UNDO)
    run((struct operands){UNDO, o.x, o.y, o.t, o.bytes}, &f, W, T, 1, terms);
  else
    run((struct operands){o.operation == SCALE ? SCALE : MULTIPLY, o.x, o.y, o.t, o.bytes}, &f, W,
        T, 1, terms);
}

INLINE void run_with_words(struct operands o, const struct field *f, int W, int T) {
  const int terms = W > 1 && W <= MOST_QUICK_WORDS ? f->terms : 1;
  if (terms == DELAYED && T == 1) run_quickly(o, *f, W, 1, DELAYED);
  else if (terms == DELAYED) run_quickly(o, *f, W, W, DELAYED);
  else if (terms == ONE_BIT_PAST && T == 1) run_quickly(o, *f, W, 1, ONE_BIT_PAST);
  else if (terms == ONE_BIT_PAST) run_quickly(o, *f, W, W, ONE_BIT_PAST);
  else if (f->words_of[0] > 0) run(o, f, W, W, 0, f->terms == 1 ? 1 : 3);
  else if (T == 1 && f->terms == 1) run(o, f, W, 1, 1, 1);
  else if (T == 1) run(o, f, W, 1, 1, 3);
  else if (f->terms == 1) run(o, f, W, W, 1, 1);
  else run(o, f, W, W, 1, 3);
}

// The common fields get code of their own, in which an element stays in registers.
#define RUN_WITH_WORDS(W)                                                                          \
  static __attribute__((noinline)) void run_##W(struct operands o, const struct field *f, int T) { \
    run_with_words(o, f, W, T);                                                                    \
  }
RUN_WITH_WORDS(1)
RUN_WITH_WORDS(2)
RUN_WITH_WORDS(3)
RUN_WITH_WORDS(4)
RUN_WITH_WORDS(5)
RUN_WITH_WORDS(6)

// Does an operation on `bytes` bytes of slabs. At `modulus` are four u32: l and the middle
// exponents of the modulus, of which the last two are 0 for a trinomial. The elements of t have
// `length` bits. For a butterfly, y may also be x moved on by WIDTH, 2 WIDTH, ... or 64 lanes.
VISIBLE
void EXPORTED(products)(uint8_t *memory, uint32_t modulus, uint32_t operation, uint32_t x,
                        uint32_t y, uint32_t t, uint32_t bytes, uint32_t length) {
  uint32_t exponents[4];
  __builtin_memcpy(exponents, memory + modulus, sizeof exponents);
  const int W = (int)(exponents[0] + 63) / 64, T = length > 64 ? (int)(length + 63) / 64 : 1;
  const uint32_t top_bits = exponents[0] - 64 * (uint32_t)(W - 1);
  struct field f;
  f.top = shift_by(top_bits);
  f.top_mask = repeated(UINT64_MAX >> (64 - top_bits));
  f.terms = exponents[2] ? 3 : 1;
  EACH(j, 0, 3) {
    f.words_of[j] = (int)exponents[1 + j] / 64;
    f.rest[j] = shift_by(64 - exponents[1 + j] % 64);
  }
  f.raised = repeated(0);
  const int is_quick = W > 1 && W <= MOST_QUICK_WORDS;
  if (is_quick && top_bits == 1 && f.terms == 1 && exponents[1] <= 32) f.terms = ONE_BIT_PAST;
  if (is_quick && exponents[1] < top_bits) {
    uint64_t r = 1;
    EACH(j, 0, 3) r |= (uint64_t)1 << exponents[1 + j];
    f.raised = repeated(r << (64 - top_bits));
    f.terms = DELAYED;
    if (operation == FINISH) finish(memory + x, bytes, &f, W, r);
  }
  if (operation == FINISH) return;
  const struct operands o = {operation, memory + x, memory + y, memory + t, bytes};
  switch (W) {
  case 1: run_1(o, &f, T); break;
  case 2: run_2(o, &f, T); break;
  case 3: run_3(o, &f, T); break;
  case 4: run_4(o, &f, T); break;
  case 5: run_5(o, &f, T); break;
  case 6: run_6(o, &f, T); break;
  default:
    if (W > 6 && W <= MOST_WORDS && T <= W) run(o, &f, W, T, 0, f.terms == 1 ? 1 : 3);
  }
}

// out[i - distance] += a[i], for the lanes i whose number has the bits `ones` set and the bits
// `zeros` clear. The distance is 0 or one of those bits, and at most `ones`. It may read, and then
// ignore, up to 56 bytes past the end of a.
VISIBLE
void EXPORTED(add_lanes)(uint8_t *memory, uint32_t out, uint32_t a, uint32_t bytes, uint32_t ones,
                         uint32_t zeros, uint32_t distance) {
  uint8_t *to = memory + out;
  const uint8_t *from = memory + a;
  if (!ones && !zeros) {
#pragma GCC unroll 4
    for (size_t at = 0; at < bytes; at += STEP) store(to + at, load(to + at) ^ load(from + at));
    return;
  }
  // The lanes that receive a term. The low bits of a lane's number choose a word of a vector, and
  // the others choose the vector.
  const size_t tested = ones | zeros, target = ones - distance;
  vector mask = repeated(0);
  EACH(i, 0, WIDTH)
    if (((size_t)i & tested) == target % WIDTH) mask[i] = -1;
  const size_t fixed = tested / WIDTH * STEP, wanted = target / WIDTH * STEP;
  for (size_t at = wanted; at < bytes; at = (((at | fixed) + STEP) & ~fixed) | wanted) {
    store(to + at, load(to + at) ^ (load(from + at + 8 * distance) & mask));
  }
}

// Exchanges a[i + 2^bit] and b[i], for the lanes i whose number has that bit clear.
VISIBLE
void EXPORTED(swap_lanes)(uint8_t *memory, uint32_t a, uint32_t b, uint32_t bytes, uint32_t bit) {
  const size_t distance = (size_t)1 << bit, gap = 8 * distance;
  uint8_t *x_at = memory + a, *y_at = memory + b;
  if (distance < WIDTH) {
    for (size_t at = 0; at < bytes; at += STEP) {
      const vector x = load(x_at + at), y = load(y_at + at);
      store(x_at + at, lower_lanes(x, y, distance));
      store(y_at + at, upper_lanes(x, y, distance));
    }
    return;
  }
  for (size_t at = 0; at < bytes; at = ((at | gap) + STEP) & ~gap) {
    const vector x = load(x_at + at + gap);
    store(x_at + at + gap, load(y_at + at));
    store(y_at + at, x);
  }
}

// Fills a slab with 128 runs of l bits. Lane 32 g + i begins `offset` bits after the bit of `from`
// that u32 number 4 i + g of `starts` names. The sum wraps around, so an offset can be negative.
VISIBLE
void EXPORTED(read_runs)(uint8_t *memory, uint32_t out, uint32_t from, uint32_t starts,
                         uint32_t offset, uint32_t l, uint32_t low_bit_first) {
  const uint32_t last = (l - 1) / 64, spare = 64 * (last + 1) - l;
  for (uint32_t lane = 0; lane < LANES; lane++) {
    uint8_t *to = memory + out + 8 * lane;
    uint32_t start;
    __builtin_memcpy(&start, memory + starts + 16 * (lane % 32) + 4 * (lane / 32), 4);
    start += offset;
    for (uint32_t w = 0; w < last; w++) {
      const uint64_t word = low_bit_first ? reversed(bits_from(memory + from, start + 64 * w))
                                          : bits_from(memory + from, start + l - 64 * (w + 1));
      __builtin_memcpy(to + w * ROW, &word, 8);
    }
    const uint64_t top =
        low_bit_first ? reversed(bits_from(memory + from, start + 64 * last)) << spare >> spare
                      : bits_from(memory + from, start) >> spare;
    __builtin_memcpy(to + last * ROW, &top, 8);
  }
}

// Fills one of the 2^out_bits slabs at `out`. Element i of them becomes element
// first + i mod 2^height of the 2^from_bits slabs at `from`. Both have the order of a Vector.
VISIBLE
void EXPORTED(read_elements)(uint8_t *memory, uint32_t out, uint32_t out_bits, uint32_t slab,
                             uint32_t from, uint32_t from_bits, uint32_t first, uint32_t height,
                             uint32_t words) {
  const size_t slab_bytes = (size_t)words * ROW;
  for (uint32_t lane = 0; lane < LANES; lane++) {
    const uint32_t i = first + ((lane << out_bits | slab) & ((1u << height) - 1));
    const uint8_t *source =
        memory + from + (i & ((1u << from_bits) - 1)) * slab_bytes + 8 * (i >> from_bits);
    uint8_t *to = memory + out + slab * slab_bytes + 8 * lane;
    for (size_t at = 0; at < slab_bytes; at += ROW) __builtin_memcpy(to + at, source + at, 8);
  }
}

// Asks Linux to back some memory with pages of 2 MiB. A long transform otherwise spends much of its
// time on being given small ones. It is only a hint, and does nothing elsewhere.
VISIBLE
void EXPORTED(prefer_large_pages)(uint8_t *memory, uint32_t at, uint32_t bytes) {
  const uintptr_t large = 1 << 21, start = ((uintptr_t)memory + at + large - 1) / large * large;
  const uintptr_t end = ((uintptr_t)memory + at + bytes) / large * large;
  if (start >= end) return;
#ifdef MADV_HUGEPAGE
  madvise((void *)start, end - start, MADV_HUGEPAGE);
#endif
}

// Clears the part of the stack where the functions above may have left words of their elements.
// The build checks that their frames together are no larger.
VISIBLE
void EXPORTED(clear_stack)(void) {
  volatile vector stack[128 * 1024 / STEP];
  for (size_t i = 0; i < sizeof stack / STEP; i++) stack[i] = repeated(0);
}
