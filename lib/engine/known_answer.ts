/** The test that the native kernel must pass each time that it is loaded. */
import { bytesFor } from "../base/bits.ts";
import { finish } from "../base/steps.ts";
import type { UniversalPlan } from "../base/types/plan.ts";
import { Workspace } from "../guards/check/workspace.ts";
import type { Routines } from "../native/routines.ts";
import type { Field } from "./field/field.ts";
import { NativeField } from "./field/native_field.ts";
import { Machine, PLANE } from "./machine.ts";
import { type Halving, NativeHash } from "./product/native_hash.ts";
import { WordTransform } from "./product/word_transform.ts";

/**
 * One modulus for each piece of code in kernel.c. For each number of words, it has three or five terms, and
 * they end within the first word or beyond it. With two to four words, reductions are also delayed or not, and a field may end one bit past a word. The test needs no irreducible ones.
 */
const MODULI = [1, 2, 3, 4, 5, 6, 7].flatMap((words) => {
  const delays = words > 1 && words <= 4;
  const l = 64 * words - (delays ? 53 : words % 4);
  const near = [[l, 15, 0], [l - 7, 11, 10, 3, 0]];
  const far = [[64 * words - 1, 32 * words, 0], [64 * words, 32 * words, 32 * words - 27, 3, 0]];
  const delayed = delays ? [[64 * words - 9, 54, 20, 3, 0], [64 * words - 63, 31, 0]] : [];
  return words === 1 ? near : [...near, ...far, ...delayed];
});

/** What `checksumOf` gives for the WebAssembly kernel. A test makes sure of that. */
export const KNOWN_ANSWER = 1793991358;

/** Puts fixed data through every operation of a field. Returns where the l planes of the result are. */
function exercise(field: Field, data: number, dataBytes: number): number {
  const { machine, slabBytes, degree } = field;
  const starts = machine.allocate(4 * 128);
  for (let i = 0; i < 128; i++) machine.words[starts / 4 + i] = 59 * i;
  const table = field.table(1);
  const [a, b] = [table.vector.at, table.vector.at + slabBytes];
  const readers = [false, true].map((order) => field.runReader(data, dataBytes, starts, order));
  readers[0].prepare();
  readers[0].read(a, 0);
  readers[1].read(b, 77);
  // A second call undoes the first, so that the data is the same for the next field.
  readers[0].prepare();

  const short = field.constant(0x5deece66dn);
  field.butterflies(a, b, slabBytes, short, false);
  for (let bit = 0; bit < 7; bit += 1 + bit) {
    field.swapLanes(a, b, slabBytes, bit);
    field.addLanes(a, b, slabBytes, 3 << bit, 0, 1 << bit);
    field.addLanes(b, b, slabBytes, 2 << bit, 1 << bit, 1 << bit);
  }
  field.butterflies(a, b, slabBytes, field.constant(5n << BigInt(degree - 3)), true);
  field.laneButterflies(a, b, slabBytes, 3, short, true);
  field.scale(a, short, 2 * slabBytes);
  field.scale(b, field.constant(7n << BigInt(degree >> 1)));
  table.seal();
  const result = field.vector(1);
  for (const slab of [0, 1]) table.read(result, slab, 7, 128);
  field.multiply(result.at, result.at, result.at + slabBytes);
  field.add(result.at, result.at + slabBytes, slabBytes);
  return field.toPlanes(result.at);
}

/** A checksum with one more word in it. */
function mixed(sum: number, word: number): number {
  return Math.imul(sum ^ sum >>> 15 ^ word, 0x2c1b3c6d) + 1;
}

/** A checksum of fixed work in the fields that `makeField` gives. */
export function checksumOf(makeField: (machine: Machine, modulus: number[]) => Field): number {
  const machine = Machine.borrow();
  const dataBytes = 1024;
  const data = machine.allocate(dataBytes);
  let sum = 1;
  const mix = (word: number): number => sum = mixed(sum, word);
  for (let i = 0; i < dataBytes / 4; i++) machine.words[data / 4 + i] = mix(i);
  for (const modulus of MODULI) {
    const planes = exercise(makeField(machine, modulus), data, dataBytes);
    for (let at = planes; at < planes + modulus[0] * PLANE; at += 4) mix(machine.words[at / 4]);
  }
  machine.giveBack();
  return sum;
}

/** One hash for each piece of code in toeplitz.c: the kind, n, m, the seed's bits, and the columns of a leaf. */
const HASHES = [
  ["toeplitz", 2003, 921, 2923, 4],
  ["modified-toeplitz", 2400, 960, 2399, 3],
  ["circulant", 946, 883, 947, 2],
] as const;
/** The blocks of each, which fill whole vectors and a part of one. */
const BLOCKS = 9;

/** What `hashChecksumOf` gives for the plain implementation. A test makes sure of that. */
export const KNOWN_HASHES = -291830847;

/** A checksum of the outputs that `hash` gives for fixed blocks. */
export function hashChecksumOf(
  hash: (
    plan: UniversalPlan,
    seed: Uint8Array,
    blocks: Uint8Array,
    leafColumns: number,
  ) => Uint8Array,
): number {
  let sum = 1;
  const bytes = (length: number): Uint8Array =>
    new Uint8Array(length).map((_, i) => (sum = mixed(sum, i)) >> 20);
  for (const [kind, inputBits, outputBits, seedBits, leafColumns] of HASHES) {
    const plan = {
      profile: "native",
      extractor: { kind },
      inputBits,
      outputBits,
      seedBits,
    } as UniversalPlan;
    const output = hash(
      plan,
      bytes(bytesFor(seedBits)),
      bytes(BLOCKS * bytesFor(inputBits)),
      leafColumns,
    );
    sum = output.reduce(mixed, sum);
  }
  return sum;
}

/** That checksum for the native kernel. */
export function nativeHashChecksum(routines: Routines): number {
  return hashChecksumOf((plan, seed, blocks, leafColumns) => {
    const machine = Machine.borrow();
    const halving: Halving = {
      depth: 3,
      leafRows: 2,
      leafColumns,
      blocks: BLOCKS,
      seconds: 0,
      sumBytes: 8 * 27 * 5,
    };
    const hash = new NativeHash(machine, plan, seed, halving, routines);
    const output = new Uint8Array(BLOCKS * bytesFor(plan.outputBits));
    Array.from(hash.build());
    Array.from(hash.multiply(blocks, BLOCKS, output));
    machine.giveBack();
    return output;
  });
}

/** Whether the native kernel multiplies four groups of a matrix as WebAssembly does. */
function matrixAgrees(routines: Routines): boolean {
  const machine = Machine.borrow();
  const [rows, size] = [32, 32 * 64];
  const [data, own, expected, tables] = [4 * size, size, size, 2 ** 17].map((n) =>
    machine.allocate(n)
  );
  for (let i = 0, sum = 1; i < size; i++) machine.words[data / 4 + i] = sum = mixed(sum, i);
  routines.multiply_groups(machine.bytes, own, data, size, rows, data, 4, tables);
  for (let at = data; at < data + 4 * size; at += size) {
    machine.kernels.multiplyGroup(expected, at, rows, at, tables);
  }
  const agrees = machine.bytes.subarray(own, own + size)
    .every((byte, i) => byte === machine.bytes[expected + i]);
  machine.giveBack();
  return agrees;
}

/** Whether its transform gives the middle of a short product, as shifts and additions do. */
function transformAgrees(routines: Routines): boolean {
  const machine = Machine.borrow();
  const transform = new WordTransform(machine, routines, 11);
  const [weights, spectrum] = [transform.allocate(), transform.allocate()];
  const [long, short] = [3n ** 1292n, 7n ** 364n];
  const writer = (value: bigint) => (at: number): void => {
    for (let rest = value; rest; rest >>= 32n, at += 4) {
      machine.words[at / 4] = Number(rest & 0xffffffffn);
    }
  };
  finish(transform.form(weights, 2048, writer(long)));
  finish(transform.polynomial(spectrum, 1024, writer(short)));
  transform.multiplyAdd(weights, weights, spectrum);
  const at = finish(transform.back(weights, 1024));
  const product = [...short.toString(2)].reduce((sum, bit) => sum << 1n ^ (+bit ? long : 0n), 0n);
  const agrees = machine.words.subarray(at / 4, at / 4 + 32)
    .every((word, i) => word === Number(BigInt.asIntN(32, product >> BigInt(1024 + 32 * i))));
  machine.giveBack();
  return agrees;
}

/** Whether it takes the check's sums and fingerprints, and finds its lags and pieces, as WebAssembly does. */
function checkAgrees(routines: Routines): boolean {
  const workspace = Workspace.borrow();
  const { kernels, bytes } = workspace;
  const words = workspace.words(1024);
  for (let i = 0, sum = 1; i < words.length; i++) words[i] = sum = mixed(sum, i);
  words.copyWithin(40, 10, 20);
  const tape = words.byteOffset;
  const probes = workspace.words(16);
  probes.set(probes.map((_, i) => tape + 64 + 7 * i));
  const room = workspace.allocate(2048);
  const [own, expected] = [true, false].map((isNative) => {
    const figures = workspace.words(320);
    const [gauged, sums, lag, count, ends, prints] = [0, 512, 768, 772, 776, 1024].map((at) =>
      figures.byteOffset + at
    );
    const gauging = [gauged, room, tape, 3, 104, 13, 0, 99, 1, 75] as const;
    const distances = [sums, probes.byteOffset, 48, room] as const;
    const search = [tape, 1301, 2, 1200] as const;
    const cutting = [ends, tape, 69, 9000, 200, 777] as const;
    const printing = [prints, tape, tape, 69, ends, 8] as const;
    if (isNative) {
      routines.gauge_sums(bytes, ...gauging);
      routines.add_distances(bytes, ...distances);
      routines.closest_lag(bytes, lag, ...search);
      routines.cut(bytes, count, room, ...cutting);
      routines.fingerprint(bytes, ...printing);
    } else {
      kernels.gaugeSums(...gauging);
      kernels.addDistances(...distances);
      figures[192] = kernels.closestLag(...search);
      figures[193] = kernels.cut(...cutting);
      kernels.fingerprint(...printing);
    }
    return figures.join();
  });
  workspace.giveBack();
  return own === expected;
}

/** The whole test. */
export function givesKnownAnswers(routines: Routines): boolean {
  const answer = checksumOf((machine, modulus) => new NativeField(machine, modulus, routines));
  return answer === KNOWN_ANSWER && nativeHashChecksum(routines) === KNOWN_HASHES &&
    matrixAgrees(routines) && transformAgrees(routines) && checkAgrees(routines);
}
