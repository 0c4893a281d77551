// The steps of an additive FFT over GF(2^64), for long products. word_transform.ts calls them.
//
// Layout: the field is GF(2)[X] modulo X^64 + X^4 + X^3 + X + 1. A cell is 8 elements, which fill a
// cache line and share their factors. At `basis` is a Cantor basis v_0, v_1, ..., and point i is
// the sum of the v_j over the bits j of i. Lengths and points are public. No branch and no address
// depends on an element.
//
// Identity: a product L + X^64 H is L + (X + 1)(X^3 + 1) Q, with Q = H + H / X^60 + H / X^61.
//
// word_transform.ts names the sources.
#include "words.h"

#define CELL 8
#define CELL_BYTES (8 * CELL)
#define PARTS (CELL / WIDTH)
// A cell before it is widened, which is the unit of `add_runs`.
#define NARROW_BYTES (CELL_BYTES / 2)
#define BASIS 32
// So many cells are prepared at once, so that reading them need not wait for their writing.
#define BATCH 4

typedef uint32_t halves __attribute__((vector_size(STEP / 2)));
typedef uint64_t narrow_cell __attribute__((vector_size(NARROW_BYTES)));

INLINE vector reduced(vector even, vector odd) {
  const words high = (words)high_words(even, odd), q = high ^ high >> 60 ^ high >> 61;
  const words once = q ^ (q + q);
  return low_words(even, odd) ^ (vector)(once ^ once << 3);
}

INLINE vector times(vector x, vector t) { return reduced(even_products(x, t), odd_products(x, t)); }

// Points with numbers that count up, or with all their bits flipped and so down.
struct points {
  uint64_t point, steps[BASIS];
  uint32_t number;
};

INLINE void start(struct points *p, const uint8_t *basis, uint32_t number, uint32_t flipped) {
  p->point = 0;
  p->number = number;
  uint64_t step = 0;
  for (int j = 0; j < BASIS; j++) {
    const uint64_t v = word_at(basis + 8 * j);
    p->point ^= (number ^ flipped) >> j & 1 ? v : 0;
    p->steps[j] = step ^= v;
  }
}

INLINE vector next_point(struct points *p) {
  const uint64_t point = p->point;
  p->point ^= p->steps[__builtin_ctz(++p->number)];
  return repeated(point);
}

INLINE void add_run(uint8_t *to, const uint8_t *from, size_t bytes) {
  for (size_t at = 0; at < bytes; at += NARROW_BYTES) {
    narrow_cell x, y;
    __builtin_memcpy(&x, to + at, NARROW_BYTES);
    __builtin_memcpy(&y, from + at, NARROW_BYTES);
    x ^= y;
    __builtin_memcpy(to + at, &x, NARROW_BYTES);
  }
}

INLINE void layer(uint8_t *at, size_t bytes, size_t half, size_t run, struct points *p,
                  int undoes) {
  for (uint8_t *block = at; block < at + bytes; block += 2 * half) {
    const vector t = next_point(p);
    // The factor of one block in each layer is zero.
    if (!t[0]) {
      add_run(block + half, block, run);
      continue;
    }
    for (uint8_t *cell = block; cell < block + run; cell += CELL_BYTES) {
      EACH(part, 0, PARTS) {
        vector x = load(cell + part * STEP), y = load(cell + half + part * STEP);
        if (undoes) y ^= x;
        x ^= times(y, t);
        if (!undoes) y ^= x;
        store(cell + part * STEP, x);
        store(cell + half + part * STEP, y);
      }
    }
  }
}

// (x, y) = (x + t y, x + (t + 1) y) for the first `run` bytes of the two halves of each block, or
// its inverse. For block b, counted from `first`, t is the point whose number is b XOR `flipped`.
VISIBLE
void EXPORTED(butterflies)(uint8_t *memory, uint32_t at, uint32_t bytes, uint32_t half,
                           uint32_t run, uint32_t basis, uint32_t first, uint32_t flipped,
                           uint32_t undoes) {
  struct points p;
  start(&p, memory + basis, first, flipped);
  if (undoes) layer(memory + at, bytes, half, run, &p, 1);
  else layer(memory + at, bytes, half, run, &p, 0);
}

// Each cell is a polynomial in Y. Cell i of `out` becomes cell i of the weights times cell
// j = count - 1 - i of x, modulo Y^8 + point j, for i from `from` up to `to`. Both are multiples
// of BATCH. `out` may be the weights themselves. If `adds` is set, the product is added to it.
VISIBLE
void EXPORTED(multiply_cells)(uint8_t *memory, uint32_t out, uint32_t weights, uint32_t x,
                              uint32_t count, uint32_t from, uint32_t to, uint32_t basis,
                              uint32_t adds) {
  struct points p;
  start(&p, memory + basis, from, count - 1);
  for (size_t first = from; first < to; first += BATCH) {
    // Each weight times the point, and then the weight itself.
    uint8_t wrapped[BATCH][2 * CELL_BYTES] __attribute__((aligned(64)));
    EACH(i, 0, BATCH) {
      const vector point = next_point(&p);
      EACH(part, 0, PARTS) {
        const vector w = load(memory + weights + (first + (size_t)i) * CELL_BYTES + part * STEP);
        store(wrapped[i] + part * STEP, times(w, point));
        store(wrapped[i] + CELL_BYTES + part * STEP, w);
      }
    }
    for (size_t i = 0; i < BATCH; i++) {
      const uint8_t *factor = memory + x + (count - 1 - first - i) * CELL_BYTES;
      EACH(part, 0, PARTS) {
        uint8_t *sum = memory + out + (first + i) * CELL_BYTES + part * STEP;
        vector even = repeated(0), odd = repeated(0);
        EACH(j, 0, CELL) {
          const vector w = load(wrapped[i] + CELL_BYTES + part * STEP - 8 * j);
          even ^= even_products(w, repeated(word_at(factor + 8 * j)));
          odd ^= odd_products(w, repeated(word_at(factor + 8 * j)));
        }
        store(sum, adds ? load(sum) ^ reduced(even, odd) : reduced(even, odd));
      }
    }
  }
}

// In each block, adds to one run the bytes `distance` after it, and then does so for a second run.
VISIBLE
void EXPORTED(add_runs)(uint8_t *memory, uint32_t at, uint32_t bytes, uint32_t block_bytes,
                        uint32_t distance, uint32_t first, uint32_t first_bytes, uint32_t second,
                        uint32_t second_bytes) {
  for (uint8_t *block = memory + at; block < memory + at + bytes; block += block_bytes) {
    add_run(block + first, block + first + distance, first_bytes);
    add_run(block + second, block + second + distance, second_bytes);
  }
}

// Makes an element of each of `count` u32, from the last down. `out` does not lie before them.
VISIBLE
void EXPORTED(widen)(uint8_t *memory, uint32_t out, uint32_t at, uint32_t count) {
  for (size_t i = count; i > 0;) {
    halves narrow;
    __builtin_memcpy(&narrow, memory + at + 4 * (i -= WIDTH), sizeof narrow);
    store(memory + out + 8 * i, (vector) __builtin_convertvector(narrow, words));
  }
}

// Makes a u32 of the low half of each element and the high half of the one before it. `out` lies
// before those.
VISIBLE
void EXPORTED(overlap)(uint8_t *memory, uint32_t out, uint32_t from, uint32_t count) {
  for (size_t i = 0; i < count; i += WIDTH) {
    const uint8_t *at = memory + from + 8 * i;
    const halves narrow = __builtin_convertvector((words)(load(at) ^ load(at - 4)), halves);
    __builtin_memcpy(memory + out + 4 * i, &narrow, sizeof narrow);
  }
}
