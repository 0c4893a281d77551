/**
 * How jobs use many cores. It gives real times for this machine. It also runs each job as if there
 * were 16 cores, and estimates its time there from the processor seconds of its threads (Linux
 * only).
 */
import { LIBRARY, PROJECT } from "../scripts/native_build.ts";
import { PERMISSIONS } from "../scripts/permissions.ts";
import { SCRATCH, shell } from "./programs.ts";
import { fileOf, SOURCES } from "./sources.ts";
import { figure, head, row } from "./tables.ts";
import { BEFORE, costsOf, ROUNDS, timed } from "./whole_process.ts";
import { CORES, inTurns } from "./workloads.ts";

const PRETENDED = 16;
const POLL_MS = 20;
const ADC = `adc.bin --stream ${SOURCES["12-bit ADC"].flags} --extractor toeplitz`;
const MONITOR = "--health-tests --monitor 160000:-2048:2047";

const JOBS = {
  "uniform bytes": "bytes.bin --stream --rate 0.5",
  "ADC, three numbers": `${ADC} ${MONITOR}`,
  "ADC, four numbers": `${ADC} ${MONITOR}:90000`,
  "ADC, usual blocks": ADC,
  "ADC, long blocks": `${ADC} -n 1572864`,
  "one block, `toeplitz`": "bytes.bin -n 2^30 --rate 0.5 --extractor toeplitz",
  "one block, `rsh`": "bytes.bin -n 2^28 --rate 0.0625 -m 2^22 --error 2^-32",
};

/** The processor seconds of a process's threads that are alive, by their numbers. */
function* threadSeconds(pid: number): Generator<[number, number]> {
  try {
    for (const { name } of Deno.readDirSync(`/proc/${pid}/task`)) {
      const nanoseconds = parseInt(Deno.readTextFileSync(`/proc/${pid}/task/${name}/schedstat`));
      yield [Number(name), nanoseconds / 1e9];
    }
  } catch {
    // A thread has just ended, and the next look will see the others.
  }
}

/**
 * A stream goes no faster than its busiest thread. One block takes about the main thread's time and
 * that of the busiest other one.
 */
async function estimate(job: string, project: string): Promise<number> {
  const flags = [`--allow-ffi=${LIBRARY.replace(PROJECT, project)}`, ...PERMISSIONS];
  const program = ["--preload", `${SCRATCH}/pretend.js`, `${project}/cli/main.ts`];
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", ...flags, ...program, "extract", ...job.split(" ")],
    cwd: SCRATCH,
    stdout: "piped",
    stderr: "null",
  }).spawn();
  const seconds = new Map<number, number>();
  const timer = setInterval(() => {
    for (const [thread, used] of threadSeconds(child.pid)) seconds.set(thread, used);
  }, POLL_MS);
  await child.stdout.pipeTo(new WritableStream());
  const { success } = await child.status;
  clearInterval(timer);
  if (!success) return NaN;
  const main = seconds.get(child.pid)!;
  seconds.delete(child.pid);
  const other = Math.max(...seconds.values());
  return job.includes("--stream") ? Math.max(main, other) : main + other;
}

/** Prints the table. */
export async function scaling(): Promise<void> {
  await Deno.writeFile(
    `${SCRATCH}/adc.bin`,
    fileOf({ ...SOURCES["12-bit ADC"], samples: 2 ** 29 }),
  );
  await shell("head -c 1G /dev/urandom > bytes.bin; head -c 200M /dev/urandom > seed.bin");
  await Deno.writeTextFile(
    `${SCRATCH}/pretend.js`,
    `Object.defineProperty(navigator, "hardwareConcurrency", { value: ${PRETENDED} });`,
  );
  const before = BEFORE ? ["speed-up", `speed-up on ${PRETENDED} cores`] : [];
  head("job", `${CORES} cores, s`, "peak MiB", `${PRETENDED} cores, estimated s`, ...before);
  for (const [name, flags] of Object.entries(JOBS)) {
    const job = `${flags} --seed seed.bin`;
    const all = [PROJECT, ...BEFORE ? [BEFORE] : []];
    const paths = await inTurns(all.map((project) => () => estimate(job, project)), ROUNDS);
    // The other copy may not know the job's flags.
    const projects = all.filter((_, i) => paths[i] > 0);
    const [now, old] = await costsOf(
      projects.map((project) => () => timed(`extract ${job}`, { project })),
    );
    const ratios = old ? [old.seconds / now.seconds, paths[1] / paths[0]] : [];
    row(name, ...[now.seconds, now.mebibytes, paths[0], ...ratios].map(figure));
  }
}
