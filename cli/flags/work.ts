/** The flags that say how much of the machine to use. None of them changes a result. */
import type { Option } from "commander";
import { KERNEL_CHOICES, type RunOptions } from "../../lib/extraction/mod.ts";
import { MAX_WORKERS } from "../../lib/support/mod.ts";
import { byteCount, whole } from "./numbers.ts";
import { chosen, parsed } from "./options.ts";

/** The values of `resourceOptions`. */
export type ResourceFlags = Pick<RunOptions, "workers" | "memory" | "kernel">;

/** `--workers`. */
export function workersOption(): Option {
  return parsed(
    "--workers <N>",
    "maximum number of worker threads (default: one per core, or none for a small job)",
    whole(1, MAX_WORKERS),
  );
}

/** `--workers`, `--memory` and `--kernel`. */
export function resourceOptions(): Option[] {
  return [
    workersOption(),
    parsed(
      "--memory <BYTES>",
      "memory limit, such as 8GiB, not counting Deno itself (default: three quarters of the memory of the machine or container)",
      byteCount,
    ),
    chosen(
      "--kernel <KIND>",
      "code that does the arithmetic of rsh and wide, and of the hashes in a stream; the output is the same. native is faster, but runs outside Deno's sandbox (default: auto, which is native if that was installed)",
      KERNEL_CHOICES,
    ),
  ];
}

/** The resources that some flags ask for. */
export function resourcesOf({ workers, memory, kernel }: ResourceFlags): ResourceFlags {
  return { workers, memory, kernel };
}
