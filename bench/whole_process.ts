/** A workload through the command line, from the start of Deno to the last byte. */
import { type AnyPlanOptions, makePlan, makeSeed } from "../mod.ts";
import { SCRATCH, shell, TREVISAN, TREVISAN_WITH_FFI } from "./programs.ts";
import { CORES, medianSeconds, type Workload } from "./workloads.ts";

const FLAGS: Record<string, string> = {
  inputBits: "-n",
  minEntropy: "-k",
  outputBits: "-m",
  bitError: "--bit-error",
};

/** The same options as flags. */
export function flagsOf(options: AnyPlanOptions): string {
  return Object.entries(options).map(([name, value]) => `${FLAGS[name] ?? `--${name}`} ${value}`)
    .join(" ");
}

/** One run of a subcommand, fed by a shell command if given: its seconds and most resident memory. */
export async function timed(
  args: string,
  feed?: string,
  command: string = TREVISAN,
): Promise<{ seconds: number; mebibytes: number }> {
  const start = performance.now();
  await shell(`${feed ? `${feed} | ` : ""}env time -f %M -o peak ${command} ${args} | wc -c`);
  const seconds = (performance.now() - start) / 1000;
  return { seconds, mebibytes: Number(await Deno.readTextFile(`${SCRATCH}/peak`)) / 1024 };
}

/** Makes a workload's files, and returns a function that runs it once, with any more flags. */
export async function wholeRunner(
  { options, streamBytes }: Workload,
): Promise<(more?: string, kernel?: Workload["kernel"]) => ReturnType<typeof timed>> {
  const plan = makePlan(options);
  const seed = `${plan.extractor.kind}.seed`;
  await Deno.writeFile(`${SCRATCH}/${seed}`, makeSeed(plan));
  await shell(`head -c ${streamBytes ?? Math.ceil(plan.inputBits / 8)} /dev/urandom > source.bin`);
  const extract = `extract ${flagsOf(options)} --seed ${seed}`;
  return (more = "", kernel = "wasm") => {
    const command = kernel === "native" ? TREVISAN_WITH_FFI : TREVISAN;
    const flags = `${more} --kernel ${kernel}`;
    return streamBytes
      ? timed(`${extract} --stream --workers ${CORES} ${flags}`, "cat source.bin", command)
      : timed(`${extract} source.bin ${flags}`, undefined, command);
  };
}

/** The median seconds of `least` runs or more, and the most resident memory in MiB. */
export async function wholeProcess(
  workload: Workload,
  least = 3,
): Promise<{ seconds: number; mebibytes: number }> {
  const run = await wholeRunner(workload);
  let mebibytes = 0;
  const seconds = await medianSeconds(
    async () => mebibytes = Math.max((await run()).mebibytes, mebibytes),
    least,
  );
  return { seconds, mebibytes };
}
