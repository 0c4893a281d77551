/**
 * Runs tests/native/check_kernel.c in every way that CI checks the native kernel. It needs an x86-64
 * Linux machine with AVX2, and gcc, clang, valgrind, libsimde-dev, qemu-user and gcc-aarch64-linux-gnu.
 */
import { join } from "node:path";
import { type Build, buildKernel, PROJECT } from "./native_build.ts";

interface Trial extends Build {
  readonly name: string;
  /** Commands to run the program under, and what it must print under each. */
  readonly runs: Record<string, RegExp>;
}

const SANITIZED = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
const TRIALS: Trial[] = [
  { name: "sanitizers", compiler: "gcc", flags: SANITIZED, runs: { env: /pclmulqdq passed/ } },
  {
    name: "gcc",
    compiler: "gcc",
    flags: ["-Wall", "-Wextra", "-Werror"],
    runs: {
      "qemu-x86_64 -cpu Westmere": /^pclmulqdq passed/,
      "qemu-x86_64 -cpu Nehalem": /^passed/,
    },
  },
  { name: "clang", compiler: "clang", runs: { env: /pclmulqdq passed/ } },
  // Valgrind hides VPCLMULQDQ and AVX-512. The variant `avx2` is the code of `vpclmulqdq` with that one
  // instruction emulated, and `avx512` is built on narrower instructions here.
  ...["gcc", "clang"].map((compiler) => ({
    name: compiler,
    compiler,
    flags: ["-DWITH_VALGRIND", "-DEMULATES_AVX512"],
    avx512: [
      "-mpclmul",
      "-mavx2",
      "-Wno-psabi",
      "-include",
      join(PROJECT, "tests/native/emulated_avx512.h"),
    ],
    runs: { "valgrind --quiet --error-exitcode=1": /avx512 avx2 pclmulqdq passed/ },
  })),
  {
    name: "ARM64",
    compiler: "aarch64-linux-gnu-gcc",
    architecture: "aarch64",
    flags: ["-static", "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"],
    runs: { "qemu-aarch64": /^pmull passed/ },
  },
];

const folder = await Deno.makeTempDir();
try {
  for (const trial of TRIALS) {
    const output = join(folder, "check_kernel");
    await buildKernel({ ...trial, output, link: [join(PROJECT, "tests/native/check_kernel.c")] });
    for (const [command, expected] of Object.entries(trial.runs)) {
      const [program, ...args] = [...command.split(" "), output];
      const result = await new Deno.Command(program, { args, stderr: "inherit" }).output();
      const text = new TextDecoder().decode(result.stdout).trim();
      console.log(`${trial.name}, ${command}: ${text}`);
      if (!result.success || !expected.test(text)) throw new Error(`${trial.name} failed`);
    }
  }
} finally {
  await Deno.remove(folder, { recursive: true });
}
