/** How much memory a job may use if nobody has said. */

/** The share of the machine's, or the container's, that a job takes. */
const SHARE = 0.75;
/** What is assumed where nothing tells, as in a page. */
const UNKNOWN_BYTES = 2 ** 32;
/** The runtime's own, which a job's figure leaves out. */
const RUNTIME_BYTES = 2 ** 27;

/** The file with a control group's limit, in the unified hierarchy and in the older one. */
const LIMIT_FILES: Record<string, string> = { "": "/memory.max", memory: "/memory.limit_in_bytes" };

/**
 * The lowest limit of this process's control groups and of all above them. Slurm, for one, sets it on a parent.
 * `read` gives a file's text, or nothing.
 */
export function controlGroupBytes(read: (path: string) => string | undefined): number {
  let least = Infinity;
  for (
    const [, controllers, path] of read("/proc/self/cgroup")?.matchAll(/^\d+:([^:\n]*):(.*)$/gm) ??
      []
  ) {
    const controller = controllers.split(",").find((name) => name in LIMIT_FILES);
    if (controller === undefined) continue;
    const folders = path.split("/");
    for (let depth = folders.length; depth > 0; depth--) {
      const folder = `/sys/fs/cgroup/${controller}/${folders.slice(0, depth).join("/")}`;
      least = Math.min(
        least,
        Number(read((folder + LIMIT_FILES[controller]).replace(/\/+/g, "/"))) || Infinity,
      );
    }
  }
  return least;
}

interface Process {
  env: Record<string, string | undefined>;
  constrainedMemory?(): number | undefined;
  getBuiltinModule?(name: "node:fs"): { readFileSync(path: string, encoding: "utf8"): string };
  getBuiltinModule?(name: "node:os"): { totalmem(): number };
  getBuiltinModule?(name: "node:v8"): { getHeapStatistics(): { heap_size_limit: number } };
}

/** A system file, where that can be read without a prompt. Deno opens these only to a program with every permission. */
function systemFile(process: Process, path: string): string | undefined {
  const needed = ["read", "write", "net", "env", "sys", "run", "ffi"] as const;
  const mayRead = typeof Deno === "undefined" ||
    needed.every((name) => Deno.permissions.querySync({ name }).state === "granted");
  try {
    return mayRead ? process.getBuiltinModule!("node:fs").readFileSync(path, "utf8") : undefined;
  } catch {
    return undefined;
  }
}

/** What Slurm says that it gave this job, which needs no such permission. */
function slurmBytes({ env }: Process): number {
  if (
    typeof Deno !== "undefined" && Deno.permissions.querySync({ name: "env" }).state !== "granted"
  ) return Infinity;
  const { SLURM_MEM_PER_NODE: node, SLURM_MEM_PER_CPU: each, SLURM_CPUS_ON_NODE: cpus } = env;
  return 2 ** 20 * (Number(node) || Number(each) * Number(cpus) || Infinity);
}

function machineBytes(): number {
  const { process } = globalThis as { process?: Process };
  if (!process?.getBuiltinModule) return UNKNOWN_BYTES;
  return Math.min(ownBytes(process as Required<Process>), slurmBytes(process));
}

/** The machine's memory, or the limit of the process's container. */
function ownBytes(process: Required<Process>): number {
  const mayAsk = typeof Deno === "undefined" ||
    Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" }).state === "granted";
  // The runtime sizes its heap at half of the memory that it finds, or less.
  if (!mayAsk) return 2 * process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
  const container = Math.min(
    process.constrainedMemory?.() || Infinity,
    controlGroupBytes((path) => systemFile(process, path)),
  );
  return Math.min(container, process.getBuiltinModule("node:os").totalmem());
}

/** The bytes for a job. */
export function defaultMemory(): number {
  return Math.floor(SHARE * Math.max(RUNTIME_BYTES / 2, machineBytes() - RUNTIME_BYTES));
}
