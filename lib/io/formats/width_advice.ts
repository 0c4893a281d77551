/** What to do about numbers that do not fit the stated width of a sample. Each way out is tried on some of them. */
import { option } from "../../base/options/spelling.ts";
import { counted } from "../../base/words.ts";
import type { ReadOptions } from "./options.ts";

/** Fewer different numbers than this could share their low bits by chance. */
const FEWEST_NUMBERS = 16;

/** The fewest bits that hold some whole numbers. */
export function widthFor(numbers: readonly number[]): number {
  const least = numbers.reduce((a, b) => Math.min(a, b), 0);
  const most = numbers.reduce((a, b) => Math.max(a, b), 1);
  return least < 0
    ? 1 + Math.ceil(Math.log2(Math.max(-least, most + 1)))
    : Math.ceil(Math.log2(most + 1));
}

/** The advice, given some numbers of the file as they stand in it. */
export function misfitAdvice(
  nearby: readonly number[],
  bits: number,
  options: ReadOptions,
): string {
  const { step, differences, shift = 0 } = options;
  const numbers = step || differences ? [] : [...new Set(nearby.filter(Number.isSafeInteger))];
  let zeros = 0;
  while (
    numbers.length >= FEWEST_NUMBERS && numbers.every((number) => number % 2 ** (zeros + 1) === 0)
  ) zeros++;
  if (zeros > shift) {
    const needed = widthFor(numbers.map((number) => number / 2 ** zeros));
    return `The lowest ${counted(zeros, "bit")} of these numbers ${
      zeros > 1 ? "are" : "is"
    } always 0, so the codes lie in their high bits. ` +
      `Add ${option("shift", zeros)}${
        needed > bits ? `, and give a width of ${needed} bits or more` : ""
      }.`;
  }
  if (differences && nearby.some((number, i) => number < nearby[i - 1])) {
    return `If the numbers are times from a clock that wraps, add ${option("keepLow")}, and give ` +
      "a width that holds every difference but is no larger than the clock's. Otherwise give the true width of the differences.";
  }
  return "Give the true width of the samples. If they are time differences, you may add " +
    `${option("keepLow")} to keep only the low ${counted(bits, "bit")} of each.`;
}
