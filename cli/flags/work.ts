/** The flags that say how much of the machine to use. None of them changes a result. */
import type { Option } from "commander";
import { MAX_WORKERS } from "../../lib/support/mod.ts";
import { byteCount, whole } from "./numbers.ts";
import { parsed } from "./options.ts";

/** `--workers`. */
export function workersOption(): Option {
  return parsed(
    "--workers <N>",
    "the most threads to use (default: all cores, or none for a small job)",
    whole(1, MAX_WORKERS),
  );
}

/** `--memory`. */
export function memoryOption(): Option {
  return parsed(
    "--memory <BYTES>",
    "the most memory to use besides Deno's own, like 8GiB (default: 3/4 of the machine's or container's)",
    byteCount,
  );
}
