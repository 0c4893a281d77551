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
    named("-o, --output <FILE>", "where to write; standard output unless named"),
    plain("--force", "overwrite files that exist, but never an input"),
  ];
}

/** `--output-format`. */
export function outputFormatOption(formats: readonly OutputFormat[]): Option {
  return chosen("--output-format <FORM>", "form of the output; raw unless named", formats);
}
