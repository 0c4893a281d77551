/** Files in and out. Nothing else in the library opens one. */
export {
  CONVERT_FORMATS,
  Encoder,
  isBinary,
  needsWholeBytes,
  OUTPUT_FORMATS,
  type OutputFormat,
} from "../formats/encode.ts";
export {
  assertReading,
  flagsOf,
  readingOf,
  type SeedOptions,
  SOURCE_OPTIONS,
  type SourceOptions,
} from "../formats/options.ts";
export { type Report, reportedOf, reporter } from "../stored/report.ts";
export { BitSource, type ByteFile } from "../formats/bit_source.ts";
export { openFile } from "./input_file.ts";
export { endingSignals } from "./platform.ts";
export { ClosedPipe, type Output } from "./output.ts";
export { StreamOutput } from "./stream_output.ts";
export { openOutput } from "./output_file.ts";
export { identityOf, isStdin, isStdout, targetOf } from "./paths.ts";
export { readPlanBytes, readPlanFile, readStoredSets } from "./stored.ts";
export { StdinReader } from "./stdin_reader.ts";
