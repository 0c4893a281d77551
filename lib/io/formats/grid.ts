/** Finds the grid that some fractions lie on, such as the volts of an oscilloscope, and says what to do about them. */
import { option, optionAs } from "../../base/options/spelling.ts";

/** A value is on a grid if it is within this share of a step, and the values are if this share of them is. */
const TOLERANCE = 0.08;
const MOST_OFF = 0.01;
/** Fewer different values than this could lie near a grid by chance. */
const FEWEST_VALUES = 12;
/** An ADC's values fill at least this share of the grid between their quartiles. */
const FILLED = 0.8;

/** The points `offset + k step`. */
interface Grid {
  readonly step: number;
  readonly offset: number;
}

const distanceFromWhole = (x: number): number => Math.abs(x - Math.round(x));

/** The power of ten that the values were printed to, if there is one. A float of 32 bits is right to about seven digits. */
function precisionOf(values: readonly number[]): number | undefined {
  for (let places = 1; places <= 12; places++) {
    const isExact = (value: number): boolean => {
      const x = Math.abs(value) * 10 ** places;
      return x < 2 ** 50 && distanceFromWhole(x) <= Math.min(0.05, 2e-7 * x);
    };
    if (values.every(isExact)) return Number(`1e-${places}`);
  }
}

/** Fits a grid of about some step to sorted values. It works outwards from the middle, so that errors do not pile up. */
function fitted(values: readonly number[], guess: number): Grid | undefined {
  const middle = values[values.length >> 1];
  const outwards = values.map((value) => value - middle).sort((a, b) => Math.abs(a) - Math.abs(b));
  let [step, offset] = [guess, 0];
  let [count, sumK, sumX, sumKK, sumKX] = [0, 0, 0, 0, 0];
  for (const x of outwards) {
    const k = Math.round((x - offset) / step);
    if (Math.abs((x - offset) / step - k) > 3 * TOLERANCE) continue;
    [count, sumK, sumX, sumKK, sumKX] = [
      count + 1,
      sumK + k,
      sumX + x,
      sumKK + k * k,
      sumKX + k * x,
    ];
    const spread = count * sumKK - sumK * sumK;
    if (spread > 0) step = (count * sumKX - sumK * sumX) / spread;
    offset = (sumX - step * sumK) / count;
  }
  const off = outwards.filter((x) => distanceFromWhole((x - offset) / step) > TOLERANCE).length;
  const points = new Set(outwards.map((x) => Math.round((x - offset) / step))).size;
  // With dither, a few points give many values.
  const isTelling = points >= FEWEST_VALUES || points > 1 && values.length >= 4 * FEWEST_VALUES;
  return off <= MOST_OFF * values.length && isTelling
    ? { step, offset: offset + middle }
    : undefined;
}

/** The coarsest grid of some sorted values. Its step is one of the usual gaps between them. */
function gridOf(values: readonly number[], precision: number | undefined): Grid | undefined {
  const gaps = values.slice(1).map((value, i) => value - values[i]).filter(Boolean).sort((a, b) =>
    b - a
  );
  for (let from = 0, to = 0; from < gaps.length; from = to) {
    while (gaps[to] > 0.75 * gaps[from]) to++;
    const grid = fitted(values, gaps[from + to >> 1]);
    if (grid) return grid;
  }
  // Too few values for that may still be exact multiples of a step.
  const gcd = (a: number, b: number): number => b ? gcd(b, a % b) : a;
  return precision
    ? {
      step: precision * values.map((value) => Math.round(Math.abs(value) / precision)).reduce(gcd),
      offset: 0,
    }
    : undefined;
}

/** The shortest way to write a step that is still right for values many times as large as these. */
function written(step: number, largest: number): string {
  const ways = Array.from({ length: 15 }, (_, i): [string, number] => {
    const rounded = Number(step.toPrecision(i + 1));
    return [
      rounded.toFixed(Math.min(100, Math.max(0, i - Math.floor(Math.log10(rounded))))),
      rounded,
    ];
  });
  ways.unshift([`1/${Math.round(1 / step)}`, 1 / Math.round(1 / step)]);
  const isClose = (value: number): boolean =>
    largest * Math.abs(1 / value - 1 / step) <= TOLERANCE / 4;
  // A decimal of a few digits is preferred to a fraction.
  const cost = (text: string): number => text.replace(/^[0.]+|\D/g, "").length;
  return ways.filter(([, value]) => isClose(value)).sort(([a], [b]) => cost(a) - cost(b))[0]?.[0] ??
    String(step);
}

/** Whether sorted values use nearly every point of a grid between their quartiles. */
function fills(values: readonly number[], step: number): boolean {
  const central = values.slice(values.length >> 2, values.length - (values.length >> 2)).map((
    value,
  ) => Math.round(value / step));
  return new Set(central).size >= FILLED * (central.at(-1)! - central[0] + 1);
}

function gridAdvice(values: readonly number[]): string {
  const ofConverter =
    "If you know the volts per code of the converter, and these are its codes times that, " +
    `give it with ${option("step")}.`;
  if (values.length < 2 || values[0] === values.at(-1)) return ofConverter;
  const precision = precisionOf(values);
  const grid = gridOf(values, precision);
  const isPrinted = !!grid && !!precision && grid.step < 1.5 * precision;
  if (!grid || isPrinted && !fills(values, grid.step)) {
    return values.length < 4 * FEWEST_VALUES
      ? ofConverter
      : "They lie on no grid that a converter's codes would fill, so they look filtered or averaged. Their last digits then hold no entropy of their own.";
  }
  const largest = Math.max(-values[0], values.at(-1)!);
  const offset = distanceFromWhole(grid.offset / grid.step);
  if (offset > 0.4) {
    const half = written(grid.step / 2, largest);
    return `They lie near the odd multiples of ${half}, so ${optionAs("step", half)} with ` +
      `${option("shift", 1)} turns them into the converter's codes.`;
  }
  const step = written(grid.step, largest);
  const caution = isPrinted
    ? " That is also their last printed digit, so use it only if the converter's own step is no larger."
    : "";
  return offset > 0.2
    ? `They lie ${step} apart, with an offset. ${optionAs("step", step)} keeps them apart, ` +
      "though it will warn of the offset."
    : `They lie on or near the multiples of ${step}, so ${optionAs("step", step)} turns them ` +
      `into whole numbers.${caution}`;
}

/** What to do about fractions. `values` are some numbers of the file. */
export function fractionAdvice(values: readonly number[] = []): string {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  return `${gridAdvice(sorted)} It is best to save the converter's own codes, which are whole ` +
    "numbers.";
}
