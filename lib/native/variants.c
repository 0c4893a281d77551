// Tells the loader which variants of kernel.c this processor can run. This file itself is compiled
// for the oldest processor of its architecture.
#include <stdint.h>

#include "visible.h"

// The build defines this from the text of the C files. The loader refuses any other value.
VISIBLE uint32_t source_digest(void) { return SOURCE_DIGEST; }

// The bits of the result, in the order of VARIANTS in variants.ts.
enum { AVX512 = 1, VPCLMULQDQ = 2, AVX2 = 4, PCLMULQDQ = 8, PMULL = 16 };

#if defined(__x86_64__)
#include <cpuid.h>

VISIBLE uint32_t usable_variants(void) {
  unsigned a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_PCLMUL) || !(c & bit_SSSE3)) return 0;
  if (!(c & bit_OSXSAVE) || !(c & bit_AVX)) return PCLMULQDQ;
  // The operating system must save the wide registers. It says here which ones it does.
  enum { SAVES_256 = 0x06, SAVES_512 = 0xe6 };
  unsigned saved;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if (~saved & SAVES_256 || !__get_cpuid_count(7, 0, &a, &b, &c, &d)) return PCLMULQDQ;
  if (!(b & bit_AVX2)) return PCLMULQDQ;
  if (!(c & bit_VPCLMULQDQ)) return AVX2 | PCLMULQDQ;
  const int lacks_512 = ~saved & SAVES_512 || ~b & (bit_AVX512F | bit_AVX512BW | bit_AVX512VL) ||
                        ~c & (bit_AVX512VBMI | bit_GFNI);
  return (lacks_512 ? 0 : AVX512) | VPCLMULQDQ | AVX2 | PCLMULQDQ;
}

#elif defined(__linux__)
#include <sys/auxv.h>

VISIBLE uint32_t usable_variants(void) { return getauxval(AT_HWCAP) & HWCAP_PMULL ? PMULL : 0; }

#elif defined(__APPLE__)
// Every ARM processor in a Mac has the instruction.
VISIBLE uint32_t usable_variants(void) { return PMULL; }

#else
VISIBLE uint32_t usable_variants(void) { return 0; }
#endif
