/** A stream of 256 MiB through a pipe: beside an earlier release, and with each option that costs time. */
import { SCRATCH, shell, TREVISAN } from "./programs.ts";
import { figure, head, row } from "./tables.ts";
import { timed } from "./whole_process.ts";
import { inTurns, WORKLOADS } from "./workloads.ts";

/** The last release in which every stream went through a stored matrix. */
const RELEASE = "891cb05";
const STREAM = "extract --stream --new-seed stream.seed --force";

/** Unpacks that release from git, and returns its command. */
async function releaseCommand(): Promise<string> {
  const root = `${import.meta.dirname}/..`;
  await shell(`mkdir -p release && git -C "${root}" archive ${RELEASE} | tar -x -C release`);
  return TREVISAN.replace(root, `${SCRATCH}/release`);
}

/** Times streams in turns, each given as its flags and perhaps another command. */
async function compare(streams: Record<string, [string, string?]>, rounds: number): Promise<void> {
  await shell(`head -c ${WORKLOADS.stream.streamBytes} /dev/urandom > source.bin`);
  const peaks: number[] = [];
  const times = await inTurns(
    Object.values(streams).map(([flags, command], i) => async () => {
      const { seconds, mebibytes } = await timed(`${STREAM} ${flags}`, "cat source.bin", command);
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
  async streams() {
    const wide = "--rate 0.5 --extractor wide";
    await compare({
      [`wide at ${RELEASE}`]: [wide, await releaseCommand()],
      wide: [wide],
      toeplitz: [TOEPLITZ],
      rsh: ["--rate 0.5"],
    }, 5);
  },

  options: () =>
    compare({
      toeplitz: [TOEPLITZ],
      "with `--no-check`": [`${TOEPLITZ} --no-check`],
      "with `--health-tests`": [`${TOEPLITZ} --health-tests`],
      "with `--memory 64MiB`": [`${TOEPLITZ} --memory 64MiB`],
    }, 5),
};
