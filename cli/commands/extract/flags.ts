import type { InputFlags } from "../../flags/input.ts";
import type { OutputFlags } from "../../flags/output.ts";
import type { ResourceFlags } from "../../flags/work.ts";

/** The values of the flags of `extract`. The error is a logarithm. */
export interface ExtractFlags extends InputFlags, OutputFlags, ResourceFlags {
  newSeed?: string;
  report?: string;
  maxTotalError?: number;
}
