/** The programs that the benchmark runs: its baseline in C, and the command line as a whole process. */
import { native } from "../lib/construction/compat/native.ts";
import { designWithBlocks } from "../lib/construction/designs/blocks.ts";
import { seedLength } from "../lib/construction/designs/sets.ts";
import { logBitError } from "../lib/construction/extractors/error.ts";
import { paperFieldBits, rshSpec } from "../lib/construction/extractors/rsh.ts";
import { setBits } from "../lib/construction/plain/extract_plain.ts";
import { partsOf } from "../lib/construction/plain/parts.ts";
import type { Plan } from "../mod.ts";
import { LIBRARY, PROJECT } from "../scripts/native_build.ts";
import { PERMISSIONS } from "../scripts/permissions.ts";
import { CORES, median, noise } from "./workloads.ts";

/** A folder for data and programs, removed at the end. */
export const SCRATCH: string = Deno.makeTempDirSync({ prefix: "trevisan-bench-" });
addEventListener("unload", () => Deno.removeSync(SCRATCH, { recursive: true }));

/** The command line as `deno task install` would run it, for the shell. */
export const TREVISAN: string = [
  Deno.execPath(),
  "run",
  `--allow-ffi=${LIBRARY}`,
  ...PERMISSIONS,
  `${PROJECT}/cli/main.ts`,
].map((word) => `"${word}"`).join(" ");

/** What a shell command prints. It runs in the scratch folder and must succeed. */
export async function shell(command: string): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command("bash", {
    args: ["-o", "pipefail", "-c", command],
    cwd: SCRATCH,
  }).output();
  if (!success) throw new Error(`${command}\n${new TextDecoder().decode(stderr)}`);
  return new TextDecoder().decode(stdout).trim();
}

/** Compiles the baseline, or ends the run with what is missing. */
export async function buildPrograms(): Promise<void> {
  try {
    await shell("command -v gcc && env time -f %M true");
    await shell(
      `gcc -O3 -march=native "${import.meta.dirname}/baseline.c" -o baseline -lcrypto -lpthread`,
    );
  } catch {
    console.error(
      "The benchmark needs gcc, OpenSSL's headers and GNU time. On Debian: apt-get install gcc libssl-dev time",
    );
    Deno.exit(1);
  }
}

/** The plan with the paper's field size and one block, which is what the baseline computes. */
function asBaseline(plan: Plan): { plan: Plan; spec: readonly number[] } {
  const l = paperFieldBits(plan.inputBits, logBitError(plan, plan.outputBits));
  const extractor = "fieldBits" in plan.extractor ? rshSpec(l) : plan.extractor;
  const setSize = extractor.kind === "rsh" ? 2 * l : plan.design.setSize;
  const design = designWithBlocks({ kind: "basic", field: "gfp", setSize }, [plan.outputBits]);
  const spec = extractor.kind === "rsh"
    ? extractor.modulus
    : extractor.kind === "xor"
    ? [extractor.samples, extractor.indexBits]
    : extractor.kind === "lu"
    ? [extractor.samples, extractor.stride, extractor.side, extractor.startBits]
    : [];
  return { plan: { ...plan, extractor, design, seedBits: seedLength(design, native) }, spec };
}

/**
 * The baseline's seconds for one output bit, on all cores: the median of three samples of up to a second
 * from the middle of the output. Some of its bits are checked against the plain path.
 */
export async function baselineSeconds(product: Plan): Promise<number> {
  const { plan, spec } = asBaseline(product);
  const { inputBits: n, outputBits: m, design } = plan;
  const [source, seed] = [n, plan.seedBits].map((bits) => noise(Math.ceil(bits / 8)));
  await Deno.writeFile(`${SCRATCH}/baseline.source`, source);
  await Deno.writeFile(`${SCRATCH}/baseline.seed`, seed);
  const sample = async (count: number, checked: number): Promise<number> => {
    const first = Math.floor((m - count) / 2);
    const numbers = [
      CORES,
      first,
      count,
      n,
      design.setSize,
      design.order,
      plan.extractor.kind,
      ...spec,
    ];
    const [seconds, bits] =
      (await shell(`./baseline baseline.source baseline.seed ${numbers.join(" ")}`)).split(" ");
    for (let i = 0; i < checked; i++) {
      if (Number(bits[i]) !== setBits(partsOf(plan), source, seed, first + i)[0]) {
        throw new Error("the baseline's bits are wrong");
      }
    }
    return Number(seconds) / count;
  };
  const trial = Math.min(m, 32 * CORES);
  const heavy = plan.extractor.kind === "rsh" && n > 2 ** 22;
  const count = Math.min(m, CORES * Math.ceil(1 / CORES / await sample(trial, heavy ? 1 : 32)));
  return median([await sample(count, 0), await sample(count, 0), await sample(count, 0)]);
}
