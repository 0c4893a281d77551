/** Memory that threads share. */

/** Whether threads can share memory here. In a page they can only under cross-origin isolation. */
export const CAN_SHARE: boolean = typeof SharedArrayBuffer !== "undefined";

/** Buffers between these sizes are used again, since new pages can cost more than hashing them. */
const LEAST_KEPT_BYTES = 2 ** 14;
const MOST_KEPT_BYTES = 2 ** 24;
/** As many as one job takes: for its seed and for its source. */
const MOST_KEPT = 2;

/** They are all zero, and the shortest is first. */
let kept: ArrayBufferLike[] = [];

/** Zeroed bytes that workers can share, where there can be workers. */
export function sharedBytes(length: number): Uint8Array {
  const i = length < LEAST_KEPT_BYTES ? -1 : kept.findIndex((each) => each.byteLength >= length);
  if (i >= 0) return new Uint8Array(kept.splice(i, 1)[0], 0, length);
  return CAN_SHARE ? new Uint8Array(new SharedArrayBuffer(length)) : new Uint8Array(length);
}

/** Whether workers can read some bytes where they lie. */
export function isShared(bytes: Uint8Array): boolean {
  return CAN_SHARE && bytes.buffer instanceof SharedArrayBuffer;
}

/** Clears bytes that start their buffer. V8 fills shared memory an element at a time, so it takes wide ones. */
export function wipe(bytes: Uint8Array): void {
  const words = new BigInt64Array(bytes.buffer, bytes.byteOffset, Math.floor(bytes.length / 8));
  bytes.fill(0, words.fill(0n).byteLength);
}

/** Clears some bytes. If `sharedBytes` gave them, it may give them again, so they must not be used afterwards. */
export function release(bytes: Uint8Array): void {
  wipe(bytes);
  const size = bytes.buffer.byteLength;
  if (isShared(bytes) !== CAN_SHARE || size < LEAST_KEPT_BYTES || size > MOST_KEPT_BYTES) return;
  kept = [...kept, bytes.buffer].sort((a, b) => a.byteLength - b.byteLength).slice(-MOST_KEPT);
}
