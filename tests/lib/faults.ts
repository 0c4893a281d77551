/** Healthy ADCs, and faults that strike one for a while. All are seeded. */
import { normal, packed, uniform } from "./sources.ts";

/** By name: the bits of a sample, a true claim for one, a block's bits, and the noise's deviation, memory and mean. */
export const ADCS = {
  "12 bits": [12, 9, 16384, 300, 0, 0],
  "12 bits, filtered": [12, 9.4, 16384, 300, 0.4, 2048],
  "12 bits, a low claim": [12, 7, 16384, 300, 0, 0],
  "12 bits, long blocks": [12, 9, 300_000, 300, 0, 0],
  "8 bits": [8, 5, 16384, 20, 0, 128],
  "8 bits, short blocks": [8, 5.5, 2048, 20, 0, 0],
  "16 bits": [16, 12, 16384, 3000, 0, 0],
};

/** By name: given the deviation and a generator, the faulty value from the index, the healthy values and the faulty ones. */
export const FAULTS = {
  "a dead laser": (deviation, next) => () => deviation / 10 * normal(next),
  "a weak laser": (deviation, next) => () => deviation / 3.6 * normal(next),
  "a stuck value": () => () => 17,
  "a tone": (deviation, next) => (i) =>
    deviation * (1.41 * Math.sin(0.83 * i) + 0.02 * normal(next)),
  "a tone at a quarter of the rate": (deviation, next) => (i) =>
    deviation * (1.41 * Math.sin(1.571 * i) + 0.1 * normal(next)),
  "five tones": (deviation, next) => (i) =>
    deviation *
    [0.3, 0.9, 1.6, 2.2, 2.8].reduce(
      (sum, step) => sum + 0.63 * Math.sin(step * i),
      0.01 * normal(next),
    ),
  "a slow signal": (deviation, next) => (i, _, faulty) =>
    0.995 * faulty[i - 1] + 0.1 * deviation * normal(next),
  "doubled samples": () => (i, healthy) => healthy[i & ~1],
  "nearly doubled samples": (deviation, next) => (i, healthy) =>
    healthy[i & ~1] + deviation / 100 * normal(next),
  "doubled pairs": () => (i, healthy) => healthy[i & ~2],
  "doubled runs of 32": () => (i, healthy) => healthy[i & ~32],
  "lost low bits": () => (i, healthy) => Math.round(healthy[i]) & ~7,
  "missing codes": () => (i, healthy) => 7 * Math.round(healthy[i] / 7),
  "a replayed buffer": () => (i, healthy) => healthy[i - 50_001],
  "a noisy loop": (_, next) => (i, healthy) => healthy[i % 61] + (next() < 0.1),
};

const FAULTY_SAMPLES = 40_000;

/** A stream of an ADC in which a fault begins at some sample. */
export function faultyStream(adc, fault, start) {
  const [width, , , deviation, memory, mean] = ADCS[adc];
  const next = uniform(`${adc} ${fault} ${start}`);
  const white = Float64Array.from(
    { length: start + FAULTY_SAMPLES + 30_000 },
    () => deviation * normal(next),
  );
  const healthy = white.map((value, i) => value + memory * (white[i - 1] ?? 0));
  const values = healthy.slice();
  const faulty = FAULTS[fault](deviation, next);
  for (let i = start; i < start + FAULTY_SAMPLES; i++) values[i] = faulty(i, healthy, values);
  return packed(Math.floor(values.length * width / 8), width, (i) => mean + values[i]);
}

/** The number, from 1, of the first block that a class like `ClaimCheck` refuses, or null. */
export function firstRefusedBy(Check, adc, bytes) {
  const [width, entropy, inputBits] = ADCS[adc];
  const check = new Check(
    { inputBits, minEntropy: entropy * (Math.floor(inputBits / width) - 1) },
    width,
    true,
  );
  try {
    for (
      let at = 0, number = 1;
      at + inputBits / 8 <= bytes.length;
      at += inputBits / 8, number++
    ) {
      check.add({ bytes: bytes.subarray(at, at + inputBits / 8), bits: inputBits });
      if (check.finding()) return number;
      check.endBlock("it");
    }
    return null;
  } finally {
    check.clear();
  }
}
