/** Files in and out. Nothing else in the library opens one. */
export { Encoder, OUTPUT_FORMATS, type OutputFormat } from "../formats/encode.ts";
export { INPUT_FORMATS, type ReadOptions } from "../formats/form.ts";
export { reporter } from "../formats/stored/report.ts";
export { BitFile } from "./bit_file.ts";
export { identityOf, isStdin, openReader } from "./input_file.ts";
export { ClosedPipe, isStdout, openOutput, type Output } from "./output_file.ts";
export { readPlanFile, readStoredSets } from "./stored.ts";
