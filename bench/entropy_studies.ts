/** What `estimate` costs, and whether the monitor lets a healthy generator run. */
import { estimate, openRun } from "../mod.ts";
import { SCRATCH } from "./programs.ts";
import { fileOf, normal, SOURCES } from "./sources.ts";
import { figure, head, row } from "./tables.ts";
import { timed } from "./whole_process.ts";

/** A detector with 15 dB of clearance, mains hum and a slow drift, at a share of its laser's power. */
function record(length: number, power: number, start = 0): Int16Array {
  const deviation = Math.hypot(293 * Math.sqrt(power), 53);
  const samples = new Int16Array(length);
  for (let i = 0, t = start; i < length; i++, t++) {
    const hum = 40 * Math.sin(t / 300) + 40 * Math.sin(t / 90_000);
    samples[i] = Math.max(-2048, Math.min(2047, Math.round(hum + deviation * normal())));
  }
  return samples;
}

/** The studies, by name. */
export const ENTROPY_STUDIES: Record<string, () => Promise<void>> = {
  async estimate() {
    head("samples", "s", "peak MiB");
    for (const power of [5, 6, 7]) {
      const file = fileOf({ ...SOURCES["8-bit ADC"], samples: 10 ** power });
      await Deno.writeFile(`${SCRATCH}/source.bin`, file);
      const { seconds, mebibytes } = await timed(
        "estimate source.bin --input-format raw --max-samples 1e7",
      );
      row(`10^${power}`, figure(seconds), figure(mebibytes));
    }
  },

  async monitor() {
    const { claim } = await estimate(record(1e6, 1), { noise: record(1e6, 0), sampleBits: 12 });
    async function* device(): AsyncGenerator<Int16Array> {
      for (let t = 0; t < 1e9; t += 1e6) yield record(1e6, 0.9, t);
    }
    await using run = await openRun(device(), { ...claim, stream: true, extractor: "toeplitz" });
    await run.readable.pipeTo(new WritableStream());
    const { outcome, blocks } = run.report();
    head("laser power", "samples that passed", "outcome");
    row("90%", figure(blocks * run.plan.inputBits / 12), String(outcome));
  },
};
