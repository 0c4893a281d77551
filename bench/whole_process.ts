/** A workload through the command line, from the start of Deno to the last byte. */
import { makePlan, makeSeed, type PlanOptions } from "../mod.ts";
import { SCRATCH, shell, TREVISAN } from "./programs.ts";
import { CORES, medianSeconds, type Workload } from "./workloads.ts";

const FLAGS: Record<string, string> = {
  inputBits: "-n",
  minEntropy: "-k",
  outputBits: "-m",
  bitError: "--bit-error",
};

/** The same options as flags. */
export function flagsOf(options: PlanOptions): string {
  return Object.entries(options).map(([name, value]) => `${FLAGS[name] ?? `--${name}`} ${value}`)
    .join(" ");
}

/** The median seconds of `least` runs or more, and the most resident memory in MiB. */
export async function wholeProcess(
  { options, streamBytes }: Workload,
  least = 3,
): Promise<{ seconds: number; mebibytes: number }> {
  const plan = makePlan(options);

  await Deno.writeFile(`${SCRATCH}/seed.bin`, makeSeed(plan));
  await shell(`head -c ${streamBytes ?? Math.ceil(plan.inputBits / 8)} /dev/urandom > source.bin`);
  const extract = `env time -f %M -o peak ${TREVISAN} extract ${flagsOf(options)} --seed seed.bin`;
  let mebibytes = 0;
  const seconds = await medianSeconds(async () => {
    await shell(
      streamBytes
        ? `cat source.bin | ${extract} --stream --workers ${CORES} | wc -c`
        : `${extract} source.bin | wc -c`,
    );
    mebibytes = Math.max(mebibytes, Number(await Deno.readTextFile(`${SCRATCH}/peak`)) / 1024);
  }, least);
  return { seconds, mebibytes };
}
