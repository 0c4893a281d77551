/*
 * The paper's method, as its fastest peer runs it. Each output bit evaluates its set with %, gathers
 * its sub-seed bit by bit and runs the one-bit extractor; rsh is Horner's rule on OpenSSL.
 *
 *   baseline SOURCE SEED THREADS FIRST COUNT N T Q rsh EXPONENT...
 *                                                  xor SAMPLES INDEX_BITS
 *                                                  lu SAMPLES STRIDE SIDE START_BITS
 *
 * It computes COUNT output bits from FIRST of a one-block design over GF(Q), and prints the seconds
 * that they took and then the bits. Reading the files, cutting the source up and each thread's first
 * touch of each page are not timed.
 */
#include <openssl/bn.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static uint8_t *source, *seed;
static char *bits;
static uint64_t n, first, count, elements;
static uint32_t t, q, threads;
static int kind, spec[6];
static BIGNUM **coefficients;
static pthread_barrier_t warm;
static struct timespec begun;

static uint8_t *slurp(const char *path) {
  FILE *file = fopen(path, "rb");
  if (!file) perror(path), exit(1);
  fseek(file, 0, SEEK_END);
  size_t size = ftell(file);
  uint8_t *bytes = malloc(size);
  rewind(file);
  if (fread(bytes, 1, size, file) != size) perror(path), exit(1);
  fclose(file);
  return bytes;
}

static int bit(const uint8_t *bytes, uint64_t at) { return bytes[at >> 3] >> (~at & 7) & 1; }
static int source_bit(uint64_t at) { return at < n && bit(source, at); }

static uint64_t number(const uint8_t *z, int length) {
  uint64_t value = 0;
  for (int i = 0; i < length; i++) value = value << 1 | z[i];
  return value;
}

static void to_element(BIGNUM *out, const uint8_t *z) {
  uint8_t bytes[513] = {0};
  for (int i = 0, l = spec[0]; i < l; i++) bytes[i >> 3] |= z[l - 1 - i] << (i & 7);
  BN_lebin2bn(bytes, (spec[0] + 7) / 8, out);
}

static int rsh(const uint8_t *z, BIGNUM *alpha, BIGNUM *sum, BN_CTX *context) {
  int l = spec[0], parity = 0;
  to_element(alpha, z);
  BN_zero(sum);
  for (uint64_t j = 0; j < elements; j++) {
    BN_GF2m_mod_mul_arr(sum, sum, alpha, spec, context);
    BN_GF2m_add(sum, sum, coefficients[j]);
  }
  for (int i = 0; i < l; i++) parity ^= z[l + i] & BN_is_bit_set(sum, l - 1 - i);
  return parity;
}

static int xor(const uint8_t *z) {
  int parity = 0;
  for (int j = 0; j < spec[0]; j++) parity ^= bit(source, number(z + j * spec[1], spec[1]) % n);
  return parity;
}

static int lu(const uint8_t *z) {
  uint32_t samples = spec[0], stride = spec[1], side = spec[2], parity = 0;
  uint64_t start = number(z, spec[3]) % ((uint64_t)side * side);
  uint32_t u = start / side, v = start % side;
  const uint8_t *step = z + spec[3], *selects = z + t - samples;
  for (uint32_t j = 0; j < samples; j++) {
    for (uint32_t i = 0; j > 0 && i < stride; i++, step += 3) {
      uint32_t vertical = -step[0], minus = -step[2], crossed = (u ^ v) & vertical;
      uint32_t from = u ^ crossed, distance = 2 * (v ^ crossed) + step[1];
      uint32_t change = from ^ (from + 2 * side + (distance ^ minus) - minus) % side;
      u ^= change & ~vertical;
      v ^= change & vertical;
    }
    parity ^= selects[j] & source_bit((uint64_t)u * side + v);
  }
  return parity;
}

static void *work(void *argument) {
  uint64_t part = (uintptr_t)argument;
  uint8_t *z = malloc(t);
  BIGNUM *alpha = BN_new(), *sum = BN_new();
  BN_CTX *context = BN_CTX_new();
  volatile uint8_t touched;
  for (uint64_t at = 0; at < n / 8; at += 4096) touched = source[at];
  for (uint64_t at = 0; at < (uint64_t)t * q / 8; at += 4096) touched = seed[at];
  for (uint64_t j = 0; j < elements; j++) touched = BN_is_odd(coefficients[j]);
  pthread_barrier_wait(&warm);
  if (part == 0) clock_gettime(CLOCK_MONOTONIC, &begun);
  for (uint64_t i = count * part / threads; i < count * (part + 1) / threads; i++) {
    uint32_t digits[64] = {0};
    int degree = -1;
    for (uint64_t rest = first + i; rest || degree < 0; rest /= q) digits[++degree] = rest % q;
    for (uint32_t a = 0; a < t; a++) {
      uint32_t value = digits[degree];
      for (int e = degree - 1; e >= 0; e--) value = (value * a + digits[e]) % q;
      z[a] = bit(seed, (uint64_t)a * q + value);
    }
    bits[i] = '0' + (kind == 'r' ? rsh(z, alpha, sum, context) : kind == 'x' ? xor(z) : lu(z));
  }
  return NULL;
}

int main(int argc, char **argv) {
  if (argc < 12 || argc > 15) return fputs("see the head of baseline.c for its arguments\n", stderr), 2;
  source = slurp(argv[1]), seed = slurp(argv[2]), threads = atoi(argv[3]);
  first = atoll(argv[4]), count = atoll(argv[5]), n = atoll(argv[6]);
  t = atoi(argv[7]), q = atoi(argv[8]), kind = argv[9][0];
  for (int i = 10; i < argc; i++) spec[i - 10] = atoi(argv[i]);
  spec[argc - 10] = -1;
  bits = calloc(count + 1, 1);
  if (kind == 'r') {
    uint8_t z[4096];
    elements = (n + spec[0] - 1) / spec[0];
    coefficients = malloc(elements * sizeof *coefficients);
    for (uint64_t j = 0; j < elements; j++) {
      for (int i = 0; i < spec[0]; i++) z[i] = source_bit(j * spec[0] + i);
      to_element(coefficients[j] = BN_new(), z);
    }
  }

  pthread_t ids[threads];
  struct timespec end;
  pthread_barrier_init(&warm, NULL, threads);
  for (uintptr_t i = 0; i < threads; i++) pthread_create(&ids[i], NULL, work, (void *)i);
  for (uint32_t i = 0; i < threads; i++) pthread_join(ids[i], NULL);
  clock_gettime(CLOCK_MONOTONIC, &end);
  printf("%.9f %s\n", end.tv_sec - begun.tv_sec + (end.tv_nsec - begun.tv_nsec) / 1e9, bits);
}
