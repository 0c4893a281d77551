/** Files in and out. Nothing else in the library opens one. */
export {
  CONVERT_FORMATS,
  Encoder,
  isBinary,
  needsWholeBytes,
  OUTPUT_FORMATS,
  type OutputFormat,
  SEED_FORMATS,
} from "../formats/encode.ts";
export { INPUT_FORMATS, type ReadOptions } from "../formats/form.ts";
export { reporter } from "../formats/stored/report.ts";
export { BitFile } from "./bit_file.ts";
export { openReader } from "./input_file.ts";
export { ClosedPipe, type Output } from "./output.ts";
export { openOutput } from "./output_file.ts";
export { identityOf, isStdin, isStdout, targetOf } from "./paths.ts";
export { readPlanFile, readStoredSets } from "./stored.ts";
