/** One run, from a source and options to bits, warnings and a report. */
export type { SeedFiles } from "./read_seed.ts";
export {
  missingLength,
  planAlone,
  planOptionsOf,
  statedInputBits,
  statedPlan,
  warnOfError,
} from "./planning.ts";
export { type GivenSource, type SourceContext, sourceOf } from "./source.ts";
export { assertUnread } from "./packed_bytes.ts";
export { assertStreamOptions, type Settings } from "./settings.ts";
export { type Reporter, reporterOf } from "./reporter.ts";
export { prepareRun } from "./prepare_run.ts";
export { Extraction } from "./extraction.ts";
export { assertPullable, OutputPieces } from "./output_pieces.ts";
export { assertUniformSeed } from "./seeding.ts";
export { BARE_REQUEST, COMMAND, type Door, USUAL } from "./doors.ts";
