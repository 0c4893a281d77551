/** Tells one version of the C code from another, so that a library built from an older one is never used. */

/** The C files that are compiled once for each variant. */
export const ROUTINE_FILES: readonly string[] = [
  "kernel.c",
  "toeplitz.c",
  "matrix.c",
  "transform.c",
  "gauge.c",
  "lags.c",
  "pieces.c",
];

/** All the C files, which lie beside this one. */
const SOURCES = [...ROUTINE_FILES, "words.h", "variants.c", "vector.h", "visible.h"];

/** The FNV-1a checksum of the C files. It leaves out carriage returns, which git may add on Windows. */
export function digestOfSources(read: (file: URL) => Uint8Array): number {
  let digest = 0x811c9dc5;
  for (const name of SOURCES) {
    const bytes = read(new URL(name, import.meta.url));
    // This runs at every start, before V8 has compiled it, and an iterator would take several times as long.
    for (let i = 0; i < bytes.length; i++) {
      if (bytes[i] !== 13) digest = Math.imul(digest ^ bytes[i], 0x01000193);
    }
  }
  return digest >>> 0;
}
