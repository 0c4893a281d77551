// Written by `deno task kernels`. Do not edit.

/** The digest of the C files, for a program that cannot read them. */
export const NOTED_DIGEST = 211149882;
