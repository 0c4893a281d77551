/**
 * `deno task bench [NAME...]`: the figures of docs/performance.md, as Markdown. A name is a workload, or
 * one of the studies below, or "all" but the longest. With none, it runs the workloads.
 */
import { commas } from "../lib/support/words.ts";
import { makePlan } from "../mod.ts";
import { ENTROPY_STUDIES } from "./entropy_studies.ts";
import {
  baselineSeconds,
  buildPrograms,
  SCRATCH,
  shell,
  TREVISAN,
  TREVISAN_ARGS,
} from "./programs.ts";
import { KERNEL_STUDIES } from "./kernel_studies.ts";
import { PEER_STUDIES } from "./peer_studies.ts";
import { REAL_STUDIES } from "./real_studies.ts";
import { LONG_STUDIES, SIZE_STUDIES } from "./size_studies.ts";
import { STREAM_STUDIES } from "./stream_studies.ts";
import { figure, head, row } from "./tables.ts";
import { flagsOf, wholeProcess } from "./whole_process.ts";
import {
  CORES,
  inTurns,
  medianSeconds,
  outputBitsOf,
  ready,
  warmSeconds,
  type Workload,
  WORKLOADS,
} from "./workloads.ts";

const half = (n: number): Workload => ({
  options: { inputBits: n, minEntropy: 0.75 * n, outputBits: n / 2, error: 1e-10 },
});

/** The mean seconds that `deno bench` gives a workload. */
async function benchSeconds(name: string): Promise<number> {
  const json = await shell(
    `cd "${import.meta.dirname}" && "${Deno.execPath()}" bench -R --json --filter '/^${name}$/'`,
  );
  return JSON.parse(json).benches[0].results[0].ok.avg / 1e9;
}

async function workloads(names: string[]): Promise<void> {
  head(
    "workload",
    "baseline, s",
    "warm, s",
    "ratio",
    "whole process, s",
    "ratio",
    "peak MiB",
    "warm kbit/s",
  );
  for (const name of names) {
    const workload = WORKLOADS[name];
    const plan = makePlan(workload.options);
    const bits = outputBitsOf(workload, plan);
    const before = await baselineSeconds(plan);
    const warm = await benchSeconds(name);
    const { seconds, mebibytes } = await wholeProcess(workload);
    // A shared machine drifts, so the baseline gets the better of two tries.
    const baseline = bits * Math.min(before, await baselineSeconds(plan));
    row(
      name,
      ...[
        baseline,
        warm,
        baseline / warm,
        seconds,
        baseline / seconds,
        mebibytes,
        bits / warm / 1000,
      ].map(figure),
    );
  }
}

const STUDIES: Record<string, () => Promise<void>> = {
  ...KERNEL_STUDIES,
  ...PEER_STUDIES,
  ...REAL_STUDIES,
  ...STREAM_STUDIES,
  ...ENTROPY_STUDIES,
  ...SIZE_STUDIES,

  /** The output rate against n, which `deno task figures` then draws. */
  async growth() {
    head("n, with m = n/2", "µs a bit", "baseline, µs a bit");
    const points = [];
    for (let power = 12; power <= 22; power += 2) {
      const workload = half(2 ** power);
      const plan = makePlan(workload.options);
      const ours = await warmSeconds(workload, CORES, power > 20 ? 1 : 3) / plan.outputBits;
      const baseline = await baselineSeconds(plan);
      points.push([plan.inputBits, Math.round(1 / ours), Math.round(1 / baseline)].join());
      row(`2^${power}`, figure(1e6 * ours), figure(1e6 * baseline));
    }
    const csv = ["inputBits,trevisan,baseline", ...points, ""].join("\n");
    await Deno.writeTextFile(new URL("../docs/figures/rate.csv", import.meta.url), csv);
  },

  async workers() {
    head("workload", "1 worker, s", "2 workers, s", "speed-up");
    for (const name of ["qkd", "large", "large-wide", "xor28"]) {
      const jobs = [1, 2].map((workers) => ready(WORKLOADS[name], workers));
      for (const job of jobs) await job.run();
      const [one, two] = await inTurns(jobs.map((job) => job.run), name === "qkd" ? 11 : 3);
      for (const job of jobs) await job.close();
      row(name, ...[one, two, one / two].map(figure));
    }
  },

  async startup() {
    head("command", "ms", "times Deno's own start");
    await shell(
      `: > empty.ts; head -c 512 /dev/urandom > tiny.bin; ${TREVISAN} seed -n 4096 --rate 0.5 -o tiny.seed`,
    );
    const commands = [
      "",
      "params -n 2^20 --rate 0.5",
      "extract tiny.bin --rate 0.5 --seed tiny.seed",
    ];
    // With no shell, whose own start would flatter the ratios.
    const times = await inTurns(
      commands.map((command) => () => {
        const args = command ? [...TREVISAN_ARGS, ...command.split(" ")] : ["run", "empty.ts"];
        if (
          !new Deno.Command(Deno.execPath(), { args, cwd: SCRATCH }).outputSync().success
        ) throw new Error(command);
      }),
      50,
    );
    commands.forEach((command, i) => {
      row(
        command ? `\`${command}\`` : "`deno run` of an empty file",
        figure(1000 * times[i]),
        figure(times[i] / times[0]),
      );
    });
  },

  async hardware() {
    const [seconds, width] = (await shell("./clmul")).split(" ").map(Number);
    const plan = makePlan(WORKLOADS.qkd.options);
    if (!seconds) {
      return console.log("\nThis processor has no carry-less multiply that clmul.c knows.");
    }
    head("qkd by", "s", "ns a coefficient and point, on one core");
    const terms = plan.outputBits * Math.ceil(plan.inputBits / 128) / CORES;
    const warm = await warmSeconds(WORKLOADS.qkd);
    row(
      `${width}-bit carry-less multiply, inner loop scaled up`,
      figure(terms * seconds),
      figure(1e9 * seconds),
    );
    row("trevisan, warm", figure(warm), figure(1e9 * warm / terms));
  },

  async memory() {
    head("stream, MiB", "s", "peak MiB");
    for (const times of [1, 4]) {
      const streamBytes = times * WORKLOADS.stream.streamBytes!;
      const { seconds, mebibytes } = await wholeProcess({ ...WORKLOADS.stream, streamBytes }, 1);
      row(commas(streamBytes / 2 ** 20), figure(seconds), figure(mebibytes));
    }
  },

  async design() {
    head("workload", "design file, MiB", "computing, s", "loading, s");
    for (const name of ["paper", "qkd"]) {
      const { seconds } = await wholeProcess(WORKLOADS[name]);
      const flags = flagsOf(WORKLOADS[name].options);
      await shell(`${TREVISAN} design ${flags} -o design.bin --force`);
      const stored =
        `${TREVISAN} extract source.bin ${flags} --seed rsh.seed --design-file design.bin | wc -c`;
      const size = Deno.statSync(`${SCRATCH}/design.bin`).size / 2 ** 20;
      row(name, ...[size, seconds, await medianSeconds(() => shell(stored))].map(figure));
    }
  },

  async text() {
    head("3e7 bits as", "whole process of `verify`, which reads them, s");
    await shell("head -c 3750000 /dev/urandom > text.bin");
    const forms = {
      "raw bytes": "cat",
      "0/1 text, wrapped": "basenc --base2msbf",
      "0/1 text, one a line": "basenc --base2msbf -w 1",
    };
    for (const [name, encode] of Object.entries(forms)) {
      await shell(`${encode} text.bin > text.txt`);
      row(name, figure(await medianSeconds(() => shell(`${TREVISAN} verify text.txt --rate 0.5`))));
    }
    head("a CSV file of a million rows like", "whole process of `convert`, s");
    for (const label of ["ok", '"ok"', '"o,k"']) {
      const rows = Array.from(
        { length: 1e6 },
        (_, i) => `${i / 1000},${label},${i * 7919 % 256}\n`,
      );
      await Deno.writeTextFile(`${SCRATCH}/table.csv`, rows.join(""));
      const convert = `${TREVISAN} convert table.csv --column 3 --sample-bits 8 | wc -c`;
      row(`\`${rows[1].trim()}\``, figure(await medianSeconds(() => shell(convert))));
    }
  },
};

const known = [...Object.keys(WORKLOADS), ...Object.keys(STUDIES)];
const names = Deno.args.includes("all")
  ? known.filter((name) => !LONG_STUDIES.includes(name))
  : Deno.args.length
  ? Deno.args
  : Object.keys(WORKLOADS);
if (names.some((name) => !known.includes(name))) {
  console.error(`Name any of: all ${known.join(" ")}`);
  Deno.exit(2);
}
await buildPrograms();
console.log(`Deno ${Deno.version.deno}, ${CORES} cores`);
if (names.some((name) => name in WORKLOADS)) {
  await workloads(names.filter((name) => name in WORKLOADS));
}
for (const name of names) await STUDIES[name]?.();
