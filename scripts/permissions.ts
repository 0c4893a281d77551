/** What the command is allowed to do. It gets no permission to use the network or to run other programs. */
export const PERMISSIONS: readonly string[] = [
  "--allow-read",
  "--allow-write",
  "--allow-env",
  "--allow-sys=systemMemoryInfo",
];
