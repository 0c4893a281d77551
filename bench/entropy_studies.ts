/** What `estimate` costs. */
import { joinBytes } from "../lib/support/bits.ts";
import { makePlan } from "../mod.ts";
import { baselineSeconds, SCRATCH } from "./programs.ts";
import { figure, head, row } from "./tables.ts";
import { timed } from "./whole_process.ts";
import { WORKLOADS } from "./workloads.ts";

/** Samples of 8 bits that are normally distributed, like those of NIST's normal.bin. */
function normalSamples(count: number): Uint8Array {
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(1 - Math.random())) * Math.cos(2 * Math.PI * Math.random());
  return new Uint8Array(count).map(() => 128 + 20 * normal());
}

/** The studies, by name. */
export const ENTROPY_STUDIES: Record<string, () => Promise<void>> = {
  async estimate() {
    const plan = makePlan(WORKLOADS.qkd.options);
    const once = normalSamples(5e5);
    const files = {
      "10^5 normal bytes": normalSamples(1e5),
      "10^6 normal bytes": normalSamples(1e6),
      "10^7 normal bytes": normalSamples(1e7),
      "10^6, the second half a replay": joinBytes([once, once]),
      "10^6, a period of 3": new Uint8Array(1e6).map((_, i) => 85 * (i % 3)),
    };
    head("samples", "s", "peak MiB", "baseline's qkd over that");
    for (const [name, samples] of Object.entries(files)) {
      await Deno.writeFile(`${SCRATCH}/samples.bin`, samples);
      const baseline = plan.outputBits * await baselineSeconds(plan);
      const { seconds, mebibytes } = await timed(
        "estimate samples.bin --input-format raw --max-samples 1e7",
      );
      row(name, ...[seconds, mebibytes, baseline / seconds].map(figure));
    }
  },
};
