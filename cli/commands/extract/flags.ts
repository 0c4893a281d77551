import type { InputFlags } from "../../flags/input.ts";
import type { OutputFlags } from "../../flags/output.ts";

/** The values of the flags of `extract`. The error is a logarithm. */
export interface ExtractFlags extends InputFlags, OutputFlags {
  newSeed?: string;
  workers?: number;
  memory?: number;
  report?: string;
  maxTotalError?: number;
}
