/** Whole processes of the command: streams from real sources, long blocks, and stored designs. */
import { SCRATCH, shell, TREVISAN } from "./programs.ts";
import { fileOf, SOURCES } from "./sources.ts";
import { figure, head, row } from "./tables.ts";
import { BEFORE, costsOf, flagsOf, timed } from "./whole_process.ts";
import { secondsOf, WORKLOADS } from "./workloads.ts";

const TOEPLITZ = "--extractor toeplitz";
const KERNELS = ["native", "wasm"];
const TITLES = ["native, s", "WebAssembly, s", "peak MiB"];
const BEFORE_TITLES = BEFORE ? ["speed-up", "in WebAssembly", "peak MiB before"] : [];

/**
 * Times some jobs of `extract` on both kernels, and with BEFORE also those of the other copy, if it
 * knows their flags. All take turns, so that the rows can be compared with each other.
 */
async function compare(jobs: string[]): Promise<{ seconds: number; cells: string[] }[]> {
  const runsOf = (job: string, project?: string) =>
    KERNELS.map((kernel) => () => timed(`extract ${job} --kernel ${kernel}`, { project }));
  const groups = [];
  for (const job of jobs) {
    const isKnown = BEFORE && await runsOf(job, BEFORE)[0]().catch(() => false);
    groups.push([...runsOf(job), ...isKnown ? runsOf(job, BEFORE) : []]);
  }
  const costs = await costsOf(groups.flat());
  return groups.map((runs) => {
    const [native, wasm, ...before] = costs.splice(0, runs.length);
    const figures = [native.seconds, wasm.seconds, native.mebibytes];
    if (before.length > 0) {
      figures.push(before[0].seconds / native.seconds, before[1].seconds / wasm.seconds);
      figures.push(before[0].mebibytes);
    }
    return { seconds: native.seconds, cells: figures.map(figure) };
  });
}

const STREAMS: Record<keyof typeof SOURCES, string[]> = {
  "uniform bytes": ["", "--extractor wide", TOEPLITZ],
  "12-bit ADC": [
    "",
    TOEPLITZ,
    `${TOEPLITZ} --monitor 160000:-2048:2047`,
    `${TOEPLITZ} --health-tests`,
    `${TOEPLITZ} --no-check`,
  ],
  "12-bit ADC, filtered": [TOEPLITZ],
  "8-bit ADC": [TOEPLITZ],
  "clicks": [TOEPLITZ],
};

const BLOCKS: [power: number, flags: string][] = [
  [23, "--rate 0.5 --error 1e-10"],
  [24, "--rate 0.5 --extractor wide"],
  [24, "--rate 0.5 --extractor modified-toeplitz"],
  [24, "--rate 0.3 --extractor raz --seed-rate 0.8"],
  [28, `--rate 0.5 ${TOEPLITZ}`],
];

const DESIGNS = [["paper", "bin"], ["qkd", "bin"], ["paper", "npy"], ["paper", "csv"]];

/** The studies, by name. */
export const COMMAND_STUDIES: Record<string, () => Promise<void>> = {
  async streams() {
    await shell("head -c 1M /dev/urandom > seed.bin");
    head("source", "flags", "million samples a second", ...TITLES, ...BEFORE_TITLES);
    for (const [name, variants] of Object.entries(STREAMS)) {
      const source = SOURCES[name as keyof typeof SOURCES];
      await Deno.writeFile(`${SCRATCH}/source.bin`, fileOf(source));
      const job = `source.bin --stream --seed seed.bin ${source.flags}`;
      const results = await compare(variants.map((flags) => `${job} ${flags}`));
      for (const [i, { seconds, cells }] of results.entries()) {
        const flags = variants[i];
        row(name, flags && `\`${flags}\``, figure(source.samples / seconds / 1e6), ...cells);
      }
    }
  },

  async blocks() {
    head("source bits", "flags", ...TITLES, ...BEFORE_TITLES);
    for (const [power, flags] of BLOCKS) {
      const bytes = 2 ** power / 8;
      await shell(`head -c ${bytes} /dev/urandom > source.bin`);
      await shell(`head -c ${3 * bytes} /dev/urandom > seed.bin`);
      const [{ cells }] = await compare([`source.bin --seed seed.bin ${flags}`]);
      row(`2^${power}`, `\`${flags}\``, ...cells);
    }
  },

  async pass() {
    head("GiB through a pipe", "s", "peak MiB", "sha512sum, s");
    await shell("head -c 1G /dev/urandom > source.bin");
    const flags = `-n 2^33 -k 1e6 -m 512 --extractor wide --new-seed seed.bin --force`;
    const [ours] = await costsOf([() => timed(`extract ${flags}`, { feed: "cat source.bin" })], 3);
    const hashing = await secondsOf(() => shell("cat source.bin | sha512sum"));
    row("1", ...[ours.seconds, ours.mebibytes, hashing].map(figure));
  },

  async design() {
    head("workload", "design file", "MiB", "time with the file, over that without");
    await shell("head -c 128K /dev/urandom > source.bin; head -c 1M /dev/urandom > seed.bin");
    for (const [name, ending] of DESIGNS) {
      const [flags, file] = [flagsOf(WORKLOADS[name].options), `design.${ending}`];
      await shell(`${TREVISAN} design ${flags} -o ${file} --force`);
      const job = `extract source.bin ${flags} --seed seed.bin`;
      const [computed, loaded] = await costsOf(
        [job, `${job} --design-file ${file}`].map((args) => () => timed(args)),
      );
      const size = Deno.statSync(`${SCRATCH}/${file}`).size / 2 ** 20;
      row(name, `.${ending}`, figure(size), figure(loaded.seconds / computed.seconds));
    }
    head("greedy sets", "s");
    for (const sets of [512, 4096, 8192]) {
      const job = `design -n 8e6 -k 1.9e6 -m ${sets} --design greedy -o design.npy --force`;
      row(String(sets), figure((await timed(job)).seconds));
    }
  },
};
