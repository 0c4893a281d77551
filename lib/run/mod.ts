/** One run, from a source and options to bits, warnings and a report. */
export { openSeed, readSeed, type Seed, type SeedFiles } from "./read_seed.ts";
