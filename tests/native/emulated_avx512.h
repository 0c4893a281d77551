// Lets the variant `avx512` be compiled for a processor that has only AVX2, so that Valgrind can
// run it. The SIMDe library stands in for the instructions that are missing.
#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>
#include <simde/x86/clmul.h>
#include <simde/x86/gfni.h>

#define __AVX512F__ 1

// SIMDe 0.7.4 gives this name the wrong arguments.
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16
