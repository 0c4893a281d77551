// The check's kernels. This folder is AssemblyScript; `deno task kernels` compiles it.
export * from "./ones";
export { append, closestLag, cut } from "./tape";
export * from "./history";
export * from "./frequencies";
export { readBytes, readSamples, subtract } from "./samples";
export * from "./prediction";
export * from "./period";
export * from "./health";
export { gaugeSums, moments } from "./gauge";
export * from "./monitor";
export * from "./patches";
export * from "./signal";
