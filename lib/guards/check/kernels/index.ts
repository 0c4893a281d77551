// The check's kernels. This folder is AssemblyScript; `deno task kernels` compiles it.
export * from "./ones";
export { append, closestLag, cut } from "./tape";
export * from "./history";
export * from "./frequencies";
export { readBytes, readSamples, subtract } from "./samples";
export * from "./prediction";
export * from "./period";
export * from "./health";
export * from "./moments";
export * from "./monitor";
export * from "./patches";
