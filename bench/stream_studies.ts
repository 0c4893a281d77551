/** A stream of 256 MiB through a pipe: with each extractor, and with each option that costs time. */

import { LAYOUTS } from "../lib/types/plan.ts";
import { shell } from "./programs.ts";
import { figure, head, row } from "./tables.ts";
import { timed } from "./whole_process.ts";
import { inTurns, ready, warmUp, WORKLOADS } from "./workloads.ts";

const STREAM = "extract --stream --new-seed stream.seed --force";

/** Times streams in turns, each given as its flags. */
async function compare(streams: Record<string, string>, rounds: number): Promise<void> {
  await shell(`head -c ${WORKLOADS.stream.streamBytes} /dev/urandom > source.bin`);
  const peaks: number[] = [];
  const times = await inTurns(
    Object.values(streams).map((flags, i) => async () => {
      const { seconds, mebibytes } = await timed(`${STREAM} ${flags}`, "cat source.bin");
      peaks[i] = mebibytes;
      return seconds;
    }),
    rounds,
  );
  head("stream", "s", "speed against the first", "peak MiB");
  Object.keys(streams).forEach((name, i) =>
    row(name, ...[times[i], times[0] / times[i], peaks[i]].map(figure))
  );
}

const TOEPLITZ = "--rate 0.5 --extractor toeplitz";

/** The studies, by name. */
export const STREAM_STUDIES: Record<string, () => Promise<void>> = {
  streams: () =>
    compare({ rsh: "--rate 0.5", wide: "--rate 0.5 --extractor wide", toeplitz: TOEPLITZ }, 5),

  async layouts() {
    head("layout", "2^20 bits, ms", "relative to wrapped", "2^24 bits, ms", "relative to wrapped");
    const columns = [];
    for (const inputBits of [2 ** 20, 2 ** 24]) {
      const options = { inputBits, minEntropy: inputBits / 2, extractor: "toeplitz" } as const;
      const jobs = LAYOUTS.map((layout) => ready({ options: { ...options, layout } }, 0));
      await warmUp(jobs[1]);
      columns.push(await inTurns(jobs.map((job) => job.run), 41));
      for (const job of jobs) await job.close();
    }
    for (const [i, layout] of LAYOUTS.entries()) {
      row(
        layout,
        ...columns.flatMap((times) => [1000 * times[i], times[i] / times[0]]).map(figure),
      );
    }
  },

  options: () =>
    compare({
      toeplitz: TOEPLITZ,
      "with `--no-check`": `${TOEPLITZ} --no-check`,
      "with `--health-tests`": `${TOEPLITZ} --health-tests`,
      "with `--memory 64MiB`": `${TOEPLITZ} --memory 64MiB`,
    }, 5),
};
