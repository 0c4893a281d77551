/** Sources larger than memory, and outputs of gigabits. */
import { forecastRun } from "../lib/extraction/forecast.ts";
import { makeSeed } from "../lib/extraction/make_seed.ts";
import { makePlan } from "../mod.ts";
import { SCRATCH, shell, TREVISAN } from "./programs.ts";
import { figure, head, row } from "./tables.ts";
import { flagsOf, timed } from "./whole_process.ts";
import { inTurns, median } from "./workloads.ts";

/** The workload and studies that take many minutes, and run only when named. */
export const LONG_STUDIES = ["xor", "gigabit-wide", "gigabit-rsh", "four-gigabit"];

type Kind = "rsh" | "wide" | "toeplitz";

/** Runs `extract` at half rate on 2^power bits, or one of some shards, and returns the seconds a bit. */
async function halfRate(
  extractor: Kind,
  power: number,
  shards: number,
  unit?: number,
): Promise<number> {
  const options = { inputBits: 2 ** power, minEntropy: 2 ** (power - 1), extractor };
  const plan = makePlan(options);
  const job = `source.bin ${flagsOf(options)} --seed seed.bin --shard 1/${shards}`;
  await Deno.writeFile(`${SCRATCH}/seed.bin`, makeSeed(plan));
  await shell(`head -c ${plan.inputBits / 8} /dev/urandom > source.bin`);
  const runs = [];
  const isQuick = extractor === "toeplitz" || extractor === "wide" && power <= 24;
  for (let i = 0; i < (isQuick ? 5 : 1); i++) {
    runs.push(await timed(`extract ${job} -o key.bin --force`));
  }
  const seconds = median(runs.map((run) => run.seconds));
  const each = seconds / (plan.outputBits / shards);
  const forecast =
    forecastRun(plan, { kernel: "wasm" }, { from: 0, to: Math.round(plan.outputBits / shards) })
      .seconds;
  await shell(`${TREVISAN} verify ${job} --extracted key.bin --sample 2 --no-engine`);
  row(
    `${extractor}, 2^${power}${shards > 1 ? `, 1/${shards} of it` : ""}`,
    ...[seconds, forecast, runs[0].mebibytes, 1e6 * each, each / (unit ?? each)].map(figure),
  );
  return each;
}

async function growth(
  extractor: Kind,
  jobs: [power: number, shards: number][],
): Promise<void> {
  head("job", "s", "forecast, s", "peak MiB", "µs a bit", "over the first");
  let unit;
  for (const [power, shards] of jobs) {
    const each: number = await halfRate(extractor, power, shards, unit);
    unit ??= each;
  }
}

/** The studies, by name. */
export const SIZE_STUDIES: Record<string, () => Promise<void>> = {
  async pass() {
    head("GiB through a pipe", "s", "peak MiB", "sha512sum, s", "speed against it");
    await shell("head -c 1600M /dev/urandom > pass.bin");
    for (const gibibytes of [1.6, 4.8]) {
      const bytes = Math.round(gibibytes * 2 ** 30);
      const feed = `(for i in $(seq ${
        Math.floor(gibibytes / 1.5625)
      }); do cat pass.bin; done; head -c ${bytes % (1600 * 2 ** 20)} pass.bin)`;
      const flags = `-n ${8 * bytes} -k 1e6 -m 512 --extractor wide --new-seed pass.seed --force`;
      const { seconds, mebibytes } = await timed(`extract ${flags}`, feed);
      const [hashing] = await inTurns([() => shell(`${feed} | sha512sum`)], 1);
      row(String(gibibytes), ...[seconds, mebibytes, hashing, hashing / seconds].map(figure));
    }
    await shell("rm pass.bin");
  },
  "gigabit": () => growth("toeplitz", [[24, 1], [27, 1], [30, 1]]),
  "gigabit-wide": () => growth("wide", [[24, 1], [27, 1], [30, 1], [24, 1]]),
  "gigabit-rsh": () => growth("rsh", [[24, 4], [30, 128]]),
  "four-gigabit": () => growth("wide", [[24, 1], [32, 8], [24, 1]]),
};
