/** How much memory a job may use if nobody has said. */

/** The share of the machine's, or the container's, that a job takes. */
const SHARE = 0.75;
/** What is assumed where nothing tells, as in a page. */
const UNKNOWN_BYTES = 2 ** 32;
/** The runtime's own, which a job's figure leaves out. */
const RUNTIME_BYTES = 2 ** 27;

interface Process {
  constrainedMemory?(): number | undefined;
  getBuiltinModule?(name: "node:os"): { totalmem(): number };
  getBuiltinModule?(name: "node:v8"): { getHeapStatistics(): { heap_size_limit: number } };
}

function machineBytes(): number {
  const { process } = globalThis as { process?: Process };
  if (!process?.getBuiltinModule) return UNKNOWN_BYTES;
  const mayAsk = typeof Deno === "undefined" ||
    Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" }).state === "granted";
  // The runtime sizes its heap at half of the memory that it finds, or less.
  if (!mayAsk) return 2 * process.getBuiltinModule("node:v8").getHeapStatistics().heap_size_limit;
  const container = process.constrainedMemory?.() || Infinity;
  return Math.min(container, process.getBuiltinModule("node:os").totalmem());
}

/** The bytes for a job. */
export function defaultMemory(): number {
  return Math.floor(SHARE * Math.max(RUNTIME_BYTES / 2, machineBytes() - RUNTIME_BYTES));
}
