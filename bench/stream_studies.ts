/** A stream of 256 MiB through a pipe: beside an earlier release, and with each option that costs time. */
import { ClaimCheck } from "../lib/entropy/claim_check.ts";
import { SCRATCH, shell, TREVISAN } from "./programs.ts";
import { figure, head, row } from "./tables.ts";
import { timed } from "./whole_process.ts";
import { inTurns, noise, WORKLOADS } from "./workloads.ts";

/** The last release in which every stream went through a stored matrix. */
const RELEASE = "891cb05";
const ROOT = `${import.meta.dirname}/..`;
const STREAM = "extract --stream --new-seed stream.seed --force";

/** Unpacks that release from git, and returns its folder. */
async function unpackRelease(): Promise<string> {
  await shell(`mkdir -p release && git -C "${ROOT}" archive ${RELEASE} | tar -x -C release`);
  return `${SCRATCH}/release`;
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
      [`wide at ${RELEASE}`]: [wide, TREVISAN.replace(ROOT, await unpackRelease())],
      wide: [wide],
      toeplitz: [TOEPLITZ],
      rsh: ["--rate 0.5"],
    }, 5);
  },

  async check() {
    const former = await import(`${await unpackRelease()}/lib/entropy/claim_check.ts`);
    const source = new Uint8Array(noise(2 ** 25));
    head("32 MiB checked at rate", "s", `at ${RELEASE}, s`, "time over that");
    for (const rate of [0.5, 0.75, 0.9]) {
      const [now, then] = await inTurns(
        [ClaimCheck, former.ClaimCheck].map((Check: typeof ClaimCheck) => () => {
          const check = new Check({ inputBits: 2 ** 14, minEntropy: rate * 2 ** 14 }, 8, true);
          for (let at = 0; at < source.length; at += 2 ** 11) {
            check.add({ bytes: source.subarray(at, at + 2 ** 11), bits: 2 ** 14 });
            check.endBlock("a block");
          }
          check.clear();
        }),
        9,
      );
      row(String(rate), ...[now, then, now / then].map(figure));
    }
  },

  options: () =>
    compare({
      toeplitz: [TOEPLITZ],
      "with `--no-check`": [`${TOEPLITZ} --no-check`],
      "with `--health-tests`": [`${TOEPLITZ} --health-tests`],
      "with `--memory 64MiB`": [`${TOEPLITZ} --memory 64MiB`],
    }, 5),
};
