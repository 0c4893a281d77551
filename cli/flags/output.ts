/** The flags that say where to write, and how. */
import type { Option } from "commander";
import type { OutputFormat } from "../../lib/files/mod.ts";
import { chosen, named, plain } from "./options.ts";

/** The values of the flags. */
export interface OutputFlags {
  output?: string;
  outputFormat?: OutputFormat;
  force?: boolean;
}

/** `-o` and `--force`. */
export function outputOptions(): Option[] {
  return [
    named("-o, --output <FILE>", "file to write (default: standard output)"),
    plain("--force", "overwrite existing files (an input file is never overwritten)"),
  ];
}

/** `--output-format`. */
export function outputFormatOption(formats: readonly OutputFormat[]): Option {
  return chosen("--output-format <FORMAT>", "format of the output (default: raw)", formats);
}
