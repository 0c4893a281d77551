/** The flags that say how much of the machine to use. None of them changes a result. */
import type { Option } from "commander";
import { MAX_WORKERS } from "../../lib/support/mod.ts";
import { byteCount, whole } from "./numbers.ts";
import { parsed } from "./options.ts";

/** `--workers`. */
export function workersOption(): Option {
  return parsed(
    "--workers <N>",
    "maximum number of worker threads (default: one per core, or none for a small job)",
    whole(1, MAX_WORKERS),
  );
}

/** `--memory`. */
export function memoryOption(): Option {
  return parsed(
    "--memory <BYTES>",
    "memory limit, such as 8GiB, not counting Deno itself (default: three quarters of the memory of the machine or container)",
    byteCount,
  );
}
