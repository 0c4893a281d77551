/** Files in and out. Nothing else in the library opens one. */
export {
  CONVERT_FORMATS,
  encoded,
  Encoder,
  isBinary,
  needsWholeBytes,
  type OutputFormat,
} from "../formats/encode.ts";
export {
  assertReading,
  readingOf,
  type SeedOptions,
  type SourceOptions,
} from "../formats/options.ts";

export { BitSource } from "../formats/bit_source.ts";
export type { ByteFile } from "../formats/byte_file.ts";
export { openFile } from "./input_file.ts";
export { endingSignals, seemsClosed, streamInfo } from "./platform.ts";
export { ClosedPipe, type Output, WriteError } from "./output.ts";
export { StreamOutput } from "./stream_output.ts";
export { openOutput } from "./output_file.ts";
export {
  assertDistinct,
  assertDistinctRoles,
  identityOf,
  isStdin,
  isStdout,
  ROLES,
  targetOf,
} from "./paths.ts";
export { readPlanBytes } from "./stored.ts";
export { type Line, StdinReader } from "./stdin_reader.ts";
export { ARRAY_TYPES, type SampleArray } from "../formats/arrays.ts";
export { ReportFile } from "./report_file.ts";
export { BlockWriter } from "./block_writer.ts";
