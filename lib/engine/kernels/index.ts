// The kernels' entry point. This folder is AssemblyScript; `deno task kernels` compiles it.
export { transpose } from "./unrolled";
export {
  add,
  addLanes,
  clear,
  copy,
  copyPlanes,
  dot,
  placePlanes,
  reverseBits,
  reverseBytes,
  swap,
  swapLanes,
} from "./planes";
export * from "./field";
export { joinRuns, sliceElements, sliceRuns, spreadRows } from "./runs";
export * from "./sub_seeds";
export * from "./indices";
export * from "./walk";
export * from "./buckets";
export * from "./matrix";
export * from "./direct";
export * from "./product";
export * from "./taylor";
export * from "./squares";
export * from "./polynomials";
