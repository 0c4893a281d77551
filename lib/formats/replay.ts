/** Reading a file a second time, even if it is a pipe. */
import type { ByteFile } from "./bit_source.ts";

/** The most of a pipe that is kept. */
const MOST_KEPT_BYTES = 2 ** 26;

/** The same file, but one that has a `replay` unless it turns out to be a long pipe. */
export function replayable(file: ByteFile): ByteFile {
  if (file.size !== undefined || file.replay) return file;
  const parts: Uint8Array[] = [];
  let kept = 0;

  async function* chunks(isFirst: boolean): ByteFile["chunks"] {
    for (let next = 0;;) {
      if (next < parts.length) {
        const copy = parts[next++].slice();
        try {
          yield copy;
        } finally {
          copy.fill(0);
        }
      } else if (kept >= MOST_KEPT_BYTES) {
        // The first reading goes on without a copy. A later one ends here, and so may find too few bits.
        if (isFirst) yield* file.chunks;
        return;
      } else {
        const { done, value } = await file.chunks.next();
        if (done) return;
        parts.push(value.slice());
        kept += value.length;
      }
    }
  }

  return {
    ...file,
    chunks: chunks(true),
    replay: () => chunks(false),
    close() {
      for (const part of parts) part.fill(0);
      file.chunks.return().catch(() => {});
    },
  };
}

/** A file from its start again, if that can be had. */
export async function reopened(file: ByteFile): Promise<ByteFile | undefined> {
  const chunks = file.replay?.() ?? (file.size === undefined ? undefined : await file.again?.());
  return chunks &&
    {
      name: file.name,
      kind: file.kind,
      size: file.size,
      again: file.replay ? undefined : file.again,
      chunks,
    };
}
