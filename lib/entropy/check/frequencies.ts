/**
 * Codes that learn how often each symbol occurs as they go. With a prior weight w for each of A symbols,
 * a symbol that has occurred c times in t gets the probability (c + w) / (t + A w). Those of a whole
 * string multiply to a figure that depends on the counts alone, and sum to 1 over all strings.
 */

/** The prior weights to choose from: Krichevsky and Trofimov's, and one for few distinct symbols. */
const WEIGHTS = [1 / 2, 1 / 64];
const TABLE_SIZE = 4096;

/** log Γ(x) in bits, by Stirling's series, to within 1e-9. */
function logGamma(x: number): number {
  let lowered = 1;
  for (; x < 16; x++) lowered *= x;
  const series = (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + 1 / (12 * x) -
    1 / (360 * x * x * x);
  return (series - Math.log(lowered)) / Math.LN2;
}

/** log of w (w + 1) ... (w + count - 1). */
function logRising(weight: number, count: number): number {
  return logGamma(weight + count) - logGamma(weight);
}

let tables: Float64Array[] | undefined;

/** The bits for a string with these counts of each of `symbols` symbols, from `counts[start]` on. */
export function learnedBits(counts: Int32Array, start: number, symbols: number): number {
  tables ??= WEIGHTS.map((weight) => {
    const table = new Float64Array(TABLE_SIZE);
    for (let c = 1; c < TABLE_SIZE; c++) table[c] = table[c - 1] + Math.log2(weight + c - 1);
    return table;
  });
  let total = 0;
  let least = Infinity;
  for (let i = start; i < start + symbols; i++) total += counts[i];
  if (total === 0) return 0;
  for (let w = 0; w < WEIGHTS.length; w++) {
    const table = tables[w];
    let bits = logRising(symbols * WEIGHTS[w], total);
    for (let i = start; i < start + symbols; i++) {
      bits -= counts[i] < TABLE_SIZE ? table[counts[i]] : logRising(WEIGHTS[w], counts[i]);
    }
    least = Math.min(least, bits);
  }
  // One bit says whether the symbols are just written out, and one which weight it is.
  return 1 + Math.min(1 + least, total * Math.log2(symbols));
}

/** The cycles that symbols may be sorted by, each place in a cycle with counts of its own. */
const CYCLE = 24;
const CYCLES = [1, 2, 3, 4, 8];
const byPlace = new Int32Array(256 * CYCLE);
const merged = new Int32Array(256);

/** The bits for one byte, from bit `shift` up, of each of `count` values of `width` bits. */
function planeBits(values: Int32Array, count: number, shift: number, width: number): number {
  const symbols = 1 << Math.min(8, width - shift);
  for (let i = 0, row = 0; i < count; i++) {
    byPlace[row + (values[i] >>> shift & symbols - 1)]++;
    row = row === 256 * (CYCLE - 1) ? 0 : row + 256;
  }
  let least = Infinity;
  for (const cycle of CYCLES) {
    let bits = 0;
    for (let place = 0; place < cycle; place++) {
      for (let row = 256 * place; row < byPlace.length; row += 256 * cycle) {
        for (let symbol = 0; symbol < symbols; symbol++) merged[symbol] += byPlace[row + symbol];
      }
      bits += learnedBits(merged, 0, symbols);
      merged.fill(0);
    }
    least = Math.min(least, bits);
  }
  byPlace.fill(0);
  return least + Math.log2(CYCLES.length);
}

/** The bits for the low `width` bits of each of `count` values, coded a byte of them at a time. */
export function valueBits(values: Int32Array, count: number, width: number): number {
  let bits = 0;
  for (let shift = 0; shift < width; shift += 8) bits += planeBits(values, count, shift, width);
  return bits;
}

/**
 * A quick guess at `valueBits` for one value, from how often two of them agree. That entropy is no more
 * than Shannon's, so the guess errs towards trying a code.
 */
export function guessBits(values: Int32Array, from: number, to: number, width: number): number {
  const allPairs = (to - from) * (to - from - 1) / 2;
  let bits = 0;
  for (let shift = 0; shift < width; shift += 8) {
    const size = Math.min(8, width - shift);
    const mask = (1 << size) - 1;
    let pairs = 0;
    for (let i = from; i < to; i++) pairs += merged[values[i] >>> shift & mask]++;
    for (let i = from; i < to; i++) merged[values[i] >>> shift & mask] = 0;
    bits += Math.min(size, Math.log2(allPairs / pairs));
  }
  return bits;
}
