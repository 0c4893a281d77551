// The check's kernels. This folder is AssemblyScript; `deno task kernels` compiles it.
export * from "./ones";
export * from "./tape";
export * from "./history";
